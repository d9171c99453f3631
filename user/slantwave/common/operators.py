"""What every linear operator is: two spaces, a map between them, and its exact adjoint."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, described, shape_of, size_of
from slantwave.common.checks import real_array
from slantwave.common.cubes import Cube, require_on
from slantwave.common.errors import InputError


@dataclass(frozen=True)
class Space:
    """The arrays on ``axes``, which are listed fastest first. Messages call one ``name``.

    Kernels do not check their indices, so every array that a caller gives passes through here.
    """

    name: str
    axes: tuple[Axis, ...]

    def checked(self, values: ArrayLike) -> Floats:
        """``values`` as kernels take them: of this shape, finite, contiguous and single."""
        array: Floats = real_array(self.name, values, self.axes)
        self.require_places(values)
        if array.ndim > len(self.axes):
            one = "line" if len(self.axes) > 2 else "panel"
            raise InputError(f"{self.name} has shape {array.shape}; give one {one} at a time")
        return array

    def require_places(self, values: object) -> None:
        """Refuse a cube whose own axes put its samples elsewhere than ours do."""
        if isinstance(values, Cube):
            require_on(values, self.axes, self.name, "the operator")

    def stream(self, panels: Iterable[ArrayLike]) -> Iterator[Floats]:
        """The `checked` panels of an array that comes one at a time, along the last axis.

        Each panel is copied, since threads may still hold it when its maker fills it anew.
        """
        panel, due = Space(f"a panel of {self.name}", self.axes[:-1]), self.axes[-1].n
        count = len(panels) if isinstance(panels, Sized) else due
        if count == due:
            count = 0
            for count, values in enumerate(panels, 1):
                if count <= due:
                    yield panel.checked(values).copy()
        if count != due:
            raise InputError(f"{self.name} comes in {count} panels; its last axis needs {due}")


class Operator(ABC):
    """A linear map from a model to data, with its exact adjoint.

    An operator takes real arrays of any type and memory layout, never changes them, and returns
    single precision. It holds no state: no call changes what a later one returns. Imaging is the
    adjoint of modelling, so an imaging operator has `adjoint` as ``image`` too, and `forward` as
    ``model``.

    References
    ----------
    Claerbout, J. F., 1992, Earth soundings analysis: processing versus inversion, chapter 5.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.sparse.linalg import lsqr
    >>> from slantwave import Axis
    >>> from slantwave.angles import AngleTransform
    >>> z, h, angles = Axis(40, 0, 5), Axis(5, -10, 5), Axis(61, -60, 2)
    >>> operator = AngleTransform(z, h, Axis(1), angles, vpvs=2, dip=0, rho=False)
    >>> gather = np.exp(-(((z.values - 100) / 15) ** 2)) * np.ones(operator.model_shape)
    >>> data = operator.forward(gather)
    >>> found = lsqr(operator.as_linear_operator(), data.ravel(), iter_lim=30)[0]
    >>> np.allclose(operator.forward(found.reshape(operator.model_shape)), data, atol=0.02)
    True
    """

    @property
    @abstractmethod
    def _spaces(self) -> tuple[Space, Space]:
        """The space of the model, and the space of the data."""

    @abstractmethod
    def _forward(self, model: Floats) -> Floats:
        """`forward`, of an array that has been checked and must not be changed."""

    @abstractmethod
    def _adjoint(self, data: Floats) -> Floats:
        """`adjoint`, of an array that has been checked and must not be changed."""

    def __repr__(self) -> str:
        model, data = self._spaces
        return (
            f"{type(self).__name__}\n  forward takes {model.name} on {described(model.axes)}"
            f"\n  and gives {data.name} on {described(data.axes)}"
        )

    @property
    def model_axes(self) -> tuple[Axis, ...]:
        """The axes of what `forward` takes, fastest first, as a `Cube` lists them."""
        return self._spaces[0].axes

    @property
    def data_axes(self) -> tuple[Axis, ...]:
        """The axes of what `forward` gives, fastest first."""
        return self._spaces[1].axes

    @property
    def model_shape(self) -> tuple[int, ...]:
        """The shape that `forward` takes."""
        return shape_of(self._spaces[0].axes)

    @property
    def data_shape(self) -> tuple[int, ...]:
        """The shape that `forward` gives."""
        return shape_of(self._spaces[1].axes)

    def forward(self, model: ArrayLike, /) -> Floats:
        """The data of a model."""
        return self._forward(self._spaces[0].checked(model))

    def adjoint(self, data: ArrayLike, /) -> Floats:
        """The exact adjoint of `forward`."""
        return self._adjoint(self._spaces[1].checked(data))

    def as_linear_operator(self) -> Any:
        """The operator on flattened arrays, as a `scipy.sparse.linalg.LinearOperator`.

        SciPy's solvers take it as it is, and PyLops through ``pylops.aslinearoperator``.
        """
        from scipy.sparse.linalg import LinearOperator

        model, data = (size_of(space.axes) for space in self._spaces)
        return LinearOperator(
            shape=(data, model),
            matvec=lambda vector: self.forward(np.reshape(vector, self.model_shape)).ravel(),
            rmatvec=lambda vector: self.adjoint(np.reshape(vector, self.data_shape)).ravel(),
            dtype=np.float32,
        )

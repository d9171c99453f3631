"""Depth migration of plane-wave and zero-offset sections, and its adjoint."""

from dataclasses import replace

from numpy.typing import ArrayLike

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Model
from slantwave.signals.band import Band
from slantwave.slant_frames.checks import (
    note_unused_vs,
    require_medium,
    require_stations_at_surface,
)
from slantwave.slant_frames.medium import Frame, Medium, source_depth
from slantwave.slant_frames.migration.imaging import Imaging
from slantwave.slant_frames.migration.paths import Paths, turning_remark

ZERO_OFFSET_FRAMES = 7
"""Midway between two of five frames a reflector is misplaced by 1% of its depth; of seven, 0.2%."""


class Migration(Imaging):
    """Depth migration of the upcoming wave, P or S, that one plane P wave gives rise to.

    The source passes x = 0 at its own depth at t = 0, with the ray parameter ``frame.p``. The image
    is the upcoming wave at the time that the source arrives. In v(z, x) the source is itself
    extrapolated, and the image is the correlation of the two. A plane wave that turns is imaged
    down to where it does, with a warning.

    Parameters
    ----------
    medium
        The earth, and the grid of the image. The section lies on the same positions.
    t
        The time axis of the section, in seconds.
    frame
        The source's ray parameter, and whether the section has its linear moveout removed.
    frames
        How many frames share the upcoming wave, from 1 to 9. Up to five lie 33 degrees apart, and
        more lie closer. One is the specular frame, and the others lie beside it, by preference
        toward the vertical. Those are always hyperbolic, and each costs as much as the first.
    band
        The frequencies to work in, in hertz; by default all.
    vs
        The S velocity, which may be zero above the receivers; by default that of the medium's
        earth. If there is one the upcoming wave is S, so for P-P give `Medium` the Vp alone.
    sz, rz
        The depth of the source, and that of all the receivers or of each. By default they are those
        of the medium's `Overburden`, or else its first depth. The image is zero above receivers.
    polarity
        Reverse what reflects at a negative angle of incidence, whatever the dip. That undoes the
        flip of a P-S reflection on the component along +x.

    References
    ----------
    Estevez, R., Slant frames in layered media: Stanford Exploration Project.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Frame, Medium, Migration
    >>> t = Axis(200, 0, 0.004)
    >>> pulse = np.exp(-(((t.values - 0.3) / 0.02) ** 2))[None]
    >>> z = Axis(100, 0, 5)
    >>> image = Migration(Medium(2000, z, Axis(1)), t, Frame()).image(pulse)
    >>> z.values[image.argmax()].item()
    300.0
    """

    def __init__(
        self,
        medium: Medium,
        t: Axis,
        frame: Frame,
        *,
        frames: int = 3,
        band: Band | None = None,
        vs: Model | None = None,
        sz: float | None = None,
        rz: ArrayLike | None = None,
        polarity: bool = False,
    ) -> None:
        require_medium(medium)
        earth = medium.earth if vs is None else replace(medium.earth, vs=vs)
        if polarity and earth.vs is None:
            raise InputError("polarity=y is for converted waves; give vs=, or leave it out")
        sz, rz = source_depth(medium, sz), getattr(medium, "rz", None) if rz is None else rz
        paths = Paths.of_plane_wave(medium, earth, frame.p, sz, rz)
        super().__init__(medium, t, frame, paths, frames, band, polarity)
        if remark := turning_remark(medium, sz, [frame.p]):
            warn(remark)


class ZeroOffsetMigration(Imaging):
    """Depth migration of a zero-offset or a stacked section, by the exploding reflector.

    Parameters
    ----------
    medium
        The true P velocity, not halved, and the grid of the image. Its first depth is the surface.
    t
        The two-way time of the section, in seconds.
    frames
        How many frames share the wave. Seven lie 22 degrees apart, out to ±66, and a reflector
        sends its wave up at the angle of its dip.
    band
        The frequencies to work in, in hertz; by default all.

    References
    ----------
    Claerbout, J. F., 1985, Imaging the earth's interior, section 1.1.

    Examples
    --------
    A reflector at 30° is 300 m from x = 0 along its normal, and so 346 m under it:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Medium, ZeroOffsetMigration
    >>> t, x, z = Axis(100, 0, 0.008), Axis(121, -400, 10), Axis(100, 0, 5)
    >>> late = (t.values - 0.3 - x.values[:, None] / 2000) / 0.025
    >>> section = (1 - 2 * late**2) * np.exp(-(late**2))
    >>> image = ZeroOffsetMigration(Medium(2000, z, x), t).image(section)
    >>> z.values[image[40].argmax()].item()
    345.0
    """

    def __init__(
        self, medium: Medium, t: Axis, *, frames: int = ZERO_OFFSET_FRAMES, band: Band | None = None
    ) -> None:
        require_stations_at_surface(medium)
        note_unused_vs(medium)
        super().__init__(medium, t, Frame(), Paths.exploding(medium), frames, band)

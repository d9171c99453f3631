"""Every way into every operator, given every kind of array. test_operators.py runs these."""

import numba
import numpy as np
import pytest

from slantwave import Axis, InputError
from slantwave.angles import MoveoutScan
from slantwave.surveys.operators import TraceOperator
from tests.operators import OPERATORS, A, T, X, Z, whole_numbers

pytestmark = pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(bytearray(b"\0" + array.tobytes()), np.float32, offset=1).reshape(
        array.shape
    )


def holding(value):
    return lambda array: np.where(array == array.max(), value, array.astype(float))


SAME = {
    "doubles": lambda array: array.astype(np.float64),
    "integers": lambda array: array.astype(np.int16),
    "big-endian": lambda array: array.astype(">f4"),
    "Fortran order": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed in memory": lambda array: np.flip(np.flip(array).copy()),
    "read-only": read_only,
    "unaligned": unaligned,
    "lists": np.ndarray.tolist,
}
WRONG = {
    "transposed": np.transpose,
    "last two swapped": lambda array: array.swapaxes(-1, -2),
    "empty": lambda array: array[:0],
    "no samples": lambda array: array[..., :0],
    "short": lambda array: array[:-1],
    "long": lambda array: np.concatenate([array, array]),
    "complex": lambda array: array + 1j,
    "text": lambda array: array.astype(str),
    "masked": lambda array: np.ma.masked_equal(array, array.max()),
    "NaN": holding(np.nan),
    "past single precision": holding(1e300),
}


def entrances(operator):
    """The shape that each method takes, and the method as a function of one array."""
    shapes = {"model": operator.model_shape, "data": operator.data_shape}
    for name in ("forward", "model", "forward_stream", "model_stream", "estimate_slope"):
        if method := getattr(operator, name, None):
            yield shapes["model"], lambda array, method=method: np.vstack(list(method(array)))
    for name in ("adjoint", "image", "adjoint_stream"):
        if method := getattr(operator, name, None):
            yield shapes["data"], lambda array, method=method: np.vstack(list(method(array)))
    if hasattr(operator, "snapshots"):
        yield shapes["model"], lambda array: operator.snapshots(array, Axis(2, 0.05, 0.05))
    if hasattr(operator, "image_stream") and not isinstance(operator, TraceOperator):
        yield shapes["data"], lambda array: operator.image_stream(iter(array))


def check(shape, apply):
    given = whole_numbers(shape)
    expected = apply(given)
    assert expected.any()
    np.testing.assert_array_equal(given, whole_numbers(shape))
    for name, change in SAME.items():
        np.testing.assert_array_equal(apply(change(given)), expected, name)
    for change in WRONG.values():
        with pytest.raises(InputError):
            apply(change(given))


def test_bounds_are_checked():
    assert numba.config.BOUNDSCHECK


@pytest.mark.parametrize("name", OPERATORS)
def test_an_array_gives_the_right_answer_or_is_refused(name):
    for shape, apply in entrances(OPERATORS[name]()):
        check(shape, apply)


def test_so_do_the_gathers_of_a_scan():
    scan = MoveoutScan(Z, A, X, Axis(3, 0.9, 0.1), 2000, 1000)
    check((X.n, A.n, Z.n), lambda array: scan.analyse(array).semblance)
    check((X.n, A.n, Z.n), lambda array: np.array([r.scale for r in scan.analyse_stream(array)]))


@pytest.mark.parametrize("name", ["stack", "receiver migration"])
def test_so_do_the_blocks_that_a_reader_hands_over(name):
    operator = OPERATORS[name]()
    table = whole_numbers((operator.data_shape[0], T.n))
    for change in SAME.values():
        image = operator.image_stream(lambda rows, change=change: change(table[rows]))
        np.testing.assert_array_equal(image, operator.image(table))
    for change in WRONG.values():
        with pytest.raises(InputError):
            operator.image_stream(lambda rows, change=change: change(table[rows]))

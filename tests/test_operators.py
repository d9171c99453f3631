"""What every linear operator promises."""

import shlex
import sys

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

from slantwave import InputError, Operator
from tests.operators import OFFSETS, OPERATORS, SHOTS, T, results, whole_numbers
from tests.programs import ROOT
from tests.test_public import PACKAGES

pytestmark = pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
each_operator = pytest.mark.parametrize("name", OPERATORS)
with_a_survey = pytest.mark.parametrize("name", ["stack", "receiver migration"])
PYTHON = f"cd {shlex.quote(str(ROOT))} && {{}} {shlex.quote(sys.executable)}"


@pytest.mark.long
def test_any_array_gives_the_right_answer_or_is_refused_with_bounds_checked(sf):
    files = "tests/checked_arrays.py tests/inverse_rays/test_arrays.py"
    sf.check(f"{PYTHON.format('NUMBA_BOUNDSCHECK=1')} -m pytest -q -p no:cacheprovider {files}")


@pytest.mark.long
def test_the_interpreter_gives_what_the_compiler_does(sf):
    saved = str(sf.folder / "results.npz")
    code = f"import numpy, tests.operators as o; numpy.savez({saved!r}, **dict(o.results()))"
    sf.check(f"{PYTHON.format('NUMBA_DISABLE_JIT=1')} -c {shlex.quote(code)}")
    with np.load(saved) as interpreted:
        for name, compiled in results():
            largest = np.abs(compiled).max()
            np.testing.assert_allclose(interpreted[name], compiled, 0, 1e-4 * largest, err_msg=name)


def test_every_public_operator_has_a_case():
    things = (getattr(package, name) for package in PACKAGES for name in package.__all__)
    public = {kind for kind in things if Operator in getattr(kind, "__mro__", ())[1:]}
    assert {type(make()) for make in OPERATORS.values()} == public


@each_operator
def test_scipy_and_pylops_drive_it(name):
    import pylops

    linear = OPERATORS[name]().as_linear_operator()
    model = whole_numbers(linear.shape[1])
    data = linear @ model
    assert np.vdot(linear.H @ data, model) == pytest.approx(np.vdot(data, data), rel=1e-5)
    by_scipy = lsqr(linear, data, iter_lim=3)[0]
    by_pylops = pylops.optimization.basic.cgls(
        pylops.aslinearoperator(linear), data, niter=3, tol=0
    )[0]
    assert np.linalg.norm(linear @ by_scipy - data) < 0.6 * np.linalg.norm(data)
    np.testing.assert_allclose(by_pylops, by_scipy, atol=1e-3 * np.abs(by_scipy).max())


def test_skipping_zero_traces_changes_no_later_call():
    used, fresh = OPERATORS["stack"](), OPERATORS["stack"]()
    table = whole_numbers(used.data_shape)
    table[::2] = 0
    skipped = used.stack(table.__getitem__, skipzero=True)
    used.fold[:] = 0
    assert skipped.fold.sum() < fresh.fold.sum()
    np.testing.assert_array_equal(used.fold, fresh.fold)
    np.testing.assert_array_equal(used.model(skipped.image), fresh.model(skipped.image))


@with_a_survey
@pytest.mark.parametrize("traces", [range(0, 11, 2), range(9, 0, -3), range(4, 7), range(0)])
def test_a_range_of_traces_is_imaged_as_if_the_others_were_zero(name, traces):
    operator = OPERATORS[name]()
    table = whole_numbers(operator.data_shape)
    kept = table * np.isin(np.arange(len(table)), traces)[:, None]
    image = operator.image_stream(table.__getitem__, traces)
    np.testing.assert_allclose(image, operator.image(kept), atol=1e-6 * operator.image(table).max())


@with_a_survey
@pytest.mark.parametrize("traces", [range(-1, 3), range(50), slice(3), [1, 2]])
def test_traces_that_the_survey_lacks_are_refused(name, traces):
    with pytest.raises(InputError, match="give a range within"):
        OPERATORS[name]().image_stream(lambda rows: None, traces)


def test_a_cube_with_its_shots_and_offsets_swapped_is_refused():
    with pytest.raises(InputError, match=r"give \(3, 4, 24\)"):
        OPERATORS["stack"]().image(np.zeros((OFFSETS.n, SHOTS.n, T.n)))


def test_a_stream_may_fill_one_buffer_again_and_again():
    transform = OPERATORS["fourier transform"]()
    line = whole_numbers(transform.model_shape)
    buffer = np.empty_like(line[0])
    refilled = (np.positive(gather, out=buffer) for gather in line)
    np.testing.assert_array_equal(list(transform.forward_stream(refilled)), transform.forward(line))

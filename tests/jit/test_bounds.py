import shlex
import sys

OVERRUNS = """
import numpy as np
from slantwave._jit import strips
from slantwave._jit.fft import LANES, load
from slantwave._jit.kernels import kernel
from slantwave._jit.vectors import total

@kernel
def summed(rows, row, sample):
    return total(load(rows, row)) + strips.total(strips.load(rows, (0, sample)))

for place in (1, 2 * LANES - strips.WIDTH), (2, 0), (0, 2 * LANES - strips.WIDTH + 1):
    try:
        print(summed(np.ones((2, 2 * LANES), np.float32), *place) == 2 * LANES + strips.WIDTH)
    except IndexError:
        print("caught")
"""


def test_numbas_checks_of_bounds_cover_strips_and_values(sf):
    (sf.folder / "user.py").write_text(OVERRUNS)
    output = sf.check(f"NUMBA_BOUNDSCHECK=1 {shlex.quote(sys.executable)} user.py")
    assert output.split() == ["True", "caught", "caught"]

"""How near the heavy kernels come to what one core can do.

``NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES=`` keeps them to AVX2 on a processor that has more.
"""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from slantwave._jit.fft import LANES, VECTORS, plans_up_to, transform
from slantwave._jit.kernels import kernel
from slantwave._jit.vectors import aligned_zeros, store
from slantwave.angles.migration.depth_loop import GROUP, ImageGrid, correlate, new_fields

REPEATS = 200
load, uniform = VECTORS.load, VECTORS.uniform


@kernel
def _multiply_and_add(rows: np.ndarray, scale: np.float32, count: int) -> None:
    """Twelve independent chains, which keep both of a core's multipliers busy."""
    a, b, c = load(rows, 0), load(rows, 1), load(rows, 2)
    d, e, f = load(rows, 3), load(rows, 4), load(rows, 5)
    step = uniform(scale)
    for _ in range(count):
        a, b, c = scale * a + step, scale * b + step, scale * c + step
        d, e, f = scale * d + step, scale * e + step, scale * f + step
    store(rows, 0, a + b + c + d + e + f)


@kernel
def _transforms(rows: np.ndarray, plans: tuple) -> None:
    for _ in range(REPEATS):
        transform(rows, plans, len(plans.sizes) - 1)


@kernel
def _correlations(fields: np.ndarray, gathers: ImageGrid, image: np.ndarray) -> None:
    for _ in range(REPEATS):
        correlate(fields[0], fields[1], gathers, image)


def rate(amount: float, work: Callable[[], object]) -> float:
    """Billions of ``amount`` a second, in the quickest of 30 runs."""

    def seconds() -> float:
        start = time.thread_time()
        work()
        return time.thread_time() - start

    return amount / min(seconds() for _ in range(30)) / 1e9


def main() -> None:
    """Print the limits, and then each kernel's rate."""
    chains = partial(_multiply_and_add, aligned_zeros(6, 2 * LANES), np.float32(0.5), 10**6)
    peak = rate(24 * LANES * 10**6, chains)
    source, target = np.ones((2, 1 << 26), np.uint8)
    print(f"multiply and add: {peak:.0f} Gflop/s")
    print(f"copy: {rate(2 * source.size, partial(np.copyto, target, source)):.0f} GB/s")
    fields, image = new_fields(2, 640), aligned_zeros(512, 41)
    kernels = {
        "transform of 640 samples": (
            5 * 640 * math.log2(640) * LANES * REPEATS,
            partial(_transforms, fields[0, 0], plans_up_to(640)),
        ),
        "imaging at 41 lags": (
            4 * image.size * GROUP * LANES * REPEATS,
            partial(_correlations, fields, ImageGrid.of(64, 1, 512, range(-20, 21), 640), image),
        ),
    }
    for name, (flops, work) in kernels.items():
        speed = rate(flops, work)
        print(f"{name}: {speed:.0f} Gflop/s, {speed / peak:.0%} of the limit")


if __name__ == "__main__":
    main()

"""Registration, which has no peer among the stock programs."""

import numpy as np

from benchmarks.harness import Case
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.signals.wavelets import ricker

DEPTHS, TRACES, BEDS = Axis(1500, 0, 4, "Depth", "m"), 1000, 300


def write_images(scale: int) -> None:
    """Folded random beds with noise. The P-S image is too shallow, by up to 12%."""
    rng, z, x = np.random.default_rng(0), DEPTHS, Axis(TRACES * scale, 0, 12.5, "Position", "m")
    depths, strengths = rng.uniform(50, 1.2 * z.last, BEDS), rng.standard_normal(BEDS)
    fine, fold = np.arange(0, 1.3 * z.last), 1 + 0.03 * np.sin(x.values / 900)
    shrunk = 0.9 + 0.02 * np.cos(x.values / 2000)
    for name, wavelength, factors in (("pp", 90, fold), ("ps", 70, fold * shrunk)):
        trace = ricker(fine[:, None] - depths, 1 / wavelength) @ strengths
        image = np.interp(z.values / factors[:, None], fine, trace)
        rsf.write(f"{name}.rsf", image + 0.3 * trace.std() * rng.normal(size=image.shape), [z, x])
    vp = np.outer(1 / fold, 1800 + 0.4 * z.values)
    rsf.write("vp.rsf", vp, [z, x])
    rsf.write("vs.rsf", vp / 2.4, [z, x])


CASES = [
    Case(
        "sfpstie",
        "1500 depths × 1000 traces, with three more outputs",
        write_images,
        lambda _: (
            "sfpstie pp=pp.rsf vp=vp.rsf vs=vs.rsf shifts=shifts.rsf match=match.rsf "
            "warped=warped.rsf < ps.rsf > out.rsf"
        ),
    )
]

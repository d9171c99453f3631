"""Every program takes its models in every format, and Vs from the mudrock line."""

import re

import numpy as np
import pytest

from tests.jobs import JOBS, LINES
from tests.recordings.models.files import las, saved, segy

_VELOCITY = re.compile(r"\b(vp|vel)=(\d+)")
TAKERS = {name: job for name, job in JOBS.items() if _VELOCITY.search(job[0])}
TAKERS |= {
    name: (JOBS[name][0].replace("vpvs=2", "vp=2000 vs=1000"), JOBS[name][1])
    for name in ("sfdacp", "sfpsadcig")
}
TAKERS["sfslantfd"] = (
    "mode=migrate vel=2000 vs=1000 nz=8 dz=5 theta=10 fmax=20",
    JOBS["sfslantfd"][1],
)

pytestmark = pytest.mark.long


@pytest.mark.parametrize("program", TAKERS)
def test_a_uniform_model_in_any_format_gives_what_its_number_does(sf, program):
    parameters, source = TAKERS[program]
    key, number = _VELOCITY.search(parameters).groups()
    speed = 2520.0 if "vs=" in parameters else float(number)  # on the line, Vs is then 1000
    saved("lines.csv", LINES)
    saved("v.txt", f"7 0 {speed}\n7 3100 {speed}\n")
    saved("v.las", las("DEPT.M DT.US/M", [[0, 1e6 / speed], [3100, 1e6 / speed]]))
    saved("v.sgy", segy(np.full((3, 65), speed), dt=50))
    saved("v.rsf", "in=v.txt columns=-,depth,vp")
    right = sf(f"{program} {parameters} {key}={speed}", source, pp=source).data
    shear = "vs=mudrock" * ("vs=" in parameters)
    for model in ("v.rsf", "v.las", "v.sgy"):
        found = sf(f"{program} {parameters} {key}={model} {shear}", source).data
        np.testing.assert_allclose(found, right, atol=2e-3 * np.nanmax(np.abs(right)))

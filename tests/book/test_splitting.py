"""``split=`` in a Flow, by each of Madagascar's engines."""

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.projects import SCONS
from tests.splitting import MPIRUN, WITH_MPI, require_mpi

pytestmark = pytest.mark.long

RECIPE = """from slantwave.book import End, Flow
STACK = "psccp vs=1000 dip=15 nz=90 oz=300 dz=5 nx=20 dx=20 vp=${{SOURCES[1]}}"
Flow("shots", "curve", "psmod vp=2000 vs=1000 nt=400 nh=9 oh=-400 dh=100 ns=30 os=0 ds=30")
Flow("whole", "shots vp", STACK)
STACK += " part=y ns=30 ds=30"
Flow("parts", "shots vp", STACK, split=[3, {way!r}, [0]], reduce="add", np=3)
End()
"""
X = Axis(201, -1000, 15)
FILES = {
    "curve": Cube(500 + 0.27 * X.values, [X]),
    "vp": Cube(np.full(2, 2000), [Axis(2, 0, 2000)]),
}


@pytest.mark.parametrize(("way", "sign"), [(30, "parts__1"), ("omp", "sfomp"), ("mpi", "sfmpi")])
def test_a_split_flow_gives_the_unsplit_answer(sf, madagascar, monkeypatch, way, sign):
    if way == "mpi":
        require_mpi()
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    (sf.folder / "SConstruct").write_text(WITH_MPI * (way == "mpi") + RECIPE.format(way=way))
    scons = f"{SCONS} -j 2 MPIRUN='{MPIRUN}'"
    assert sign in sf.check(scons, **FILES)
    whole = sf.read("whole").data
    assert whole.max() > 0.8
    np.testing.assert_allclose(sf.read("parts").data, whole, atol=1e-5)
    sf.check(f"{scons} -c")
    assert not list(sf.folder.glob("parts*"))

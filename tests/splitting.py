"""Madagascar's ways to run one program on parts of its input."""

import os
import shutil

import numpy as np
import pytest

from tests.programs import madagascar_root

ENGINES = ["sfomp", pytest.param("sfmpi", marks=pytest.mark.long)]
MPIRUN = "mpirun --oversubscribe" + " --allow-run-as-root" * (os.geteuid() == 0)

WITH_MPI = "import rsf.proj\nrsf.proj.project.MPI = True\n"
"""The start of an SConstruct whose Flows use sfmpi, though Madagascar was configured without it."""


def require_mpi():
    """Skip the test unless sfmpi runs. A Madagascar with no MPI has a script of that name."""
    program = madagascar_root() / "bin/sfmpi"
    if not (shutil.which("mpirun") and program.exists() and program.read_bytes()[:2] != b"#!"):
        pytest.skip("needs a Madagascar built with MPI")


def assert_splits(sf, engine, command, source, *, split, join, tolerance=1e-5, **files):
    """``command`` gives the same cube split along axis ``split``; ``join=0`` adds the parts.

    Returns the unsplit cube, and leaves the joined one in j.rsf.
    """
    whole = sf(command, source, **files)
    if engine == "sfomp":
        sf.check(
            f"OMP_NUM_THREADS=2 sfomp {command} split={split} join={join} < source.rsf > j.rsf"
        )
    else:
        require_mpi()
        sf.check("sfcp source.rsf apart.rsf")  # sfmpi misreads a packed file
        sf.check(
            f"{MPIRUN} -np 3 sfmpi {command} split={split} join={join} "
            "--input=apart.rsf --output=j.rsf"
        )
    joined = sf.read("j")
    scale = np.abs(whole.data).max()
    assert scale > 0
    np.testing.assert_allclose(joined.data, whole.data, rtol=0, atol=tolerance * scale)
    for one, other in zip(joined.axes, whole.axes, strict=True):
        np.testing.assert_allclose(one.values, other.values, rtol=1e-5, atol=1e-5 * abs(other.d))
    return whole

import os

import pytest
from hypothesis import HealthCheck, settings

from slantwave.rsf.runner import tune_memory
from tests.programs import Shell, madagascar_root

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# The tests fill every core with short runs. Each would otherwise spend a sixth of its time in idle
# BLAS threads, and compile the package's source again where bytecode is not kept.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
tune_memory()  # as the programs do


def pytest_addoption(parser):
    parser.addoption(
        "--real-processes", action="store_true", help="give every run of a program its own process"
    )


@pytest.fixture
def sf(tmp_path, request):
    """A shell in an empty folder. For real processes, a quick test sets `sf.in_process = False`."""
    real = request.node.get_closest_marker("long") or request.config.getoption("real_processes")
    return Shell(tmp_path, in_process=not real)


@pytest.fixture(scope="session")
def madagascar():
    """Madagascar's root; skips the test where it is not installed."""
    root = madagascar_root()
    if root is None:
        pytest.skip("needs Madagascar: source its env.sh, or set RSFROOT")
    return root

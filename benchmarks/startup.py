"""Start-up, which a pipeline pays at every stage."""

import shlex
import sys

from benchmarks.harness import Case, Peer
from slantwave.book.imports import mains

NUMPY = Peer(
    "python -c 'import numpy'",
    f"{shlex.quote(sys.executable)} -c 'import numpy'",
    target=0.5,
    needs=sys.executable,
)


def starting(name: str, size: str, command: str) -> Case:
    """A job too small to count."""
    return Case(name, size, lambda _: None, lambda _: command, (NUMPY,), grows=False)


CASES = [
    starting("sfdacp", "100 x 10 points", "sfdacp n1=100 o1=1 n2=10 vpvs=2 dip=20 > points.rsf"),
    *(starting(f"sf{name}", "its manual", f"sf{name} --help") for name in mains()),
]

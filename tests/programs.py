"""Running programs from tests, as a user's shell would."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from slantwave import rsf
from tests.rsf import pipelines

ROOT = Path(__file__).parents[1]
COMPILING = "compiling its kernels"


def madagascar_root():
    """Where Madagascar is installed, or None."""
    root = os.environ.get("RSFROOT")
    if root and Path(root, "bin", "sfspike").exists():
        return Path(root)
    found = shutil.which("sfspike")
    return Path(found).resolve().parents[1] if found else None


def environment():
    """This Python's programs first, then Madagascar's; binaries stay beside their headers."""
    folders = [sysconfig.get_path("scripts"), os.environ["PATH"]]
    if root := madagascar_root():
        folders.insert(1, str(root / "bin"))
    return {**os.environ, "PATH": os.pathsep.join(folders), "DATAPATH": "./", "TMPDATAPATH": "./"}


class Shell:
    """Runs pipelines in a folder. ``name=cube`` writes name.rsf there first.

    After a run, ``messages`` holds the lines of standard error. While ``in_process`` is true, a
    plain pipeline of our own programs runs in this process, with no time limit; bash runs the rest.
    """

    def __init__(self, folder, in_process=False):
        self.folder = folder
        self.in_process = in_process
        self.messages = []

    def __call__(self, command, source=None, **files):
        """The cube that ``command`` makes of ``source``."""
        self.check(f"({command}) {self._redirect(source)} > result.rsf", **files)
        return self.read("result")

    def run(self, command, timeout=600, **files):
        """The finished process, whatever its status."""
        for name, cube in files.items():
            self.write(name, cube)
        if self.in_process and (stages := pipelines.parse(command)):
            process = pipelines.run(stages, self.folder, environment())
        else:
            process = subprocess.run(
                ["bash", "-o", "pipefail", "-c", command],
                cwd=self.folder,
                env=environment(),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=timeout,
            )
        self.messages = [line for line in process.stderr.splitlines() if COMPILING not in line]
        return process

    def check(self, command, **files):
        """The standard output of a ``command`` that must succeed."""
        process = self.run(command, **files)
        assert process.returncode == 0, f"{command}\n{process.stdout[-2000:]}\n{process.stderr}"
        return process.stdout

    def refusal(self, command, source=None, **files):
        """The one line, with a cause and a remedy, of a ``command`` that must fail cleanly."""
        process = self.run(f"({command}) {self._redirect(source)} > result.rsf", **files)
        assert process.returncode == 1, process.stderr
        assert len(self.messages) == 1, process.stderr
        assert "; " in self.messages[0]
        assert "internal error" not in self.messages[0]
        assert (self.folder / "result.rsf").stat().st_size == 0
        assert not list(self.folder.glob(".*.partial"))
        return self.messages[0]

    def write(self, name, cube):
        """Write name.rsf, in single precision unless the cube's keys say double=y."""
        double = cube.keys.get("double") == "y"
        path = self.folder / f"{name}.rsf"
        rsf.write(path, cube.data, cube.axes, cube.keys, double=double, packed=True)

    def read(self, name):
        return rsf.read(self.folder / f"{name}.rsf")

    def _redirect(self, source):
        if source is None:
            return ""
        self.write("source", source)
        return "< source.rsf"

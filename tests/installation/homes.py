"""Madagascars to register in. None is the user's own, which the tests never write to."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from slantwave.installation.texts import LAUNCHER
from slantwave.rsf.manual import manuals
from tests.programs import Shell

PYTHON = shlex.quote(sys.executable)


class Home(Shell):
    """A shell in ``folder``/work, whose Madagascar is ``folder``/root.

    Its path has Madagascar's programs and the system's, and none of ours.
    """

    def __init__(self, folder):
        super().__init__(folder / "work")
        self.root = folder / "root"
        self.package = self.root / "lib/python3.9/site-packages/rsf"
        for made in (self.folder, self.root / "bin", self.package):
            made.mkdir(parents=True)

    def run(self, command, **options):
        variables = {
            "RSFROOT": self.root,
            "RSFFIGS": self.root / "figs",
            "HOME": self.folder,
            "PYTHONPATH": self.package.parent,
            "PATH": f"{self.root / 'bin'}{os.pathsep}{os.defpath}",
        }
        exports = " ".join(f"{key}={shlex.quote(str(text))}" for key, text in variables.items())
        return super().run(f"export {exports}\n{command}", **options)

    def register(self, python=PYTHON):
        return self.check(f"{python} -m slantwave register").splitlines()

    def unregister(self):
        return self.check(f"{PYTHON} -m slantwave unregister").splitlines()

    def files(self):
        """What the root holds, but for the bytecode of its own modules."""
        return {
            path: path.is_file() and not path.is_symlink() and path.read_bytes()
            for path in self.root.rglob("*")
            if not path.is_relative_to(self.package / "__pycache__")
        }


_DOC = """
progs = {}
rsfpar = lambda *about: about
class rsfprog:
    def __init__(self, *about): self.about, self.pars = about, {}
    def par(self, name, par): self.pars[name] = par
    def synopsis(self, *texts): self.texts = texts
    def version(self, text): pass
"""


def mock_home(folder):
    """A stand-in for Madagascar, with as much as registering relies on."""
    home = Home(folder)
    for name, text in {
        "__init__": "",
        "doc": _DOC,
        "prog": f'import rsf.doc\nimport rsf.use\nRSFROOT="{home.root}"\n',
        "use": "import rsf.doc\nrsf.doc.used = True\n",
    }.items():
        (home.package / f"{name}.py").write_text(text)
    (home.root / "bin/sfspike").write_text("#!/bin/sh\n")
    return home


def copied_home(madagascar, folder):
    """A copy of the user's Madagascar, without slantwave. Its programs are links.

    ``python`` and ``scons`` are those that built it, where they can be found, or else ours.
    """
    home, ours = Home(folder), {LAUNCHER, *(manual.program for manual in manuals())}
    for program in (madagascar / "bin").iterdir():
        if program.name not in ours:
            (home.root / "bin" / program.name).symlink_to(program)
    package = next(madagascar.glob("lib*/**/rsf/prog.py")).parent
    left_out = shutil.ignore_patterns("use", "*.pyc", "__pycache__", "recipes")
    shutil.copytree(package, home.package, ignore=left_out, dirs_exist_ok=True)
    shutil.copy(package.with_name("m8r.py"), home.package.parent)
    (home.package / "use.py").write_text("")
    config = Path("share/madagascar/etc/config.py")
    (home.root / config).parent.mkdir(parents=True)
    shutil.copy(madagascar / config, home.root / config)
    for file in (home.root / config, home.package / "prog.py"):
        text = file.read_text().replace("import rsf.sfslantwave", "")
        file.write_text(re.sub(r"(?m)^RSFROOT ?=.*", lambda _: f'RSFROOT="{home.root}"', text))
    theirs = (madagascar / "bin/sfdoc").read_text().splitlines()[0].removeprefix("#!")
    is_whole = home.run(f"{theirs} -c 'import SCons, numpy'").returncode == 0
    home.python = theirs if is_whole else PYTHON
    home.scons = f"{home.python} -m SCons -Q"
    return home

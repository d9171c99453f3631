"""The two ways to run a project: Madagascar's ``rsf.proj``, or plain SCons in its absence."""

import os
import shutil
import sysconfig
from pathlib import Path
from typing import Any, TypeAlias

_PASSED_ON = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "TMPDIR")


def _search_path() -> str:
    """The programs of the Python that runs SCons come first, activated or not."""
    return os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])


def _bare(names: list[str]) -> list[str]:
    """The names less ``.rsf``, since ``rsf.proj`` names the parts of a split after them."""
    return [name.removesuffix(".rsf") if name.count(".") == 1 else name for name in names]


class PlainEngine:
    """As much of ``rsf.proj`` as projects need that use slantwave's programs alone."""

    def __init__(self) -> None:
        from SCons.Script import DefaultEnvironment

        variables = {**os.environ, "PATH": _search_path(), "DATAPATH": "./"}
        self.env = DefaultEnvironment(tools=[], ENV=variables)
        root = os.environ.get("RSFFIGS")
        self.figdir = Path(root, *Path.cwd().parts[-3:]) if root else None

    def flow(self, targets: list[str], sources: list[str], command: str, **options: Any) -> Any:
        """Run ``command`` from the first source to the first target. Nothing is split."""
        if sources and options.get("stdin", 1):
            command = f"< $SOURCE {command}"
        redirect = {1: " > $TARGET", 0: " > /dev/null", -1: ""}[options.get("stdout", 1)]
        nodes = self.env.Command(targets, sources, command + redirect)
        self.env.Clean(nodes, [f"{target}@" for target in targets])
        self.env.Default(nodes)
        return nodes

    def result(self, name: str, locking: Any) -> None:
        """Publish ``name.pdf`` in ``Fig``. The step ``locking`` does all that locks it."""

        def copy(target: Any, source: Any, env: Any) -> None:
            shutil.copyfile(Path(str(source[0])), Path(str(target[0])))

        self.env.Default(
            self.env.Command(f"Fig/{name}.pdf", f"{name}.pdf", self.env.Action(copy, None))
        )

    def end(self, programs: list[str]) -> None:
        """Declare ``.rsfproj``, in which Madagascar looks for the programs that a project uses."""

        def write(target: Any, source: Any, env: Any) -> None:
            Path(str(target[0])).write_text(f"uses={programs}\ndata=[]\n", "utf-8")

        self.env.Command(".rsfproj", [], self.env.Action(write, None))


class MadagascarEngine:
    """Madagascar's own project, which adds ``split=``, ``scons view`` and the rest."""

    def __init__(self) -> None:
        import rsf.doc
        import rsf.proj

        # A Flow would take a program that Madagascar knows from its bin, and not from this Python.
        for name, program in list(rsf.doc.progs.items()):
            if program.file.startswith("user/slantwave/"):
                del rsf.doc.progs[name]
        self.env = rsf.proj.project
        self.figdir: Path | None = Path(self.env.figdir)
        variables = self.env["ENV"]
        variables["PATH"] = os.pathsep.join([_search_path(), variables["PATH"]])
        variables.update({name: os.environ[name] for name in _PASSED_ON if name in os.environ})

    def flow(self, targets: list[str], sources: list[str], command: str, **options: Any) -> Any:
        """``rsf.proj.Flow``. Returns what ``command`` makes: the targets, and any split parts."""
        self.env.Flow(_bare(targets), _bare(sources), command, **options)
        made = self.env.File(targets)
        return made + [part for target in made for part in target.sources if "__" in part.name]

    def result(self, name: str, locking: Any) -> None:
        """``rsf.proj.Result`` of ``name.pdf``, which it locks only after the step ``locking``."""
        self.env.Result(name, f"{name}.pdf", "/bin/cat", suffix=".pdf")
        self.env.Requires(self.env.lock[-1], locking)
        self.env.test.pop()  # it compares Vplot files, and passes any PDF

    def end(self, programs: list[str]) -> None:
        """``rsf.proj.End``. Its own list of programs holds only those that sfdoc knows."""
        self.env.coms[:] = programs
        self.env.End()


Engine: TypeAlias = MadagascarEngine | PlainEngine


def choose() -> Engine:
    """Madagascar's engine where its Python package is on the path, else the plain one."""
    try:
        return MadagascarEngine()
    except ModuleNotFoundError as error:
        if error.name not in ("rsf", "rsf.doc", "rsf.proj"):
            raise
        return PlainEngine()

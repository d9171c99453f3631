"""Making a pip install known to the Madagascar at RSFROOT, by adding files and changing none.

Madagascar has no place for plug-ins: its ``rsf.prog`` imports a fixed list of manuals, and then
``rsf.use``, which says where the book uses each program. Python prefers a package to a module of
the same name. So a package ``rsf/use/`` can enter our manuals, and then run the ``use.py`` beside
it. A later ``scons install`` of Madagascar rewrites that module and leaves the package alone.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from slantwave.common.errors import InputError
from slantwave.installation import texts
from slantwave.installation.texts import BUILD, REGISTER, Installer
from slantwave.rsf.manual import PACKAGE, manuals

_HOOK = Path("use", "__init__.py")
_HOOK_TEXT = '''\
{signature}
"""The manuals of slantwave, and then Madagascar's own use.py, in whose place this is imported."""

import os
{manuals}
_stock = os.path.dirname(os.path.abspath(__file__)) + ".py"
if os.path.isfile(_stock):
    with open(_stock, "rb") as _file:
        exec(compile(_file.read(), _stock, "exec"))
'''


def register() -> Iterator[str]:
    """Write a command for each program and for scripts, and the manuals. Yields a line a file."""
    root = _root()
    packages = _packages(root)
    if not packages:
        raise InputError(
            f"RSFROOT={root} has no Python package rsf under lib; source the env.sh of an "
            "installed Madagascar"
        )
    for package in packages:
        _require_usable(package, root)
    listed = manuals()
    documentation = texts.self_documentation(listed, PACKAGE)
    hook = _HOOK_TEXT.format(signature=REGISTER.signature, manuals=documentation)
    commands = texts.commands(listed, REGISTER, sys.executable, _variables(packages))
    # Where slantwave and Madagascar share an environment, pip has put the programs in place.
    if (root / "bin").resolve() == Path(sysconfig.get_path("scripts")).resolve():
        commands = {texts.LAUNCHER: commands[texts.LAUNCHER]}
    files = {root / "bin" / name: text for name, text in commands.items()}
    files |= {package / _HOOK: hook for package in packages}
    for path in files:
        _require_ours(path)
    outdated = [path for path in _registered(root) if path not in files]
    changed = {path: text for path, text in files.items() if not _holds(path, text)}
    _write_all(changed)
    yield from (f"{'wrote' if path in changed else 'kept'} {path}" for path in files)
    yield from map(_remove, outdated)
    yield f"The Madagascar in {root} now runs {len(listed)} programs under {sys.executable}."


def unregister() -> Iterator[str]:
    """Remove the files that any `register` wrote. Yields a line for each."""
    root = _root()
    files = _registered(root)
    yield from map(_remove, files)
    yield f"slantwave is {'no longer' if files else 'not'} registered in {root}."


def _root() -> Path:
    name = os.environ.get("RSFROOT")
    if not name:
        raise InputError("RSFROOT is not set; source Madagascar's env.sh first")
    if not Path(name, "bin").is_dir():
        raise InputError(f"RSFROOT={name} has no folder bin; source Madagascar's env.sh")
    return Path(name).absolute()


def _packages(root: Path) -> list[Path]:
    """Madagascar's ``rsf``: there is one for each version of Python that has built it."""
    patterns = "lib*/python*/*-packages/rsf/prog.py", "lib/rsf/prog.py"
    return sorted({file.parent.resolve() for pattern in patterns for file in root.glob(pattern)})


def _require_usable(package: Path, root: Path) -> None:
    source = (package / "prog.py").read_text("utf-8", "replace")
    if "import rsf.use" not in source:
        raise InputError(
            f"{package / 'prog.py'} does not import rsf.use, through which programs are added; "
            "copy user/slantwave into this Madagascar's source tree and build it there"
        )
    built = re.search(r'^RSFROOT="(.*)"', source, re.MULTILINE)
    if built and Path(built[1]).resolve() != root.resolve():
        raise InputError(
            f"the Madagascar in {root} was built for {built[1]}, and looks for programs there; "
            "set RSFROOT to that, or install Madagascar again where it now is"
        )


def _variables(packages: list[Path]) -> dict[str, str]:
    """What this Python needs to find this slantwave, without the packages of Madagascar's."""
    theirs = {package.parent for package in packages} - {PACKAGE.parent.resolve()}
    folders = map(Path, filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep)))
    kept = [str(folder.absolute()) for folder in folders if folder.resolve() not in theirs]
    variables = {"PYTHONHOME": os.getenv("PYTHONHOME", ""), "PYTHONPATH": os.pathsep.join(kept)}
    found = subprocess.run(
        [sys.executable, "-P", "-c", "import slantwave; print(slantwave.__path__[0], end='')"],
        env=os.environ | variables,
        capture_output=True,
    )
    if found.returncode or Path(os.fsdecode(found.stdout)).resolve() != PACKAGE.resolve():
        raise InputError(
            f"{sys.executable} finds the slantwave in {PACKAGE} only from this folder; "
            "install it with pip, and register from another folder"
        )
    return variables


def _require_ours(path: Path) -> None:
    if _is_by(BUILD, path):
        raise InputError(
            f"{path} comes from Madagascar's own build, which knows the programs already; "
            "update user/slantwave in its source tree and run scons install, instead of registering"
        )
    if os.path.lexists(path) and not _is_by(REGISTER, path):
        raise InputError(
            f"{path} exists and was not written by register, so nothing has been changed; "
            "move it away if it is not needed"
        )


def _is_by(installer: Installer, path: Path) -> bool:
    try:
        if path.is_symlink() or not path.is_file():
            return False
        with path.open("rb") as file:
            return installer.signature.encode() in file.read(256).splitlines()[:2]
    except OSError:
        return False


def _registered(root: Path) -> list[Path]:
    """The files that bear our signature, whichever release wrote them."""
    hooks = [package / _HOOK for package in _packages(root)]
    return [path for path in [*sorted(root.glob("bin/sf*")), *hooks] if _is_by(REGISTER, path)]


def _holds(path: Path, text: str) -> bool:
    is_whole = path.is_file() and path.read_bytes() == os.fsencode(text)
    return is_whole and path.stat().st_mode & 0o777 == _mode(path)


def _mode(path: Path) -> int:
    """Whoever can use this Madagascar must be able to use our files, whatever the umask."""
    return 0o644 if path.suffix == ".py" else 0o755


def _write_all(files: dict[Path, str]) -> None:
    """Draft every file before any takes its place, so that a refusal leaves all as it was."""
    drafts, folders = {}, []
    try:
        for path, text in files.items():
            with _changing(path):
                if not path.parent.is_dir():
                    path.parent.mkdir()
                    folders.append(path.parent)
                    path.parent.chmod(0o755)
                descriptor, name = tempfile.mkstemp(prefix=".slantwave", dir=path.parent)
                drafts[path] = Path(name)
                with os.fdopen(descriptor, "wb") as file:
                    file.write(os.fsencode(text))
                drafts[path].chmod(_mode(path))
        for path, draft in drafts.items():
            with _changing(path):
                draft.replace(path)
            _remove_bytecode(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
        for folder in folders:
            with suppress(OSError):  # it is not empty, for all went well
                folder.rmdir()


def _remove(path: Path) -> str:
    with _changing(path):
        path.unlink()
    _remove_bytecode(path)
    if path.name == _HOOK.name:
        with suppress(OSError):  # what else it holds is not ours
            path.parent.rmdir()
    return f"removed {path}"


def _remove_bytecode(path: Path) -> None:
    if path.name == _HOOK.name:
        with suppress(OSError):
            for file in list(path.parent.rglob("__init__*.pyc")):
                file.unlink()
            (path.parent / "__pycache__").rmdir()


@contextmanager
def _changing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write in {path.parent} ({error.strerror}); have the owner of this Madagascar "
            "run the command, or set RSFROOT to one of your own"
        ) from None

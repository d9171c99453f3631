"""A project under SCons alone, for where Madagascar is missing."""

import os
from pathlib import Path
from typing import Any

from SCons.Script import Environment

from slantwave.book.contents import files


class PlainProject(Environment):  # type: ignore[misc]
    """Runs each Flow as it is written, with no parts and no prefixes, and keeps its files here."""

    def __init__(self) -> None:
        super().__init__(tools=[], ENV={**os.environ, "DATAPATH": "./"})
        root = os.environ.get("RSFFIGS")
        self.figdir = str(Path(root, *Path.cwd().parts[-3:])) if root else ""
        self.path, self.environ, self.checkpar = "./", "", False
        self.lock: list[str] = []
        self.test: list[Any] = []
        self.coms: list[str] = []

    def Flow(self, target: Any, source: Any, flow: str, **options: Any) -> Any:
        """Run ``flow`` from the first source to the first target."""
        targets, sources = files(target, options.get("suffix", ".rsf")), files(source)
        reading = "< $SOURCE " if sources and options.get("stdin", 1) else ""
        writing = {1: " > $TARGET", 0: " > /dev/null", -1: ""}[options.get("stdout", 1)]
        nodes = self.Command(targets, sources, reading + " ".join(flow.split()) + writing)
        self.Clean(nodes, [f"{name}@" for name in targets])
        self.Default(nodes)
        return nodes

    def End(self) -> None:
        """Declare ``.rsfproj``, in which Madagascar looks for the programs that a project uses."""

        def write(target: Any, source: Any, env: Any) -> None:
            Path(str(target[0])).write_text(source[0].read(), "utf-8")

        text = self.Value(f"uses={self.coms}\ndata=[]\n")
        self.Command(".rsfproj", text, self.Action(write, None))

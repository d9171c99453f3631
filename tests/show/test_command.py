"""The manners of ``python -m slantwave show``."""

import shlex
import sys

import numpy as np
import pytest

from slantwave import Axis, Cube, InputError, show
from slantwave.rsf.manual import command_manuals

SHOW = f"{shlex.quote(sys.executable)} -m slantwave show"
IMAGE = Cube(np.float32([[1, -2], [3, 0]]), [Axis(2, 0, 5, "Depth"), Axis(2, 0, 25, "X")])


@pytest.mark.long
def test_the_summary_is_printed_and_the_picture_written(sf):
    sf.write("a b=c", IMAGE)
    printed = sf.check(f"echo clip=2 > p.par; {SHOW} 'a b=c.rsf' par=p.par png=image.png")
    assert printed.splitlines()[::4] == ["a b=c.rsf: a depth image", "  values      -2 to 3"]
    assert (sf.folder / "image.png").read_bytes().startswith(b"\x89PNG")
    assert not sf.messages


@pytest.mark.long
def test_a_pipe_is_shown_with_a_hint_and_with_no_matplotlib(sf):
    printed = sf.check(f"cat image.rsf | PYTHONPROFILEIMPORTTIME=1 {SHOW} clpi=1", image=IMAGE)
    assert printed.startswith("the input: a depth image")
    assert [line for line in sf.messages if not line.startswith("import time")] == [
        "show: warning: clpi= is not a parameter and is ignored; did you mean clip=?",
        "show: for a picture, add png=picture.png",
    ]
    assert not [line for line in sf.messages if "matplotlib" in line]


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("absent.sgy", "cannot be read"),
        ("image.rsf image.png", "a file too many"),
        ("image.rsf kind=photo", "traces"),
        ("image.rsf png=image.jpg", ".pdf"),
        ("png=image.png", "nothing to show"),
    ],
)
def test_bad_input_gets_one_line(sf, words, cause):
    assert cause in sf.refusal(f"{SHOW} {words}", image=IMAGE)


@pytest.mark.long
def test_a_table_that_cannot_be_read_has_its_first_lines_printed_and_fails(sf):
    process = sf.run(f"printf 'name,colour\\nnode,red\\n' > t.csv; {SHOW} t.csv")
    assert (process.returncode, len(sf.messages)) == (1, 1)
    assert "node,red" in process.stdout


@pytest.mark.long
def test_the_manual_has_every_parameter(sf):
    (manual,) = (each for each in command_manuals() if each.program == "show")
    printed = sf.check(SHOW)
    assert printed == sf.check(f"{SHOW} image.rsf --help")
    assert "python -m slantwave show FILE [key=value ...]" in printed
    assert all(f" {entry.key}" in printed for entry in manual.parameters.values())


def test_every_line_of_the_main_is_read_as_it_was_meant():
    (manual,) = (each for each in command_manuals() if each.program == "show")
    assert {entry.default for entry in manual.parameters.values()} == {""}
    assert {"words", "columns", "format", "statics", "azimuth", "dt"} <= manual.parameters.keys()


def test_a_picture_never_replaces_an_input_and_a_failure_leaves_nothing(sf):
    sf.write("image", IMAGE)
    (link := sf.folder / "link.png").symlink_to(source := sf.folder / "image.rsf")
    before = source.read_bytes()
    with pytest.raises(InputError, match="is an input"):
        show(source, png=link)
    with pytest.raises(InputError, match="cannot be written"):
        show(source, png=sf.folder / "absent" / "image.pdf")
    assert source.read_bytes() == before
    assert {*sf.folder.iterdir()} == {link, source}

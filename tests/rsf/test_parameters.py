import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import InputError, rsf
from slantwave.rsf import Par, words
from tests.rsf.forms import ECHO, PLACES


def test_the_last_value_wins_and_an_empty_one_is_no_value():
    par = Par(["a=1", "a=2", "b=3", "b=", 'c="x y"', "d=e=f"])
    assert (par.int("a"), par.int("b", 9), par.string("c"), par.string("d")) == (2, 9, "x y", "e=f")


@pytest.mark.parametrize(("text", "value"), [("y", True), ("1", True), ("N", False), ("0", False)])
def test_booleans(text, value):
    assert Par([f"a={text}"]).bool("a") is value


@pytest.mark.parametrize(
    ("kind", "text"),
    [("bool", "maybe"), ("int", "2.5"), ("int", "1e99"), ("int", "1_000")]
    + [("float", text) for text in ("nan", "inf", "1e999", "1e40", "1,5", "2km", "٣")],
)
def test_a_malformed_value_is_refused_by_name(kind, text):
    with pytest.raises(InputError, match=r"^a=.*; "):
        getattr(Par([f"a={text}"]), kind)("a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_parameter_file_is_read_in_its_place_however_it_was_saved(tmp_path, encoding, newline):
    text = 'a=1 b=1 # b=7, dix mètres\n# c=7\nc=1 title="a # b"\n'
    (tmp_path / "p").write_text(text, encoding, newline=newline)
    par = Par(["a=0", f"par={tmp_path / 'p'}", "c=2"])
    assert [*map(par.int, "abc"), par.string("title")] == [1, 1, 2, "a # b"]


@pytest.mark.parametrize("line", ["vpvs = 2", "vpvs =2", "vpvs= 2", 'label="open vpvs=2'])
def test_a_line_of_a_parameter_file_that_would_be_lost_is_refused(tmp_path, line):
    (tmp_path / "p").write_text(f"a=1\n{line}\n")
    with pytest.raises(InputError, match="line 2"):
        Par([f"par={tmp_path / 'p'}"])


def test_a_parameter_file_that_includes_itself_is_refused(tmp_path):
    (tmp_path / "p").write_text(f'par="{tmp_path / "p"}"')
    with pytest.raises(InputError, match="includes itself"):
        Par([f"par={tmp_path / 'p'}"])


def test_a_misspelt_parameter_draws_the_nearest_name(sf):
    sf(f"{ECHO} gian=2", PLACES)
    assert sf.messages == [
        "sfecho: warning: gian= is not a parameter and is ignored; did you mean gain=?"
    ]


def test_a_misspelling_joins_the_line_of_the_refusal_that_it_causes(sf):
    message = sf.refusal("sfdacp n1=2 o1=1 n2=2 vpsv=2")
    assert "velocities are missing" in message
    assert "did you mean vpvs=" in message


def test_what_solvers_pass_along_is_accepted_only_with_adj():
    assert Par(["mod=m.rsf", "niter=3", "adj=1"]).misspellings(["adj", "mode"]) == []
    assert "did you mean mode=" in Par(["mod=up"]).misspellings(["adj", "mode"])[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.rsf", "is not a parameter"),
        ("gain=2,5", "neither a number nor a file"),
        ("gain=$'a\\nb'", "gain=a\\nb"),
        ("gain=.", "cannot be read"),
        ("par=none", "par=none cannot be read"),
        ("datapath=none/", "cannot be written"),
        ("copy=result.rsf", "another output"),
        ("copy=source.rsf", "is an input"),
    ],
)
def test_a_bad_command_line_gets_one_line(arguments, cause, sf):
    assert cause in sf.refusal(f"{ECHO} {arguments}", PLACES)
    assert sf.read("source").data.shape == PLACES.data.shape


PIECES = ["n1=", "n2=", "o1=", "d1=", "in=", "stdin", "esize=", "data_format=", "ascii_", "xdr_"]
PIECES += ["float", "complex", "int", "0", "1", "2", "-", ".", "e9", '"', "=", " ", "\n", "\0", "é"]
SOUP = st.lists(st.sampled_from([*PIECES, "\f\f\x04", "#"]), max_size=30).map("".join)


@given(SOUP, st.binary(max_size=16))
def test_any_header_gives_a_cube_or_a_refusal(tmp_path, soup, binary):
    header = f"n1=2 data_format=native_float in=stdin {soup}\f\f\x04"
    (tmp_path / "a.rsf").write_bytes(header.encode() + binary)
    with contextlib.suppress(InputError, Warning):
        cube = rsf.read(tmp_path / "a.rsf")
        assert cube.data.shape == tuple(axis.n for axis in reversed(cube.axes))


@given(st.lists(SOUP | st.text(), max_size=4), st.sampled_from(["int", "float", "bool", "string"]))
def test_any_arguments_give_a_value_or_a_refusal(arguments, kind):
    with contextlib.suppress(InputError):
        value = getattr(Par(arguments), kind)("n1")
        assert type(value).__name__ == kind.replace("string", "str")


@given(SOUP)
def test_a_history_that_is_passed_on_keeps_its_keys_and_has_no_open_quote(soup):
    closed = words.close_quotes(soup)
    assert words.parse(closed) == words.parse(soup)
    assert all(line.count('"') % 2 == 0 for line in closed.split("\n"))

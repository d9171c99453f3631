"""One survey gives one image, whichever kind of file it comes in."""

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion.references import peak_depths
from tests.linear import program_dot_error
from tests.recordings.files import T, listed, plane, segy, su, table, traces_at

pytestmark = pytest.mark.long

_ORDER = np.random.default_rng(0).permutation(61 * 9)
SX, GX = (x.ravel()[_ORDER] for x in np.meshgrid(np.r_[-600:601:20.0], np.r_[-200:201:50.0]))
DATA, WORDS = traces_at(SX, GX, gz=100), {"sx": 10 * SX, "gx": 10 * GX, "scalco": -10}
Z, X = Axis(50, 0, 10), Axis(5, -50, 25)
MODEL = "vp=2000 vs=1000 rz=100 nz=50 dz=10 nx=5 ox=-50 dx=25"
STACK, MIGRATE = f"sfpsccp {MODEL} dip=10", f"sfpssrmig {MODEL} nlag=1 fmax=30 margin=100"
ROWS = "".join(f"{sx:g},0,{gx:g},0\n" for sx, gx in zip(SX, GX, strict=True))
each_program = pytest.mark.parametrize("command", [STACK, MIGRATE], ids=["stack", "migration"])


@each_program
def test_a_table_a_pipe_text_and_segy_give_one_right_image(sf, command):
    image = sf(f"{command} head=head.rsf", listed(DATA), head=table(**WORDS)).data
    np.testing.assert_allclose(peak_depths(image.reshape(X.n, Z.n), Z), plane(X.values), atol=2)
    (sf.folder / "head.csv").write_text("Source X,Source Y,gx,gy\n" + ROWS)
    (sf.folder / "line.sgy").write_bytes(segy(DATA, **WORDS))
    (sf.folder / "bare.su").write_bytes(su(DATA, scalco=-100))
    for line in (
        "cat source.rsf | {} head=head.csv",
        "{} segy=line.sgy",
        "{} segy=bare.su head=head.csv",
    ):
        np.testing.assert_array_equal(sf(line.format(command)).data, image)
        assert not sf.messages


def test_every_byte_order_and_format_is_found_from_the_content(sf):
    whole = np.rint(1000 * DATA)
    files = [su(whole, ">", **WORDS), su(whole, "<", **WORDS), segy(whole, "<", **WORDS)]
    files += [segy(whole, code=1, **WORDS), segy(whole, code=3, **WORDS)]
    expected = sf(f"{STACK} head=head.rsf", listed(whole), head=table(**WORDS)).data
    for content in files:
        (sf.folder / "data").write_bytes(content)
        image = sf(f"{STACK} segy=data")
        np.testing.assert_array_equal(image.data, expected)
    assert image.axes[0].unit == "m"


def test_a_text_table_may_have_no_headings_or_more_columns(sf):
    expected = sf(f"{STACK} head=head.rsf", listed(DATA), head=table(**WORDS)).data
    tenths = "".join(f"-10 {10 * gx:g} 0 {10 * sx:g} 0 7\n" for sx, gx in zip(SX, GX, strict=True))
    for text in (ROWS, f"scalco gx gy sx sy channel\n{tenths}"):
        (sf.folder / "head.txt").write_text(text)
        np.testing.assert_array_equal(sf(f"{STACK} head=head.txt < source.rsf").data, expected)


def test_parts_and_panels_of_shuffled_traces_migrate_as_the_whole(sf):
    command, head = f"{MIGRATE} head=head.rsf", table(**WORDS)
    whole = sf(command, listed(DATA), head=head).data
    parts = [
        sf(f"cat | {command} part=y", Cube([run, -run], [T, Axis(len(run), first), Axis(2)])).data
        for first, run in ((0, DATA[:200]), (200, DATA[200:]))
    ]
    np.testing.assert_allclose(
        sum(parts)[:, :, 0], [whole[:, 0], -whole[:, 0]], atol=1e-5 * whole.max()
    )


def test_the_migration_of_listed_traces_passes_the_dot_test(sf):
    command, image = f"{MIGRATE} head=head.rsf nt=150 dt=0.008 dlag=25", [Z, Axis(1, 0, 25), X]
    assert program_dot_error(sf, command, image, listed(DATA).axes, head=table(**WORDS)) < 1e-5


def test_traces_are_modelled_on_the_geometry_of_a_segy_file(sf):
    (sf.folder / "line.sgy").write_bytes(segy(DATA, **WORDS))
    data = sf(f"{STACK} segy=line.sgy | {STACK} segy=line.sgy adj=n")
    assert data.axes == (T, Axis(len(DATA), label="Trace"))
    near = (np.abs(SX) < 50) & (GX == 0)
    np.testing.assert_allclose(data.data[near].argmax(axis=1), DATA[near].argmax(axis=1), atol=1)


@pytest.mark.parametrize(
    ("content", "parameters", "cause"),
    [
        (segy(DATA, **WORDS)[:-7], "segy=file", "SEG-Y that is cut short, with 548 whole"),
        (su(DATA, **WORDS)[:-7], "segy=file", "SU that is cut short, with 548 whole"),
        (segy(DATA, code=4, **WORDS), "segy=file", "known sample format"),
        (b"", "segy=file", "is empty"),
        (b"", "segy=gone", "cannot be read"),
        (su(DATA, dt=0, **WORDS), "segy=file", "no interval"),
        (su(DATA, dt=4000 + 4000 * (SX > 0), **WORDS), "segy=file", "from 4000 to 8000"),
        (su(DATA * np.nan, **WORDS), "segy=file", "not finite in trace 0"),
        (segy(DATA, unit=2, **WORDS), "segy=file unit=m", "is in ft"),
        (segy(DATA, **WORDS), "segy=file part=y", "leave out part=y"),
        (segy(DATA, **WORDS), "segy=file fold=file", "is an input of this run"),
        (b"sx,gy\n1,2\n", "head=file < data.rsf", "sx, sy"),
        (ROWS[: ROWS.index("\n", 99)].encode(), "head=file < data.rsf", "has 549 traces but"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(sf, content, parameters, cause):
    (sf.folder / "file").write_bytes(content)
    assert cause in sf.refusal(f"{STACK} {parameters}", data=listed(DATA))


def test_a_trace_that_is_marked_dead_may_hold_anything(sf):
    is_dead = np.arange(len(DATA)) == 5
    content = segy(np.where(is_dead[:, None], np.nan, DATA), **WORDS, trid=1 + is_dead)
    (sf.folder / "line.sgy").write_bytes(content)
    image = sf(f"{STACK} segy=line.sgy").data
    np.testing.assert_allclose(peak_depths(image, Z), plane(X.values), atol=2)

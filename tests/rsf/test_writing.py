import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from slantwave import Axis, InputError, rsf
from slantwave.rsf import Cube
from tests.rsf.forms import ECHO, PLACES

COORDINATES = st.floats(1e-9, 1e9) | st.floats(-1e9, -1e-9)
TYPES = st.sampled_from(["f4", "f8", "c8", "i2", "i4", "i8", "u1", "i1"])


@given(arrays.arrays(TYPES, arrays.array_shapes(max_dims=5, max_side=3)), COORDINATES, COORDINATES)
def test_what_is_written_is_read_back_to_the_last_digit(tmp_path, data, origin, step):
    axes = tuple(Axis(n, origin, step, "A label", "µm") for n in reversed(data.shape))
    rsf.write(tmp_path / "a.rsf", Cube(data, axes, {"title": "a title"}), packed=True)
    cube = rsf.read(tmp_path / "a.rsf")
    assert (cube.data.tobytes(), cube.data.dtype) == (data.tobytes(), data.dtype)
    assert (cube.axes, cube.keys) == (axes, {"title": "a title"})


def test_an_array_of_doubles_is_rounded_unless_asked(tmp_path, monkeypatch):
    monkeypatch.setenv("DATAPATH", "./")
    rsf.write(tmp_path / "a.rsf", [0.1, 0.2])
    rsf.write(tmp_path / "b.rsf", [0.1, 0.2], double=True)
    assert rsf.read(tmp_path / "a.rsf").data.dtype == np.float32
    assert rsf.read(tmp_path / "b.rsf").data.tolist() == [0.1, 0.2]
    assert (tmp_path / "a.rsf@").exists()


def test_axes_in_numpy_order_are_refused(tmp_path):
    with pytest.raises(InputError, match="fastest first"):
        rsf.write(tmp_path / "a.rsf", np.zeros((2, 3)), [Axis(2), Axis(3)])


@given(st.text(max_size=30) | st.text('"\n\r\f\x04 n1=9', max_size=30) | st.just("é n1=9 " * 900))
def test_no_label_can_add_a_key(tmp_path, label):
    rsf.write(tmp_path / "a.rsf", [1, 2], [Axis(2, label=label)], {"title": label}, packed=True)
    cube = rsf.read(tmp_path / "a.rsf")
    assert cube.data.tolist() == [1, 2]
    assert set(cube.keys) <= {"title"}


def test_stock_programs_see_no_added_key_either(sf, madagascar):
    for label in ('x" n1=2 a="', "x\nn1=2\n", "x " * 3000 + "n1=2"):
        sf.check(f"{ECHO} label='{label}' < a.rsf > b.rsf", a=PLACES)
        assert sf.check("sfget n1 parform=n < b.rsf").strip() == "4"


def test_history_is_kept_and_stale_axes_are_reset(sf):
    sf.write("a", PLACES)
    result = sf("sfdacp vpvs=2 < a.rsf")
    assert len(result.axes) == 2
    text = (sf.folder / "result.rsf").read_text()
    assert text.index("\tpython\t") < text.index("\tsfdacp\t")


def test_descending_axes_meet_a_field_by_coordinate_and_keep_their_order(sf):
    z, x, outer = PLACES.axes
    gain = Cube(PLACES.data[0], (z, x))
    flipped = [replace(axis, o=axis.last, d=-axis.d) for axis in (z, x)]
    source = Cube(PLACES.data[:, ::-1, ::-1], (*flipped, outer))
    result = sf(f"{ECHO} gain=gain.rsf", source, gain=gain)
    np.testing.assert_array_equal(result.data[:, ::-1, ::-1], PLACES.data * gain.data)
    assert result.axes == source.axes


HOST = os.uname().nodename


@pytest.mark.parametrize(
    ("command", "binary"),
    [
        ("{} > b.rsf", "./b.rsf@"),
        ("{} out=here.bin > b.rsf", "here.bin"),
        ("{} --out=here.bin > b.rsf", "here.bin"),
        ("{} out=stdout > b.rsf", "stdin"),
        ("{} | cat > b.rsf", "stdin"),
        ("{} --readwrite=y datapath=d/ > b.rsf", "d/b.rsf@"),
        ("DATAPATH=d/ {} > b.rsf", "d/b.rsf@"),
        ("echo datapath=d/ > .datapath; DATAPATH=x/ {} > b.rsf", "d/b.rsf@"),
        (
            f"printf 'datapath=x/\n{HOST} datapath=d/\nx datapath=x/' >.datapath; {{}} >b.rsf",
            "d/b.rsf@",
        ),
        ("echo datapath=d/p_ > d/.datapath; HOME=d DATAPATH= {} > b.rsf", "d/p_b.rsf@"),
    ],
)
def test_the_binary_goes_where_madagascar_would_put_it(command, binary, sf):
    sf.check("mkdir d; " + command.format(f"{ECHO} < a.rsf"), a=PLACES)
    assert (
        (sf.folder / "b.rsf").read_bytes().rsplit(b"\tin=")[-1].startswith(f'"{binary}"'.encode())
    )
    assert sf.messages == []
    np.testing.assert_array_equal(sf.read("b").data, PLACES.data)


def test_namesakes_in_other_folders_do_not_share_a_binary(sf, monkeypatch):
    sf.check(f"mkdir d e; {ECHO} <a.rsf >d/b.rsf; {ECHO} gain=2 <a.rsf >e/b.rsf", a=PLACES)
    monkeypatch.chdir(sf.folder)
    np.testing.assert_array_equal(2 * rsf.read("d/b.rsf").data, rsf.read("e/b.rsf").data)
    assert rsf.read("d/b.rsf").data.any()


def test_a_dry_run_writes_the_header_alone(sf):
    sf.check(f"{ECHO} --dryrun=y pause=1000 < a.rsf > b.rsf", a=PLACES)
    assert "n3=2" in (sf.folder / "b.rsf").read_text().rpartition("sfecho")[2]
    assert (sf.folder / "b.rsf@").stat().st_size == 0


def test_stock_programs_read_our_files_and_pipes(sf, madagascar):
    sf.check(f"sfscale dscale=2 < a.rsf | {ECHO} copy=c.rsf | sfscale dscale=2 > b.rsf", a=PLACES)
    np.testing.assert_array_equal(sf("sfadd c.rsf < b.rsf").data, 6 * PLACES.data)

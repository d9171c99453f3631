"""Whatever stops a program, it leaves nothing that reads as complete."""

import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from slantwave import Axis, InputError, rsf
from slantwave.rsf import Cube
from tests.programs import environment
from tests.rsf.forms import ECHO, PLACES

LARGE = Cube(np.ones((50, 100, 100)), (Axis(100), Axis(100), Axis(50)))


def test_a_closed_pipe_ends_quietly(sf):
    process = sf.run(f"{ECHO} copy=c.rsf < a.rsf | head -c 10 > /dev/null", a=LARGE)
    assert (process.returncode, sf.messages) == (128 + signal.SIGPIPE, [])
    assert (sf.folder / "c.rsf").read_bytes() == b""


def test_a_reader_that_leaves_once_all_is_written_spoils_nothing(sf):
    panel = Cube(PLACES.data[0], PLACES.axes[:2])
    reader = "head -c $(($(wc -c < whole) - 30))"
    sf.check(f"{ECHO} < a.rsf | cat > whole", a=panel)
    sf.check(f"{ECHO} pause=0.5 copy=c.rsf < a.rsf | {reader} > /dev/null")
    np.testing.assert_array_equal(sf.read("c").data, panel.data)


@pytest.mark.parametrize("where", ["", "out=stdout"])
def test_a_disk_that_fills_leaves_no_output(where, sf):
    assert "cannot be written" in sf.refusal(f"ulimit -f 100; {ECHO} {where}", LARGE)
    assert not (sf.folder / "result.rsf@").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named(sf):
    assert "No space left" in sf.refusal(f"{ECHO} out=/dev/full", PLACES)


def test_an_output_larger_than_its_disk_is_refused_at_once(sf):
    header = "n1=100 n2=100 n3=1000000000 data_format=native_float in=stdin\\n\\f\\f\\004"
    assert "its disk has" in sf.refusal(f"printf '{header}' | {ECHO}")


def test_a_result_that_overflows_is_refused(sf):
    assert "overflows" in sf.refusal(f"{ECHO} gain=1e20", Cube(1e20 * PLACES.data, PLACES.axes))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_leaves_no_output(number, sf):
    sf.write("a", LARGE)
    process = subprocess.Popen(
        ["bash", "-c", f"exec {ECHO} pause=60 < a.rsf > b.rsf"],
        cwd=sf.folder,
        env=environment(),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not any(
        f.stat().st_size for f in sf.folder.glob(".*.partial")
    ):
        time.sleep(0.02)
    process.send_signal(number)
    messages = process.communicate()[1].splitlines()
    assert process.returncode == -number
    assert (sf.folder / "b.rsf").read_bytes() == b""
    if number != signal.SIGKILL:
        assert messages == ["sfecho: interrupted; the output was not completed"]
        assert sorted(file.name for file in sf.folder.iterdir()) == ["a.rsf", "b.rsf"]


def test_a_pipe_is_left_short_by_a_failure_after_its_last_sample(sf):
    one_panel = Cube(PLACES.data[0], PLACES.axes[:2])
    assert sf.run(f"{ECHO} pause=-1 < a.rsf | cat > b.rsf", a=one_panel).returncode == 1
    assert "internal error" in sf.messages[0]
    with pytest.raises(InputError, match="ends after 11 of 12"):
        rsf.read(sf.folder / "b.rsf")


def test_progress_is_shown_only_when_asked(sf):
    sf(ECHO, PLACES)
    assert sf.messages == []
    sf(f"{ECHO} verb=y", PLACES)
    assert "panel" in "".join(sf.messages)

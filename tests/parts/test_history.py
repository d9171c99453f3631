"""Parts that know what they are, from headers written here as Madagascar's splitters write them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, rsf
from slantwave.programs import splitting
from slantwave.rsf import Cube, cuts
from slantwave.rsf.header import END, Header
from tests.parts import cases
from tests.parts.cases import REFUSED, RIGHT, SHOTS, STACK, assert_same, lay_out, noise

PIPED = 'in="stdin"'


def signed(program, keys):
    return f"\n4.3\t{program}\tfolder:\tuser@host\tMon Jan  1 00:00:00 2024\n\n\t{keys}\n"


def rounded(axis, first):
    return f"{np.float32(axis.o) + np.float32(first) * np.float32(axis.d):g}"


def cut(sf, name, number, run, splitter):
    """Write name_part.rsf, with the samples ``run`` of an axis. The splitter "" is a user."""
    whole = rsf.read(sf.folder / f"{name}.rsf")
    np.take(whole.data, run, -number).tofile(sf.folder / f"{name}_part.bin")
    keys = f"n{number}={len(run)} o{number}={rounded(whole.axes[number - 1], run[0])}"
    if splitter != "sfomp":
        keys += f" f{number}={run[0]} squeeze=n" + " icpu=0 ncpu=2" * bool(splitter)
    entry = signed(splitter or "sfwindow", f'{keys} in="{name}_part.bin"')
    (sf.folder / f"{name}_part.rsf").write_text(whole.history + entry)


def on_parts(sf, case, splitter):
    """The command for each of two parts in turn, whose files are then there."""
    lay_out(sf, case.source)
    command = case.command
    for key in case.also:
        command = command.replace(f"{key}={key}.rsf", f"{key}={key}_part.rsf")
    for run in np.array_split(range(case.source.axes[case.split - 1].n), 2):
        for name in ("source", *case.also):
            cut(sf, name, case.split, run, splitter)
        yield f"{command} < source_part.rsf"


def assert_joins(sf, case, splitter):
    parts, said = [], []
    for command in on_parts(sf, case, splitter):
        parts.append(sf(command).data)
        said += [line for line in sf.messages if "warning" in line]
    whole = sf(f"{case.command} < source.rsf").data
    parts = [part.reshape((1,) * (whole.ndim - part.ndim) + part.shape) for part in parts]
    assert_same(np.concatenate(parts, -case.join) if case.join else sum(parts), whole)
    assert not said or sf.messages


def test_every_program_has_a_case():
    assert {f"sf{name.split()[0]}" for name in REFUSED} == set(cases.JOBS)


@pytest.mark.parametrize("case", RIGHT.values(), ids=RIGHT)
def test_the_parts_make_the_whole(sf, case):
    assert_joins(sf, case, "sfomp")


@pytest.mark.parametrize("case", REFUSED.values(), ids=REFUSED)
def test_a_part_that_would_be_wrong_is_refused(sf, case):
    assert case.advice in sf.refusal(next(on_parts(sf, case, "sfwindow")))


def test_a_window_of_the_users_own_is_a_survey_by_itself(sf):
    window = sf(next(on_parts(sf, RIGHT["psccp 1"], "")))
    assert not sf.messages
    alone = Cube(SHOTS.data[:3], [*SHOTS.axes[:2], SHOTS.axes[2].window(0, 3)])
    assert_same(window.data, sf(STACK, alone).data)
    sf(next(on_parts(sf, REFUSED["psadcig 1"], "")))
    assert not sf.messages


@pytest.mark.parametrize("splitter", ["sfomp", "sfwindow", ""])
def test_map_sized_shots_stay_where_they_were(sf, splitter):
    shots = noise(*SHOTS.axes[:2], Axis(5, 6_700_004, 40, "Shot"))
    command = f"{cases.MIGRATE} nx=12 ox=6699964 dx=20"
    assert_joins(sf, cases.Case(command, shots, 3, 0), splitter)


def test_a_part_that_rounding_cannot_place_is_refused(sf, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    case = cases.Case(STACK, noise(*SHOTS.axes[:2], Axis(4, 6_700_000, 2, "Shot")), 3, 0)
    assert "by a Flow with split=[3, 4]" in sf.refusal(next(on_parts(sf, case, "sfomp")))
    assert_joins(sf, case, "sfwindow")


def test_the_folds_of_a_flows_parts_add_up_and_sfomp_would_lose_them(sf):
    case = cases.Case(f"{STACK} fold=fold.rsf", SHOTS, 3, 0)
    folds = [(sf(each), sf.read("fold").data)[1] for each in on_parts(sf, case, "sfwindow")]
    sf(case.command, SHOTS)
    assert_same(sum(folds), sf.read("fold").data)
    assert "leave out fold=" in sf.refusal(next(on_parts(sf, case, "sfomp")))


def test_a_model_that_was_split_with_the_image_is_read_whole(sf, monkeypatch):
    vp = Cube(np.float32(np.linspace(1800, 2400, 9)[:, None] + np.zeros(24)), cases.IMAGE.axes)
    monkeypatch.setitem(cases.FILES, "vp", vp)
    case = cases.Case(f"sfpsccp vp=vp.rsf vs=1000 {cases.MODEL}", cases.IMAGE, 2, 0, also=("vp",))
    assert_joins(sf, case, "sfwindow")
    command = next(on_parts(sf, case, "sfwindow"))
    (sf.folder / "vp.bin").unlink()
    assert "split the input alone" in sf.refusal(command)


def test_shots_that_the_flow_resamples_need_the_whole_survey_described(sf):
    thinned = Cube(SHOTS.data[::2], [*SHOTS.axes[:2], Axis(3, 40, 40, "Shot")])
    parts = []
    for command in on_parts(sf, cases.Case(STACK, SHOTS, 3, 0), "sfwindow"):
        part = sf.read("source_part")
        first = part.axes[2].o % 40 // 20
        kept = part.data[int(first) :: 2]
        keys = f"j3=2 f3={first:g} n3={len(kept)} o3={part.axes[2].o + 20 * first:g} d3=40 {PIPED}"
        text = part.history + signed("sfwindow", keys)
        (sf.folder / "source_part.rsf").write_bytes(text.encode() + END + kept.tobytes())
        assert "give part=y and the whole survey's ns= os= ds=" in sf.refusal(command)
        parts.append(sf(f"{command} part=y ns=3 os=40 ds=40").data)
    assert_same(sum(parts), sf(STACK, thinned).data)


def test_a_term_of_a_sum_may_be_piped_only_into_a_linear_run(sf):
    case = cases.Case(f"{cases.MIGRATE} nlag=9", SHOTS, 3, 0)
    terms = [sf(f"{each} | {cases.TO_ANGLE}").data for each in on_parts(sf, case, "sfwindow")]
    assert_same(sum(terms), sf(f"{case.command} < source.rsf | {cases.TO_ANGLE}").data)
    sf.check(f"{case.command} < source_part.rsf out=stdout > term.rsf")
    assert "add the terms first" in sf.refusal(f"{cases.TO_ANGLE} method=slant < term.rsf")


@pytest.mark.parametrize(
    ("name", "typed", "advice"),
    [
        ("psccp 1", "split=3", "join=0"),
        ("psccp 1", "split=3 join=0", ""),
        ("psrmo 1", "join=0", "join=3"),
        ("psrmo 1", "", ""),
        ("psccp 12", "split=4", ""),
        ("slantangle 1", "split=2", "join=3"),
    ],
)
def test_a_join_that_would_scramble_the_parts_is_refused(sf, monkeypatch, name, typed, advice):
    sf.in_process = True
    command = next(on_parts(sf, RIGHT[name], "sfomp"))
    launch = ["sfomp", *RIGHT[name].command.split(), *typed.split()]
    monkeypatch.setattr(splitting, "arguments_of", lambda _: launch)
    assert sf.run(f"{command} > out.rsf").returncode == bool(advice)
    assert all(line.endswith(f"give {advice}") for line in sf.messages)


WHOLE = 'n1=4 n2=6 label2=Offset n3=10 o3=6700004 d3=25 label3=Shot in="whole@"'
CUT = signed("sfwindow", f"n3=5 f3=5 o3=6.70013e+06 d3=25 icpu=1 ncpu=2 {PIPED}")
SWAP = "n2=5 o2=6.70013e+06 d2=25 label2=Shot n3=6 o3=0 d3=1 label3=Offset"


@pytest.mark.parametrize(
    ("program", "keys", "expected"),
    [
        ("sfbandpass", PIPED, [(3, 5)]),
        ("sftransp", f"{SWAP} {PIPED}", [(2, 5)]),
        ("sfwindow", f"j3=2 n3=3 d3=50 {PIPED}", [(3, None)]),
        ("sfstack", f'n3=1 o3=0 d3=1 label3="" {PIPED}', [(0, None)]),
        ("sfcat", f"n3=10 {PIPED}", []),
        ("sfbandpass", 'in="to_be_joined@"', []),
    ],
)
def test_a_part_is_followed_down_its_pipeline(program, keys, expected):
    parts = cuts.parts_of(Header(WHOLE + CUT + signed(program, keys)))
    assert [(part.number, part.first) for part in parts] == expected


@pytest.mark.parametrize(
    ("later", "key", "origin"),
    [
        (signed("sfbandpass", PIPED), "o3", 6_700_129),
        (signed("sftransp", SWAP), "o2", 6_700_129),
        (signed("sfwindow", "min3=6700180 n3=3 o3=6.70018e+06"), "o3", 6_700_179),
        (signed("sfput", "o3=6.70013e+06"), "o3", 6_700_130),
    ],
)
def test_an_origin_keeps_its_digits_until_a_user_sets_another(later, key, origin):
    assert float(cuts.restored(Header(WHOLE + CUT + later)).keys[key]) == origin


@given(
    st.integers(-9_000_000, 9_000_000),
    st.sampled_from([12.5, -25.0, 33.3333333, 50.0]),
    st.integers(2, 40),
    st.integers(2, 9),
)
def test_every_part_of_sfomp_is_placed_exactly(origin, step, count, jobs):
    whole = Axis(count, origin + 0.25, step)
    for run in np.array_split(range(count), min(jobs, count)):
        entry = signed("sfomp", f"n1={len(run)} o1={rounded(whole, run[0])}")
        header = Header(f"n1={count} o1={whole.o} d1={step}{entry}")
        assert cuts.parts_of(header)[0].first == run[0]
        assert cuts.restored(header).axes[0].o == pytest.approx(whole.values[run[0]], abs=5e-3)

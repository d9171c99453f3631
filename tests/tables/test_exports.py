"""Horizons as interpretation programs write them give the same picks, unaided or as advised."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import InputError, SlantwaveWarning, read_picks

ALONG = np.arange(0, 500, 25.0)
EAST, NORTH = np.r_[ALONG, ALONG, 0 * ALONG + 200], np.r_[0 * ALONG, 0 * ALONG + 300, ALONG]
LINE, TRACE = np.repeat([101, 102, 201], len(ALONG)), np.tile(np.arange(len(ALONG)) + 1, 3)
MS = 1850 + EAST / 8 + NORTH / 20
UTM = (420000, 4668000)

OPENDTECT = '"L {n}"\t{x:.2f}\t{y:.2f}\t{k}\t{k}\t{ms:.3f}'
IESX = "{x:16.8E}{y:16.8E}  1 14{ms:9.3f}{k:10.2f}{k:10.2f}{k:5d}" + 14 * " " + " 2 Line {n}"
PROFILE = "PROFILE {} TYPE 1  5 2d_ci7m_gf.ifdf  m  {}\nSNAPPING PARAMETERS 5 2 2"


def rows(pattern, origin=UTM):
    cells = zip(LINE, EAST + origin[0], NORTH + origin[1], TRACE, MS, strict=True)
    return [pattern.format(n=n, x=x, y=y, k=k, ms=ms, s=ms / 1e3) for n, x, y, k, ms in cells]


def assert_right(picks, origin=UTM, lines=3):
    np.testing.assert_allclose(np.c_[picks["sx"], picks["ry"]], np.c_[EAST, NORTH] + origin)
    np.testing.assert_allclose(picks["t"], MS / 1000)
    assert len(set(picks["line"])) == lines


@pytest.mark.parametrize(
    ("titles", "pattern"),
    [
        ('# "Line name" "X" "Y" "TraceNr" "ShotPointNr" "Z (ms)"\n# -----', OPENDTECT),
        ("# 1: Line Name\n# 2: X\n# 3: Y\n# 4: Trace Nr\n# 5: SP Nr\n# 6: Z (ms)\n# --", OPENDTECT),
        ("X Y Line Trace Time Amplitude", "{x} {y} {n} {k} {s} 0.5"),
        (PROFILE.format("Top chalk", "ms"), IESX),
        ("VERSION 2\nBEGIN HEADER\nX\nY\nFLOAT,TWT\nSTRING,Line\nEND HEADER", "{x} {y} {s} L{n}"),
        ("Line,Time,Easting,Northing,TWTT (ms)", "L{n},12:30:{k:02},{x},{y},{ms}"),
        ("line,x,y,twtt_bed_ms,twtt_error", "{n},{x},{y},{ms},2"),
        ("", "{n} {x} {y} {s}"),
        ("", "L{n},{x},{y},{x},{y},{s}"),
    ],
)
def test_an_export_reads_as_it_comes(titles, pattern, saved):
    assert_right(read_picks(saved(titles, *rows(pattern))))


@pytest.mark.parametrize("origin", [UTM, (1000, 3000)])
@pytest.mark.parametrize(
    ("titles", "pattern"),
    [
        ("", OPENDTECT),
        ("", "{x} {y} {n} {k} {ms} 0.5"),
        ("", "L{n} {k} {x} {y} {ms}"),
        ("", "L{n} {k} {x} {y} {ms} 1"),
        ("", "{n} {x} {y} {x} {y} {k} {ms}"),
        ("", "{x} {y} {ms}"),
        ("", "{x} {y} -{ms}"),
        ("", "{x} {y} {k} {ms}"),
        ("", "{x},{y},{ms},0.{k}"),
        ("", "{x};{y};{n};{ms}"),
        ("Lin,E,N,Trc,Pick", "{n},{x},{y},{k},{ms}"),
        ("line,x,y,twt (ms)", "{n},{x},{y},-{ms}"),
        ("line,x,y,twt_bed,time", "{n},{x},{y},{ms},{k}"),
    ],
)
def test_any_other_reads_with_the_list_that_its_refusal_gives(
    titles, pattern, origin, saved, advised
):
    path = saved(titles, *rows(pattern, origin))
    picks = read_picks(path, tunit="ms", columns=advised(read_picks, path, tunit="ms"))
    assert_right(picks, origin, 3 if "{n}" in pattern else 1)


@pytest.mark.parametrize("heading", ["line,x,y,owt", "line,x,y,Z (m)", "line,x,y,depth"])
def test_no_list_is_proposed_for_a_column_that_is_no_two_way_time(heading, saved):
    with pytest.raises(InputError, match="lack t; put a line"):
        read_picks(saved(heading, *rows("{n},{x},{y},{s}")))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([0.25, 1, 12.5]), st.booleans(), st.booleans())
def test_the_usual_order_needs_no_headings(saved, seed, step, is_shuffled, is_on_a_map):
    random = np.random.default_rng(seed)
    count, length = random.integers(1, 12), random.integers(2, 20)
    line, along = np.repeat(np.arange(count), length), np.tile(step * np.arange(length), count)
    angle = random.choice([0, np.pi / 2, 1], count)[line]
    x, y = 100 * line + along * np.cos(angle) + 1000, along * np.sin(angle) + 1000
    table = np.c_[10 * line + 1001, np.c_[x, y] + np.multiply(UTM, is_on_a_map), 2 + along / 1e3]
    table = random.permutation(table) if is_shuffled else table
    picks = read_picks(saved(*(" ".join(map(repr, row)) for row in table.tolist())))
    np.testing.assert_array_equal(picks.data[:, [0, 1, 2, 5]], table)


@pytest.mark.parametrize(
    "lines",
    [
        [f"7 {420000 + 25 * k} {4668000 + k} 2" for k in range(20)],  # nearly along an axis
        [f"20240304 {420000 + 25 * k} 50000 2" for k in range(20)],  # named by its date
        [f"{k % 10 + 1} {1000 + 25 * (k // 10)} {100 * (k % 10)} 2" for k in range(20)],  # a grid
    ],
)
def test_what_only_resembles_another_order_needs_no_headings(lines, saved):
    assert read_picks(saved(*lines))["sx"].tolist() == [float(row.split()[1]) for row in lines]


def test_iesx_has_horizons_units_and_an_end(saved, advised):
    top, base = PROFILE.format("Top", "ms"), PROFILE.format("Base chalk", "ms")
    path = saved(top, *rows(IESX)[:5], "EOD", base, *rows(IESX), "EOD")
    assert_right(picks := read_picks(path, horizon="Base chalk"))
    assert (picks.keys["unit"], picks.keys["line1"]) == ("m", "Line 101")
    with pytest.raises(InputError, match="several horizons; leave out columns="):
        read_picks(path, columns="x,y,-,-,t_ms,-,-,-,-,-,line")
    path = saved(top, *(row.replace(" 14 ", " 14-") for row in rows(IESX)), "EOD")
    assert_right(read_picks(path, columns=advised(read_picks, path)))
    path = saved(top, *rows(IESX), "EOD")
    assert_right(read_picks(path, columns="x,y,-,-,t_ms,-,-,-,-,-,line"))
    with pytest.raises(InputError, match="the times are in 'm'"):
        read_picks(saved(PROFILE.format("Top", "m"), *rows(IESX)))


def test_each_layer_of_a_radar_survey_has_a_column(saved):
    path = saved("# lat,lon,tnum,Layer_1_twtt,Layer_2_twtt", "0,3,1,2.5,9", "0.001,3,2,2.75,nan")
    for horizon in 1, "Layer_1", "layer_1_twtt":
        assert read_picks(path, horizon=horizon)["t"].tolist() == [2.5e-6, 2.75e-6]
    with pytest.warns(SlantwaveWarning, match="1 of 2"):
        assert read_picks(path, horizon="Layer_2", tunit="ns")["t"].tolist() == [9e-9]
    with pytest.raises(InputError, match="'Layer_1', 'Layer_2'; take one with horizon="):
        read_picks(path)
    with pytest.raises(InputError, match="choose from 'Layer_1', 'Layer_2'"):
        read_picks(path, horizon=3)


def test_a_latitude_is_never_proposed_past_the_pole(saved, advised):
    path = saved(*(f"{-75 + k / 1e4} {123 + k / 1e3} {k} 2.{k}" for k in range(20)))
    assert advised(read_picks, path) == "lat,lon,-,t"


@pytest.mark.parametrize(("crs", "scale"), [("EPSG:4087", "2"), ("ESRI:54008", "")])
def test_a_projection_may_stretch_no_direction(crs, scale, saved):
    # The first doubles lengths along the parallel of 60°. The second keeps both those and areas,
    # but shears.
    with pytest.raises(InputError, match=f"multiplies lengths here by {scale}"):
        read_picks(saved("lon,lat,t", "10,60,2"), crs=crs)

"""Tables of picks as surveys keep them: what each column does, or what is said of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import InputError, SlantwaveWarning
from slantwave.recordings.picks import in_seconds, picks_of, shot_numbers, within_offset
from slantwave.recordings.stations import DEPTHS, TableOptions
from slantwave.tables.table import PICKS

HEADING, ROW = "line,sx,sy,rx,ry,t", "7,1000,2000,1500,2000,2.25"
PICK = [7, 1000, 2000, 1500, 2000, 2.25]
SOUNDING = [7, 1000, 2000, 1000, 2000, 2.25]


@pytest.fixture
def read(tmp_path):
    """Reads lines of text as sfinvray does."""

    def read(*lines, tunit=None, horizon=None, **options):
        (tmp_path / "p.csv").write_text("\n".join(lines))
        picks = picks_of("picks", tmp_path / "p.csv", TableOptions(**options), horizon)
        return in_seconds(picks, tunit, 1500)

    return read


def rows(picks):
    return picks.stacked(*PICKS, *(name for name in DEPTHS if name in picks.columns)).tolist()


@pytest.mark.parametrize(
    ("heading", "row", "pick"),
    [
        ("line,x,y,t", "7,1000,2000,2.25", SOUNDING),
        ("", "7 1000 2000 2.25", SOUNDING),
        ("# Track CDP_X CDP_Y TWT", "7;1000;2000;2,25", SOUNDING),
        ("line,X (UTM 31N),Y [UTM],lon,lat,t", "7,1000,2000,3,50,2.25", SOUNDING),
        ("Easting,Northing,t", "1000,2000,2.25", [1, *SOUNDING[1:]]),
        ("line,x,y,t,sz", "7,1000,2000,2.25,3", [*SOUNDING, 3, 3]),
        (f"{HEADING},cdpx,cdpy,offset,track", f"{ROW},1250,2000,500,9", PICK),
        (f"{HEADING},Source depth (m),gz", f"{ROW},6,10", [*PICK, 6, 10]),
        (f"{HEADING},rz", f"{ROW},300", [*PICK, 0, 300]),
        (f"{HEADING},sdepth,scalel", f"{ROW},650,-100", [*PICK, 6.5, 0]),
        (f"{HEADING},scalco", "7,100000,200000,150000,200000,2.25,-100", PICK),
        (f"{HEADING},scalco", "7,100,200,150,200,2.25,10", PICK),
        (f"{HEADING},gelev,tide,quality,status", f"{ROW},0,,5,good", PICK),
        *[
            (f"line,sx,sy,rx,ry,{heading}", ROW.replace("2.25", time), PICK)
            for time, headings in {
                "2250": ["t (ms)", "time_ms", "TWT [msec]", "t/ms", "time in ms", "t\n,m,m,m,m,ms"],
                "2.25e6": ["t (µs)", "t (μs)", "twt_us"],
                "2.25e9": ["t_ns", "Time [nanoseconds]"],
            }.items()
            for heading in headings
        ],
    ],
)
def test_a_column_is_used_in_silence(heading, row, pick, read):
    assert rows(read(heading, row)) == [pick]


@pytest.mark.parametrize(
    "heading",
    ["gelev", "Tide (m)", "static_ms", "delrt", "Cable depth", "z", "elevation", "time shift"],
)
def test_a_column_that_is_not_used_but_would_matter_is_named(heading, read):
    with pytest.warns(SlantwaveWarning, match="nothing is read from") as caught:
        assert rows(read(f"{HEADING},{heading}", f"{ROW},4")) == [PICK]
    assert repr(heading) in str(caught[0].message)


@pytest.mark.parametrize(
    ("heading", "row", "warning"),
    [
        ("line,x,y,t,offset", "7,1000,2000,2.25,50", "'offset'"),
        (f"{HEADING},scalco", "7,1000.5,2000,1500,2000,2.25,-100", "scalco is not applied"),
        (f"{HEADING},rz", f"{ROW},-10", "positive down"),
    ],
)
def test_a_doubtful_column_draws_a_warning(heading, row, warning, read):
    with pytest.warns(SlantwaveWarning, match=warning):
        read(heading, row)


@pytest.mark.parametrize(
    "spoilt",
    [
        *(ROW.replace("2.25", null) for null in ("-999.25", "0", "-1", "1e30", "9999", "99999.99")),
        "7,-999.25,-999.25,1500,2000,2.25",
        "7,1000,2000,1.70141e38,2000,2.25",
        "7,NaN,2000,1500,2000,2.25",
        "7,1000,2000,,,2.25",
    ],
)
def test_rows_with_a_null_are_left_out_and_counted(spoilt, read):
    with pytest.warns(SlantwaveWarning, match="null value.*1 of 3"):
        picks = read(HEADING, ROW, spoilt, ROW)
    assert rows(picks) == [PICK, PICK]
    assert picks.rows.tolist() == [0, 2]


def test_any_value_may_be_declared_null_and_one_coordinate_may_look_like_one(read):
    assert rows(read(HEADING, ROW, ROW.replace("2.25", "8.88"), null=8.88)) == [PICK]
    assert len(read(HEADING, ROW, ROW.replace("1000", "-999")).rows) == 2


def test_horizons_and_offsets_select_rows(read):
    table = [f"Horizon,{HEADING}", f"Sea bed,{ROW}", f"H2,{ROW}", "H2,7,0,0,900,0,3"]
    assert read(*table, horizon="H2").rows.tolist() == [1, 2]
    assert read(*table, horizon="H2,Sea bed").rows.tolist() == [0, 1, 2]
    assert within_offset(read(*table, horizon="H2"), 500).rows.tolist() == [1]
    assert len(read(*table[:2]).rows) == 1
    with pytest.raises(InputError, match="'Sea bed', 'H2'; take one with horizon="):
        read(*table)
    with pytest.raises(InputError, match="choose from 'Sea bed', 'H2'"):
        read(*table, horizon="H3")


def test_shots_are_numbered_by_the_first_column_that_can(read):
    assert shot_numbers(read(f"ffid,ep,{HEADING}", f"101,5,{ROW}")).tolist() == [101]
    with pytest.warns(SlantwaveWarning, match="not every shot"):
        assert shot_numbers(read(f"shot,{HEADING}", f"S-1,{ROW}")) is None


@given(st.floats(-180, 180), st.floats(-89, 89), st.floats(0, 6.3))
def test_projected_lengths_are_those_on_the_ellipsoid(read, lon, lat, azimuth):
    # The radii of curvature of WGS 84, across the meridian and along it.
    squeeze = 1 - 0.00669438 * np.sin(np.radians(lat)) ** 2
    across, along = 6378137 / squeeze**0.5, 6378137 * (1 - 0.00669438) / squeeze**1.5
    east = np.degrees(100 * np.sin(azimuth) / (across * np.cos(np.radians(lat))))
    north = np.degrees(100 * np.cos(azimuth) / along)
    row = f"1,{lon + 1e-6},{lat},{(lon + 1e-6 + east + 180) % 360 - 180},{lat + north + 1e-9},2"
    picks = read("line,slon,slat,Receiver longitude (deg),rec_lat,t", row)
    _, sx, sy, rx, ry, _ = rows(picks)[0]
    assert np.hypot(rx - sx, ry - sy) == pytest.approx(100, abs=0.11 if abs(lat) < 80 else 0.7)
    assert picks.unit == "m"


def test_the_central_meridian_of_a_zone_is_500_km_east(read):
    for heading, unit in ("lon,lat,t,sz", ""), ("x,y,t,sz", "degrees"), ("x (°),y,t,sz (m)", ""):
        picks = read(heading, "3,0,2,5", unit=unit)
        assert rows(picks)[0][1:3] == pytest.approx([5e5, 0], abs=1e-6)
        assert picks.keys["crs"] == "EPSG:32631"
    assert rows(read("lon,lat,t", "3,0,2", crs="EPSG:32731"))[0][2] == pytest.approx(1e7)


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        (["line,sx (m),sy,rx (kft),ry,t", ROW], {}, "kft and m"),
        (["line,sx (yd),sy,rx,ry,t", ROW], {}, "sx is in 'yd'"),
        ([HEADING, ",m,m,m,chain,s", ROW], {}, "ry is in 'chain'"),
        ([f"{HEADING},rz (fathoms)", f"{ROW},9"], {}, "rz is in 'fathoms'"),
        (["x (deg),y (m),t", "3,0,2"], {}, "deg and m"),
        (["line,sx,sy,x,y,t", ROW], {}, "no whole source and receiver"),
        (["line,x,y,owt", "1,0,0,1"], {}, "lack t"),
        (["1,0,0,500,0,2250"], {}, "milliseconds"),
        (["1,0,0,40"], {}, "milliseconds"),
        (["1,121.9,24.1,121.92,24.1,4.5"], {}, "unit=deg"),
        (["1,121.9,24.1,4.5", "1,121.92,24.1,4.5"], {}, "unit=deg"),
        (["lat,lon,t", "121.9,24.1,4.5"], {}, "exchanged"),
        (["lon,lat,t", "3,60,2"], {"crs": "EPSG:3857"}, "multiplies lengths"),
        (["lon,lat,t", "3,60,2"], {"crs": "EPSG:4326"}, "no projection"),
        (["lon,lat,t,sz (ft)", "3,60,2,9"], {}, "projected to m"),
        ([ROW], {"tunit": "min"}, "choose from s, ms, us, ns"),
        ([f"{HEADING} (s)", ROW], {"tunit": "ms"}, "the picks say s"),
        ([f"{HEADING},rz", f"{ROW},9"], {"rz": 10}, "has it too"),
        ([f"{HEADING},scalco", f"{ROW},3"], {}, "no scalar"),
        ([ROW], {"horizon": "A"}, "no column"),
        ([f"1,0,0,-2.{k}" for k in range(9)], {}, "negative"),
        (["1,0,0,0"], {}, "every row"),
    ],
)
def test_what_has_no_sure_reading_is_refused(lines, options, cause, read):
    with pytest.raises(InputError, match=f"{cause}.*; |; .*{cause}"):
        read(*lines, **options)

"""Any survey and model, in any format and style of header, gives one image through any route."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, Traces, psccp
from slantwave.rsf import Cube
from slantwave.surveys import MapSurvey
from tests.recordings.files import T, listed, segy, su, table

GRID = {"nz": 20, "dz": 10, "oz": 300, "nx": 7, "ox": -150, "dx": 50}
DEPTHS = Axis(21, 0, 25, "Depth", "m")
FORMATS = ["ieee", "ibm", "weighted", "little", "su", "shots", "rsf"]
PLACES = ["standard", "moved", "scalar", "midpoints", "table"]
LEVELS = ["elevations", "depths", "datum"]
STARTS = ["delrt", "scaled", "ot", "statics"]
CODES = ["standard", "own", "order"]
MODELS = ["rsf", "sgy", "las", "csv"]


class Line:
    """Nodes on a line at any heading, each turned its own way, and noise for their echoes."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        shots, nodes = (5.0 * np.sort(rng.choice(np.r_[-70:71], n, replace=False)) for n in (5, 4))
        sx, gx = (each.ravel() for each in np.meshgrid(shots + 1, nodes + 3, indexing="ij"))
        # Each heading's sine and cosine are whole tenths, so that every header holds them exactly.
        east, north = [(1, 0), (0.6, 0.8), (0.8, -0.6), (0, 1)][seed % 4]
        self.azimuth, self.offset = np.degrees(np.arctan2(east, north)), gx - sx
        self.map = np.c_[east * sx, north * sx, east * gx, north * gx] + [5e5, 67e5] * 2
        self.sz, self.gz = rng.integers(1, 9), np.tile(rng.integers(40, 120, 4), 5)
        self.start = np.repeat(8 * rng.integers(-10, 3, 5), 4)
        self.orient = np.tile(rng.integers(0, 360, 4), 5)
        self.radial = np.float32(rng.standard_normal((sx.size, T.n)))
        self.radial[:, :30] = 0  # what a window takes off
        self.vp = 1800 + np.cumsum(rng.integers(0, 60, DEPTHS.n))

    def image(self):
        """From arrays alone, with no file and no header."""
        place = {"azimuth": self.azimuth, "east": 5e5, "north": 67e5}
        survey = MapSurvey(self.map, **place, delay=self.start / 1000, sz=self.sz, gz=self.gz)
        models = {"vp": Field(self.vp, DEPTHS), "vs": Field(self.vp / 2, DEPTHS)}
        return psccp(Traces(self.radial, T, survey), **models, **GRID).data

    def components(self):
        turn = np.radians(self.azimuth - self.orient)[:, None]
        inline = self.radial * np.sign(self.offset)[:, None]
        return np.stack([self.radial[::-1], inline * np.cos(turn), inline * np.sin(turn)], axis=1)

    def places(self, style, folder):
        stored = dict(zip(("sx", "sy", "gx", "gy"), 10 * self.map.T, strict=True))
        if style == "moved":
            moved = {"iline": stored.pop("gx"), "xline": stored.pop("gy"), "scalco": -10}
            return stored | moved, "", "gx:189,gy:193"
        if style == "midpoints":
            cdpx, cdpy = 50 * (self.map[:, :2] + self.map[:, 2:]).T
            return (
                {"cdpx": cdpx, "cdpy": cdpy, "offset": self.offset, "scalco": -100},
                "sort=cmp",
                "",
            )
        if style == "table":
            np.savetxt(folder / "at.csv", self.map.repeat(3, axis=0)[:, ::-1], "%.1f", ",")
            return {"sx": 7, "scalco": -100}, "head=at.csv columns=gy,gx,sy,sx", ""
        return (
            stored | {"scalco": -10 * (style != "scalar")},
            "scalco=-10" * (style == "scalar"),
            "",
        )

    def levels(self, style):
        if style == "datum":
            return {"selev": 700, "sdepth": self.sz, "gelev": 700 - self.gz}, "elev=y datum=700", ""
        sign, rule = (1, "gelev:-gelev") if style == "depths" else (-1, "")
        return {"sdepth": 100 * self.sz, "gelev": sign * 100 * self.gz, "scalel": -100}, "", rule

    def starts(self, style):
        return {
            "delrt": ({"delrt": self.start}, "", ""),
            "scaled": ({"delrt": 10 * self.start, "tscalar": -10}, "", ""),
            "ot": ({"delrt": self.start + 500}, f"ot={self.start[0] / 1000}", ""),
            "statics": ({"sstat": self.start - 7, "gstat": 7}, "statics=y", ""),
        }[style]

    def write_model(self, kind, sf):
        """The names of Vp and Vs."""
        both = {"vp": self.vp, "vs": self.vp / 2}
        if kind == "csv":
            rows = np.c_[DEPTHS.values, self.vp / 1000, self.vp / 2000]
            heading = "Depth (m),Vp (km/s),Vs (km/s)"
            np.savetxt(sf.folder / "v.csv", rows, "%.9g", ",", header=heading, comments="")
        elif kind == "las":
            heading = "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nDEPT.M :\nDT.US/F :\n"
            rows = np.c_[DEPTHS.values, 304800 / self.vp, 609600 / self.vp]
            heading += "DTS.US/F :\n~A"
            np.savetxt(sf.folder / "v.las", rows, "%.9g", header=heading, comments="")
        for name, values in both.items():
            sf.write(name, Cube(1.0 * values, [DEPTHS]))
            content = bytearray(segy(np.tile(values, (2, 1)), dt=25_000, cdpx=[0, 1]))
            content[3216:3218] = (25_000).to_bytes(2, "big")
            (sf.folder / f"{name}.sgy").write_bytes(content)
        return [f"{name}={name if kind in ('rsf', 'sgy') else 'v'}.{kind}" for name in both]


def write_traces(form, sf, data, words):
    """The parameters or the redirection that give these traces."""
    if form == "rsf":
        sf.write("traces", listed(data))
        sf.write("t", table(**words))
        return "head=t.rsf < traces.rsf"
    files = {
        "ieee": lambda: [segy(data, **words)],
        "ibm": lambda: [segy(data, code=1, **words)],
        "weighted": lambda: [segy(np.rint(data * 2**12), code=3, trwf=12, **words)],
        "little": lambda: [segy(data, "<", **words)],
        "su": lambda: [su(data, "<", **words)],
        "shots": lambda: [
            su(data[rows], **{word: values[rows] for word, values in words.items()})
            for rows in np.arange(len(data)).reshape(5, -1)
        ],
    }[form]()
    for old in sf.folder.glob("part*"):
        old.unlink()
    for number, content in enumerate(files, 8):
        (sf.folder / f"part{number}").write_bytes(content)
    return "segy='part*'"


def through_files(sf, window, seed, form, place, level, start, codes, model):
    line = Line(seed)
    place = "standard" if (form, place) == ("rsf", "table") else place  # each is a head=
    start = "statics" if (form, start) == ("rsf", "ot") else start  # RSF has its own first time
    styles = line.places(place, sf.folder), line.levels(level), line.starts(start)
    count, words = len(line.offset), {}
    for stored, _, _ in styles:
        words |= {word: np.broadcast_to(x, count).repeat(3) for word, x in stored.items()}
    trid, naming = {
        "standard": ([12, 14, 13], ""),
        "own": ([15, 16, 17], "components=z:15,h1:16,h2:17"),
        "order": ([1, 1, 1], "components=z,h1,h2"),
    }[codes]
    words["trid"] = np.tile(trid, count)
    source = write_traces(form, sf, line.components().reshape(-1, T.n), words)
    angles = np.c_[line.map[:4, 2:], line.orient[:4]]
    np.savetxt(sf.folder / "o.csv", angles, "%.1f", ",", header="gx,gy,orient", comments="")
    rules = ",".join(rule for _, _, rule in styles if rule)
    options = " ".join([*(more for _, more, _ in styles), naming, f"words={rules}"])
    sf.check(f"sfpsrotate orient=o.csv tfile=head.rsf {options} {source} > radial.rsf")
    assert not sf.messages

    window(sf)
    grid = " ".join(f"{key}={value}" for key, value in GRID.items())
    placed = f"azimuth={line.azimuth} east=500000 north=6700000"
    models = " ".join(line.write_model(model, sf))
    sf.check(f"sfpsccp < late.rsf head=head.rsf elev=y {models} {grid} {placed} > image.rsf")
    assert not [message for message in sf.messages if "warning" in message]
    expected = line.image()
    # Whole numbers are rounded to 2**-13, and an image's sample sums several.
    np.testing.assert_allclose(sf.read("image").data, expected, atol=2e-3)
    assert np.abs(expected).max() > 0.5


def windowed_here(sf):
    radial = sf.read("radial")
    t, *rest = radial.axes
    sf.write("late", Cube(radial.data[:, 20:], [t.window(20, t.n - 20), *rest], radial.keys))


def windowed_by_stock_programs(sf):
    sf.check("sfpad < radial.rsf beg1=7 | sfwindow f1=27 > late.rsf")


each_style = given(
    st.integers(0, 999),
    *map(st.sampled_from, (FORMATS, PLACES, LEVELS, STARTS, CODES, MODELS)),
)


def test_every_style_gives_one_image(sf):
    @settings(max_examples=25)
    @each_style
    def check(seed, form, place, level, start, codes, model):
        through_files(sf, windowed_here, seed, form, place, level, start, codes, model)

    check()


@pytest.mark.long
def test_every_style_gives_one_image_through_stock_windows(sf, madagascar):
    sf.in_process = True

    @settings(max_examples=150)
    @each_style
    def check(seed, form, place, level, start, codes, model):
        through_files(sf, windowed_by_stock_programs, seed, form, place, level, start, codes, model)

    check()

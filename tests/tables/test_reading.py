"""Every way of saving one table gives the same numbers, or a message that names the cause."""

import gzip
import io
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import InputError, SlantwaveWarning
from slantwave.tables import reading, text
from slantwave.tables.rows import Rows
from slantwave.tables.table import PICKS

PLAIN = """line,sx,sy,rx,ry,t
EW-12,512345.25,6123456.5,512445.25,6123456.5,2.0125
EW-12,512345.25,6123456.5,512545.25,6123456.5,2.25
Süd,-1.5,0,3,1e3,1.75
"""
ROWS = [
    ("EW-12", 512345.25, 6123456.5, 512445.25, 6123456.5, 2.0125),
    ("EW-12", 512345.25, 6123456.5, 512545.25, 6123456.5, 2.25),
    ("Süd", -1.5, 0, 3, 1000, 1.75),
]
HEADING, BODY = PLAIN.split("\n", 1)


def parse(content):
    data = content if isinstance(content, bytes) else content.encode()
    return reading.parse_table(io.BufferedReader(io.BytesIO(data)), PICKS)


def rows_of(content):
    table = parse(content)
    return [(table.names[line], *rest) for line, *rest in table.values.tolist()]


def each_row(change, content=PLAIN):
    return "".join(change(line.split(",")) + "\n" for line in content.splitlines())


FORMS = {
    "plain": PLAIN,
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "aligned": each_row(lambda cells: "".join(f"{cell:>14}" for cell in cells)),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "decimal commas between blanks": PLAIN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": each_row(lambda c: '"' + '","'.join(c).replace(".", ",") + '"'),
    "thousands": PLAIN.replace("6123456.5", '"6,123,456.5"'),
    "continental thousands": PLAIN.replace(",", ";").replace(".", ",").replace("6123", "6.123."),
    "thin spaces": PLAIN.replace("6123", "6\u202f123\u202f"),
    "Fortran and typographic signs": PLAIN.replace("1e3", "1.0D+03").replace("-1.5", "−1.5"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.rstrip(),
    "control-Z": PLAIN + "\x1a",
    **{code: PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")},
    "big-endian": ("\ufeff" + PLAIN).encode("utf-16-be"),
    "decomposed accents": PLAIN.replace("ü", "u\u0308"),
    "titles": "Cruise 7, leg 2\nsep=,\n\n" + PLAIN,
    "comments": "# seabed\n"
    + PLAIN.replace("Süd", "% EW-12,1,2,3,4,5\nSüd").replace("2.25", "2.25 # ?"),
    "blank rows": PLAIN.replace("\n", "\n\n,,,,,\n  \n"),
    "trailing delimiters": PLAIN.replace("\n", ",,\n"),
    "any order and case": each_row(lambda cells: ",".join(cells[::-1])).replace("sx", "SX"),
    "further columns": each_row(lambda cells: ",".join(['"a, ""b""\nc"', *cells, "7"]), BODY).join(
        [f"note,{HEADING},ffid\n", ""]
    ),
    "other names": "Line name,Source X (m),Source Y [m],GX,rec_northing_m,TWT (s)\n" + BODY,
    "units between blanks": "line sx (m) sy (m) rx (m) ry (m) t (s)\n" + BODY.replace(",", " "),
    "headings in a comment": "# line sx sy rx ry t\n" + BODY,
    "a rule under the headings": f"{HEADING}\n-----------\n{BODY}",
    "no headings": BODY,
    "a title and no headings": "Seabed picks\n" + BODY.replace(",", " "),
    "joined files": PLAIN.replace("Süd", f"\ufeff{HEADING}\nSüd"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form_gives_the_same_rows(form):
    assert rows_of(FORMS[form]) == ROWS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADING, "no row"),
        (PLAIN.replace("ry", "depth"), "lack ry"),
        ("a,b,c,d,e,f\n" + BODY, "no line names the columns"),
        ("1,0,0,x,0,2\n" + BODY, "line 1 has 'x' for rx"),
        (PLAIN.replace(",t", ",t,twt"), "both 't' and 'twt'"),
        ("line,slon,slat,rlon,rlat,t\n" + BODY, "longitudes"),
        (PLAIN.replace("sx", "sx (deg)"), "longitudes"),
        (PLAIN.replace("sx", "sx (km)").replace("sy", "sy (m)"), "km and m"),
        (PLAIN.replace(",t", ",t (samples)"), "'samples'"),
        (PLAIN.replace("-1.5", "about 2"), "line 4 has 'about 2' for sx"),
        (PLAIN.replace("-1.5", "nan"), "line 4 has 'nan' for sx"),
        (PLAIN.replace("1.75", "1e999"), "line 4 has '1e999' for t"),
        (PLAIN.replace("1.75", "1,75"), "line 4 has 7 cells"),
        (PLAIN.replace(",1.75", ""), "line 4 has 5 cells"),
        (PLAIN.replace("Süd", ""), "line 4 names no survey line"),
        (PLAIN.replace("Süd", '"Süd'), "line 4 has a quote"),
        (PLAIN.replace(",", ";").replace("1.75", "1,75"), "one decimal mark"),
        ("line\tsx\tsy\trx\try\tt\n1\t1,250\t0\t1,500\t0\t2\n", "thousands separator"),
        ("line;sx;sy;rx;ry;t\n1;1.250;0;1.500;0;2\n", "thousands separator"),
        (b"PK\x03\x04\x14\x00", "spreadsheet"),
        (gzip.compress(PLAIN.encode(), mtime=0), "compressed"),
        (np.arange(99.0).tobytes(), "not a text table"),
    ],
)
def test_what_has_no_sure_reading_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=f"{cause}.*; |; .*{cause}"):
        parse(content)


def test_three_decimals_after_a_comma_are_decimals_where_thousands_go_unmarked():
    assert rows_of("line sx sy rx ry t\n1 1250 0 1500 0 2,125\n")[0][-1] == 2.125


@pytest.mark.parametrize("blank", ["", "NaN", "#N/A", "-"])
def test_a_trace_with_no_pick_is_left_out_and_counted(blank):
    with pytest.warns(SlantwaveWarning, match="1 of 3"):
        assert rows_of(PLAIN.replace("2.25", blank)) == [ROWS[0], ROWS[2]]


def test_a_row_of_totals_is_no_pick_but_a_line_may_be_called_total():
    with pytest.warns(SlantwaveWarning, match="summary"):
        assert rows_of(PLAIN + "Total,1,2,3,4,5\n") == ROWS
    assert len(rows_of(PLAIN + 2 * "Total,1,2,3,4,5\n")) == 5


@pytest.mark.parametrize(
    ("names", "numbers"),
    [(["12", "-3", "007"], [12, -3, 7]), (["7", "007"], [2, 1]), (["1.10", "1.1"], [2, 1])],
)
def test_lines_keep_their_numbers_unless_that_would_merge_them(names, numbers):
    table = parse(HEADING + "".join(f"\n{name},0,0,1,0,2" for name in names))
    assert table.values[:, 0].tolist() == numbers
    assert [table.names[number] for number in numbers] == names


def test_a_name_in_a_legacy_code_page_keeps_its_bytes():
    name = parse(PLAIN.encode("cp1252")).names[2]
    assert name.encode("utf-8", "surrogateescape") == "Süd".encode("cp1252")


@pytest.mark.parametrize("form", ["plain", "comments", "decimal commas", "further columns"])
def test_where_the_blocks_end_does_not_matter(form, monkeypatch):
    for size in range(60, 160, 7):
        monkeypatch.setattr(text, "_BLOCK", size)
        assert rows_of(FORMS[form]) == ROWS


def test_a_fault_deep_in_a_long_file_is_placed_by_its_line(monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 1000)
    with pytest.raises(InputError, match="line 902 has '2o'"):
        parse(HEADING + "\n" + 300 * BODY + "1,0,0,0,0,2o\n" + BODY)


@given(
    st.lists(
        st.tuples(
            st.text('ab7-.,;"é ', min_size=1).map(lambda name: " ".join(f"L{name}".split())),
            *5 * [st.floats(-1e7, 1e7)],
        ),
        min_size=1,
    ),
    st.permutations(range(6)),
    st.sampled_from([",", ";", "\t", "  "]),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_no_digit_and_no_name_is_lost(rows, order, delimiter, mark, encoding):
    def cell(value):
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"'
        digits = f"{value:.17e}".replace(".", mark)
        return f'"{digits}"' if mark == delimiter else digits

    lines = [delimiter.join(cell(row[k]) for k in order) for row in [PICKS, *rows]]
    table = parse("\n".join(lines).encode(encoding))
    assert [(table.names[line], *rest) for line, *rest in table.values.tolist()] == rows


TOKENS = [
    *',;|\t "#%-+.e_\n\x0b\x1c\xa0',
    "1",
    "25",
    "000",
    "A",
    "nan",
    "inf",
    "0x1",
    '""',
    HEADING,
]


@settings(max_examples=600)
@given(
    st.sampled_from([",", ";", "\t", " "]),
    st.lists(st.tuples(st.integers(0, 60), st.integers(0, 2), st.sampled_from(TOKENS)), max_size=4),
)
def test_a_damaged_table_reads_alike_by_both_parsers_or_is_refused(delimiter, edits):
    content = '"A",1,2.5,3,4,5\nB,1,2,3,4,5.5\n"C",6,7,8,9,1\n'.replace(",", delimiter)
    for place, length, token in edits:
        content = content[:place] + token + content[place + length :]
    content = HEADING.replace(",", delimiter) + "\n" + content

    def outcome():
        try:
            table = parse(content)
        except InputError as error:
            return str(error)
        assert np.isfinite(table.values).all()
        return table.values.tolist(), table.names

    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        warnings.simplefilter("ignore", SlantwaveWarning)
        quick = outcome()
        patch.setattr(Rows, "_at_once", lambda *_: None)
        assert outcome() == quick


@given(st.binary(max_size=200), st.integers(0, len(PLAIN)))
def test_any_bytes_give_a_table_or_one_line(noise, place):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SlantwaveWarning)
        try:
            result = parse(PLAIN.encode()[:place] + noise).values
        except InputError as error:
            result = str(error)
    if isinstance(result, str):
        assert "; " in result
        assert "\n" not in result
    else:
        assert result.shape[1] == 6
        assert np.isfinite(result).all()


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!"])
def test_a_failed_cell_at_the_start_of_a_row_is_no_comment(cell):
    with pytest.raises(InputError, match="line 3 names no survey line"):
        parse(f"line,sx,sy,rx,ry,t\nA,0,0,1,0,1\n{cell},0,0,2,0,1\n")


@pytest.mark.parametrize("row", ["A,0,0,2,0,1", "A,0,0,2,0,1 # a remark, read one row at a time"])
def test_rows_know_their_place_in_the_file(row):
    table = parse(f"# title\nline,sx,sy,rx,ry,t\n{row}\n\n# gap\nB,0,0,1,0,1\n")
    assert table.rows.tolist() == [3, 6]

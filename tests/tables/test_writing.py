"""A CSV file is whole or absent, loses no digit, and holds names as text."""

import csv

import numpy as np
import pytest

from slantwave import InputError
from slantwave.tables.reading import read_table
from slantwave.tables.table import PICKS
from slantwave.tables.writing import CsvOutput

ROW = [512345.123456789, 6123456.987654321, 512445.1, 6123456.3, 2 / 3]


def written(path, names):
    output = CsvOutput(path, f"csv={path}")
    rows = np.array([[number, *ROW] for number in range(len(names))])
    output.write(PICKS, rows, dict(enumerate(names)))
    return output


def test_what_is_written_reads_back_exactly(tmp_path):
    names = ["EW-12", 'a "b", c', "#1", "007", "12", "Süd"]
    written(tmp_path / "a.csv", names).finish()
    table = read_table("picks", str(tmp_path / "a.csv"), PICKS)
    assert [table.names[number] for number in table.values[:, 0]] == names
    assert (table.values[:, 1:] == ROW).all()


@pytest.mark.parametrize("name", ["=1+2", "+A1", "-B2", "@SUM(A1)", " =1"])
def test_no_name_becomes_a_formula(name, tmp_path):
    written(tmp_path / "a.csv", [name]).finish()
    with (tmp_path / "a.csv").open() as file:
        assert next(csv.DictReader(file))["line"] == "'" + name


def test_an_earlier_file_lasts_until_the_table_is_whole(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("an earlier result")
    output = written(path, ["A"])
    assert path.read_text() == "an earlier result"
    output.abandon()
    assert {file: file.read_text() for file in tmp_path.iterdir()} == {path: "an earlier result"}


def test_a_failure_after_it_is_in_place_takes_it_back(tmp_path):
    output = written(tmp_path / "a.csv", ["A"])
    output.finish()
    output.abandon()
    assert not list(tmp_path.iterdir())


def test_a_link_still_leads_to_the_table(tmp_path):
    (tmp_path / "link.csv").symlink_to("a.csv")
    written(tmp_path / "link.csv", ["A"]).finish()
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "a.csv").read_text().startswith("line,sx")


def test_a_folder_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        written(tmp_path / "nowhere" / "a.csv", ["A"])

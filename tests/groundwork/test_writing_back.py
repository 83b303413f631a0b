import csv
from datetime import date, datetime

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from groundwork.errors import InputError
from groundwork.messages import sentences
from groundwork.source import Source
from groundwork.tables.reader import read_table
from groundwork.tables.writing_back import SUFFIXES, write_back
from tests.support.labelled import labelled_file
from tests.support.r import in_r

TEXT = (
    'ID,Long id,Note,Dose (mg),by\n007,12345678901234567890,"1,2",2.5,Zoë\n8,1,+47 555,10,'
    + "x" * 3000
    + "\n"
)
ROWS = list(csv.reader(TEXT.splitlines()))


def written(source, target):
    table = read_table(source if isinstance(source, Source) else Source.at(source))
    return sentences(write_back(table, {"value": pd.Series(0.25, index=table.rows.index)}, target))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_cell_comes_back_in_the_format_that_the_name_says(tmp_path, suffix):
    target = tmp_path / f"out{suffix.upper()}"
    notes = written(Source("in.csv", TEXT.encode()), target)
    assert read_table(Source.at(target)).rows.to_numpy().tolist() == [[*row, "0.25"] for row in ROWS[1:]]
    starts = {".csv": b"ID,L", ".tsv": b"ID\tL", ".xlsx": b"PK\x03\x04", ".dta": b"<sta", ".sav": b"$FL2"}
    assert target.read_bytes()[:4] == starts[suffix]
    assert len(notes) == (3 if suffix in (".dta", ".sav") else 0)  # the names that they cannot take


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"End its name in \.csv"):
        written(Source("in.csv", TEXT.encode()), tmp_path / "out.rds")


def test_only_what_could_run_is_escaped_and_only_numbers_lose_their_commas(tmp_path):
    notes = written(Source("in.csv", b"a;b;=c\n1,5;1,2;=A1\n-2;-;-cmd|x\n"), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "a,b,'=c,value",
        '1.5,"1,2",\'=A1,0.25',
        "-2,-,'-cmd|x,0.25",
    ]
    assert [note[:24] for note in notes] == ["The decimal commas in a ", "3 cells that a spreadshe"]
    written(Source("in.csv", b"a,b\n=A1,1\n"), tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


@pytest.fixture(params=["dta", "sav"])
def labelled(request, tmp_path):
    code = "a" if request.param == "dta" else 99
    declared = {"missing_user_values" if request.param == "dta" else "missing_ranges": {"age": [code]}}
    columns = {
        "arm": [2, 1],
        "vas": [100, 40],
        "age": [code, 30],
        "seen": [date(2026, 3, 4)] * 2,
        "code": ["1", "2"],
    }
    labels = {"arm": {1: "Drug", 2: "Placebo"}, "vas": {100: "Best"}, "age": {code: "Refused"}}
    return labelled_file(
        tmp_path / f"in.{request.param}", columns, labels, column_labels={"arm": "Allocation"}, **declared
    )


def test_labels_dates_and_missing_codes_are_kept(tmp_path, labelled):
    read = pyreadstat.read_dta if labelled.suffix == ".dta" else pyreadstat.read_sav
    target = labelled.with_stem("out")
    assert written(labelled, target) == []
    (before, was), (after, now) = (read(path, user_missing=True) for path in (labelled, target))
    assert after.drop(columns="value").to_dict("list") == before.to_dict("list")
    for kept in ("variable_value_labels", "missing_ranges", "missing_user_values"):
        assert getattr(now, kept) == getattr(was, kept)
    assert now.column_names_to_labels["arm"] == "Allocation"


@pytest.mark.slow
def test_other_formats_get_the_labels_too(tmp_path, labelled):
    other = tmp_path / ("out.sav" if labelled.suffix == ".dta" else "out.dta")
    for target in other, tmp_path / "out.csv", tmp_path / "out.xlsx":
        written(labelled, target)
    assert (tmp_path / "out.csv").read_text().splitlines()[2] == "Drug,40,30,2026-03-04,2,0.25"
    row = [cell.value for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active[3]]
    assert row == ["Drug", 40, 30, datetime.fromisoformat("2026-03-04"), "2", 0.25]
    by_haven = in_r(f"haven::as_factor(haven::read_{other.suffix[1:]}('{other}'))", pd.DataFrame({"x": [1]}))
    assert by_haven[["arm", "age"]].fillna(0).to_numpy().tolist() == [["Placebo", 0], ["Drug", 30]]

import io

import openpyxl
import pytest
import xlsxwriter

from groundwork.messages import sentences
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.dates import as_date, what_comes_first
from groundwork.tables.reader import read_table
from tests.support.labelled import encoded, labelled_file


def cells_of(content, name="data.csv", **options):
    return Cells(read_table(Source(name, content), **options))


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_labels_are_read_where_they_say_more_than_their_codes(tmp_path, suffix):
    doses, dose_labels = encoded(["10", "5", "20"])
    columns = {"sex": [2, 1, 3], "vas": [0, 55, 999], "dose": doses, "smokes": [1, 2, 2], "flag": [0, 1, 1]}
    labels = {
        "sex": {1: "Male", 2: "Female"},
        "vas": {0: "Worst", 100: "Best", 999: "Refused"},
        "dose": dose_labels,
        "smokes": {1: "Yes", 2: "No"},
        "flag": {0: "Kept", 1: "Marked"},
    }
    cells = Cells(read_table(Source.at(labelled_file(tmp_path / f"a.{suffix}", columns, labels))))
    assert cells.codes("sex").tolist() == ["Female", "Male", "3"]
    assert cells.numbers("vas").fillna(-1).tolist() == [0, 55, -1]
    assert cells.numbers("dose").tolist() == [10, 5, 20]
    assert cells.yes_no("smokes").tolist() == [True, False, False]
    assert cells.yes_no("flag").tolist() == [False, True, True]
    assert cells.problems == []


def test_labels_that_partly_contradict_their_codes_are_refused(tmp_path):
    path = labelled_file(tmp_path / "a.dta", {"flag": [0, 1]}, {"flag": {0: "Yes, marked", 1: "No"}})
    cells = Cells(read_table(Source.at(path)))
    cells.yes_no("flag")
    assert "row 1, column flag: 'Yes, marked' is not one of" in str(cells.problems[0])


@pytest.mark.parametrize(
    ("ids", "is_rounded"),
    [
        ("1.23457E+17", True),
        ("1,23457E+11", True),
        ("1.23E+04", True),
        ("1.23456789012346e+17", True),
        ("123456789012345000\n223456789012346000", True),
        ("123456789012345000\n123456789012345001", False),
        ("1e+05\n1.2e+07\n1.2345E+04\n1E5", False),
    ],
)
def test_rounded_ids_in_text(ids, is_rounded):
    cells = cells_of(("id;x\n" + "".join(f"{own};1\n" for own in ids.split())).encode())
    cells.codes("id")
    assert ["has been rounded" in str(problem) for problem in cells.problems] == [True] * is_rounded * len(
        ids.split()
    )


def test_ids_that_a_binary_format_has_rounded(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["id"], [123456789012345], [123456789012345678], ["123456789012345678"]):
        book.active.append(row)
    book.save(saved)
    cells = cells_of(saved.getvalue())
    assert cells.codes("id").tolist() == ["123456789012345", "", "123456789012345678"]
    assert "row 3, column id" in str(cells.problems[0])


def test_a_formula_needs_its_result():
    by_openpyxl, by_xlsxwriter, book = io.BytesIO(), io.BytesIO(), openpyxl.Workbook()
    for row in (["x", "twice"], [1, "=A2*2"]):
        book.active.append(row)
    book.save(by_openpyxl)
    with xlsxwriter.Workbook(by_xlsxwriter) as other:
        sheet = other.add_worksheet()
        sheet.write_row(0, 0, ["x", "twice"])
        sheet.write_row(1, 0, [1, "=A2*2"])  # it stores 0
        sheet.write_formula(2, 1, "=2+2", value=4)
    for saved in by_openpyxl, by_xlsxwriter:
        cells = cells_of(saved.getvalue())
        assert (cells.numbers("x").iloc[0], cells.problems) == (1, [])
        numbers = cells.numbers("twice")
        (problem,) = cells.problems
        assert "row 2, column twice: '=…' is a formula with no stored result" in str(problem)
    assert numbers.iloc[-1] == 4


def test_what_is_ignored_is_said():
    assert sentences(cells_of(b",a,,b\n1,2,,3\n", sheet="Two").table.notes) == [
        "Column 1 of data.csv has no heading, and was left out.",
        "The sheet 'Two' was ignored, as data.csv is not a workbook.",
    ]


def test_dates():
    ways = ["2026-03-04", "2026/3/4 09:30", "04mar2026", "4 March 2026", "04-Mar-26", "4.3.2026"]
    assert {str(as_date(way, "day")) for way in ways} == {str(as_date("3/4/26", "month"))} == {"2026-03-04"}
    columns = (["1/2/2026", "13/2/2026"], ["2/13/2026"], ["1/2/2026"], ["13/2/2026", "2/13/2026"])
    assert list(map(what_comes_first, columns)) == ["day", "month", "", ""]
    for cell, message in (("1/2/2026", "day or its month first"), ("2026-02-30", "not a date")):
        with pytest.raises(ValueError, match=message):
            as_date(cell)

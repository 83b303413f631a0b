import io
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables import grid
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table
from groundwork.tables.writer import write_csv

CLEAN = "name,state,value\nBjørn,12345,0.5\nZoë,55555,-0.05\n"
SAVED_AS = {
    "utf-8": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("windows-1252"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "declared separator": ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "letter case": CLEAN.replace("name,state,value", "Name,STATE,Value").encode(),
    "stray spaces": CLEAN.replace(",", " , ").encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n").encode(),
    "title": ("Wave 2, final\n\n" + CLEAN).encode(),
    "trailing separators": CLEAN.replace("\n", ",,\n").encode(),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "states as floats": CLEAN.replace("12345", "12345.0").encode(),
    "states with exponents": CLEAN.replace("12345", "1.2345E+04").encode(),
    "full-width states": CLEAN.replace("12345", "１２３４５").encode(),
    "true minus": CLEAN.replace("-", "−").encode(),
}
EXPECTED = [["Bjørn", "Zoë"], ["12345", "55555"], [0.5, -0.05]]


def columns(content, name="data.csv", **options):
    cells = Cells(read_table(Source(name, content, **options), expected=["state"]))
    read = [cells.text("name").tolist(), cells.codes("state").tolist(), cells.numbers("value").tolist()]
    if cells.problems:
        raise InputError(*cells.problems)
    return read


@pytest.mark.parametrize("way", SAVED_AS)
def test_text_as_people_save_it(way):
    assert columns(SAVED_AS[way]) == EXPECTED


@pytest.mark.parametrize("suffix", ["xlsx", "dta", "sav"])
def test_binary_formats(tmp_path, suffix):
    frame, path = (
        pd.read_csv(io.StringIO(CLEAN), dtype={"name": object, "state": float}),
        tmp_path / f"data.{suffix}",
    )
    if suffix == "xlsx":
        frame.to_excel(path, index=False, startrow=2, startcol=1)
    else:
        getattr(pyreadstat, f"write_{suffix}")(frame, path)
    assert columns(path.read_bytes(), path.name) == EXPECTED


def test_another_code_page_needs_naming():
    content = CLEAN.replace("Bjørn", "محمد").replace("Zoë", "Zoe").encode("windows-1256")
    with pytest.raises(InputError, match=r"line 2.*name its encoding"):
        columns(content)
    assert columns(content, encoding="windows-1256")[0] == ["محمد", "Zoe"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"name,state,value\nA,12345,0,5\n", "row 2: it has more cells"),
        (b"name,state,value\n" + b"A,12345,1\n" * 300 + b"A,1,2,3,4,5\n", "row 302: it has more cells"),
        (b'name,state,value\n"A,12345,1\n', "row 2: a quotation mark"),
        (b"state,State\n1,2\n", "two columns are named 'state'"),
        (b"name,state,value\n\nA,12345,high\n", "row 3, column value: 'high' is not a number"),
        (b'name,state,value\nA,1,0.5\nB,1,"1,234"\n', "row 3.*thousands separator"),
        ("name,state,value\nZoë,1,1\n".encode() + b"Zo\xeb,1,1\n", "line 3: this is not utf-8"),
        (b"name,state,value\nA,#REF!,1\n", "row 2, column state.*error value"),
        (b'name,state,value\nA,1,950\nB,1,"1,850"\n', "row 3.*thousands separator"),
        (b"PK\x03\x04 not really", "cannot be read as an Excel workbook"),
    ],
    ids=range(11),
)
def test_a_broken_file_gets_its_cause_and_place(content, message):
    with pytest.raises(InputError, match=message):
        columns(content)


def test_a_workbook_with_several_sheets_is_ambiguous():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["state"])
    book.create_sheet("Wave 2").append(["name", "value"])
    book.save(saved)
    with pytest.raises(InputError, match="Sheet, Wave 2"):
        read_table(Source("a.xlsx", saved.getvalue()))
    assert read_table(Source("a.xlsx", saved.getvalue()), sheet="wave 2").has("value")
    assert read_table(Source("a.xlsx", saved.getvalue()), expected=["name", "value"]).has("value")


def test_a_workbook_is_refused_by_its_unpacked_size():
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("sheet.xml", "w") as sheet,
    ):
        for _ in range(301):
            sheet.write(bytes(1_000_000))
    with pytest.raises(InputError, match=r"unpacked, holds 301\.0 MB; the limit is 300 MB"):
        columns(packed.getvalue())


def test_limits_on_size(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(501_000_000)
    with pytest.raises(InputError, match="the limit is 500 MB"):
        Source.at(tmp_path / "big.csv")
    with pytest.raises(InputError, match="The limits are"):
        columns(b"a,b\n" * (grid.MOST_ROWS + 1))


@given(
    st.lists(
        st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")) | st.text("=+-@'NA.1"),
        min_size=1,
    )
)
def test_written_text_is_never_a_formula_and_reads_back(texts):
    texts, written = [text.strip() for text in texts], io.StringIO()
    write_csv(pd.DataFrame({"value": -0.5, "state": "11111", "name": texts}), written)
    raw = pd.read_csv(io.StringIO(written.getvalue()), dtype=str, na_filter=False)
    assert set(raw["value"]) == {"-0.5"}
    assert not any(cell.startswith(tuple("=+-@")) for cell in raw["name"])
    assert columns(written.getvalue().encode())[0] == texts


@given(st.binary(max_size=300) | st.text(',;"\n\r\t ab1', max_size=60).map(str.encode))
def test_any_bytes_give_a_table_or_a_message(content):
    try:
        outcome = read_table(Source("data.csv", content)).name
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("data.csv")

"""Turn CSV, TSV, XLSX, Stata and SPSS files into a grid of text, indexed by row number."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from itertools import islice
from typing import Any

import openpyxl
import pandas as pd
import pyreadstat
from openpyxl.utils.escape import unescape

from groundwork.errors import InputError
from groundwork.source import LARGEST_FILE, MEGABYTE, Source, refuse_if_larger

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 80_000_000
LARGEST_UNPACKED_WORKBOOK = 300 * MEGABYTE
SEPARATORS = (",", ";", "\t", "|")


def read_grid(source: Source, sheet: str, is_expected: Callable[[str], bool]) -> pd.DataFrame:
    refuse_if_larger(source.name, len(source.content), LARGEST_FILE)
    start = source.content[:12]
    if start.startswith(b"PK\x03\x04"):
        return _workbook(source, sheet, is_expected)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if start.startswith((b"$FL2", b"$FL3")):
        return _statistical(source, "SPSS")
    if start.startswith(b"<stata_dta>") or source.name.lower().endswith(".dta"):
        return _statistical(source, "Stata")
    return _delimited(source)


def _refuse_if_too_big(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} has {rows:,} rows and {columns:,} columns. The limits are {MOST_ROWS:,} rows, "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells."
        )


def _widths(text: str, separator: str) -> list[int]:
    rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
    return [len(row) for row in islice(rows, 200) if row]


def _separator(text: str) -> str:
    """The separator that gives the most rows one width. The header breaks the tie with decimal commas."""

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(width for width in _widths(text, separator) if width > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    return max(SEPARATORS, key=fit)


def _delimited(source: Source) -> pd.DataFrame:
    text = source.text()
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    # One spare column catches the rows that are longer than the header.
    width = max(_widths(text, separator), default=0) + 1
    _refuse_if_too_big(source.name, max(text.count("\n"), text.count("\r")), width - 1)
    try:
        grid = pd.read_csv(
            io.StringIO(text + "\n", newline=""),
            sep=separator,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        if long := re.search(r"fields in line (\d+)", str(error)):
            raise InputError(f"{source.name}, row {long[1]}: it has more cells than the header.") from None
        if unclosed := re.search(r"starting at row (\d+)", str(error)):
            row = int(unclosed[1]) + 1
            raise InputError(f"{source.name}, row {row}: a quotation mark is never closed.") from None
        raise InputError(f"{source.name} is empty, or is not a table.") from None
    return grid.set_axis(range(1, len(grid) + 1))


def _as_text(cell: Any) -> str:
    if cell is None or cell is pd.NaT or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return cell.isoformat() if isinstance(cell, datetime) else str(cell).replace("\0", "")


def _grid(rows: list[list[str]], first_row: int) -> pd.DataFrame:
    width = max(map(len, rows), default=0)
    padded = [row + [""] * (width - len(row)) for row in rows]
    return pd.DataFrame(padded, index=range(first_row, first_row + len(rows)), dtype=object)


def _workbook(source: Source, sheet: str, is_expected: Callable[[str], bool]) -> pd.DataFrame:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        refuse_if_larger(f"{source.name}, unpacked,", unpacked, LARGEST_UNPACKED_WORKBOOK)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
            chosen = _sheet(source.name, book, sheet, is_expected)
            chosen.reset_dimensions()  # some programs state them wrongly
            rows: list[list[str]] = []
            width = 0
            for row in chosen.iter_rows(values_only=True):
                cells = [unescape(_as_text(cell)).replace("\0", "") for cell in row]
                while cells and not cells[-1]:
                    cells.pop()
                rows.append(cells)
                width = max(width, len(cells))
                _refuse_if_too_big(source.name, len(rows), width)
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in many ways, all with one remedy
        raise InputError(f"{source.name} cannot be read as an Excel workbook. Save it again.") from None
    return _grid(rows, first_row=1)


def _sheet(name: str, book: Any, wanted: str, is_expected: Callable[[str], bool]) -> Any:
    """The one that is named, or the only one with the expected columns, or the only one in use."""
    sheets = {sheet.title.strip().lower(): sheet for sheet in book.worksheets}
    if wanted.lower() in sheets:
        return sheets[wanted.lower()]
    tops = {s: list(s.iter_rows(max_row=50, max_col=MOST_COLUMNS, values_only=True)) for s in sheets.values()}
    filled = [sheet for sheet, rows in tops.items() if any(map(any, rows))]
    fitting = [s for s in filled if any(sum(is_expected(str(c)) for c in row if c) > 1 for row in tops[s])]
    filled = fitting or filled
    if wanted or len(filled) > 1:
        titles = ", ".join(sheet.title for sheet in book.worksheets)
        raise InputError(f"{name} has the sheets {titles}. Name the one to read, or save it on its own.")
    return filled[0] if filled else book.worksheets[0]


def _statistical(source: Source, program: str) -> pd.DataFrame:
    read: Any = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    try:
        _, about = read(io.BytesIO(source.content), metadataonly=True)
        _refuse_if_too_big(source.name, about.number_rows or 0, about.number_columns)
        most_rows = min(MOST_ROWS, MOST_CELLS // max(about.number_columns, 1))
        frame, _ = read(io.BytesIO(source.content), row_limit=most_rows + 1, encoding=source.encoding or None)
        _refuse_if_too_big(source.name, *frame.shape)
    except InputError:
        raise
    except Exception as error:  # as for a workbook
        raise InputError(f"{source.name} cannot be read as a {program} file: {error}") from None
    rows = [[_as_text(cell) for cell in row] for row in frame.astype(object).to_numpy()]
    # The names are row 0, so that row numbers are the observation numbers that these programs show.
    return _grid([list(frame.columns), *rows], first_row=0)

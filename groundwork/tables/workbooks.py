"""Read one sheet of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.utils.escape import unescape

from groundwork.apart.lanes import read_apart
from groundwork.errors import InputError
from groundwork.source import MEGABYTE, Source, refuse_if_larger
from groundwork.tables.grid import MOST_COLUMNS, UNCALCULATED, Grid, Saved, as_text, refuse_if_too_big

LARGEST_UNPACKED_WORKBOOK = 300 * MEGABYTE
EXACT_BELOW = 10**15  # a spreadsheet keeps 15 digits
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


@contextmanager
def _opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with (
            zipfile.ZipFile(io.BytesIO(source.content)) as archive,
            warnings.catch_warnings(action="ignore"),  # about styles, which are not read
        ):
            unpacked = sum(entry.file_size for entry in archive.infolist())
            refuse_if_larger(f"{source.name}, unpacked,", unpacked, LARGEST_UNPACKED_WORKBOOK)
            yield archive
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook fails in many ways, all with one remedy
        raise InputError(f"{source.name} cannot be read as an Excel workbook. Save it again.") from None


def _book(source: Source, results: bool = True) -> Any:
    return openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=results)


def sheet_names(source: Source) -> list[str]:
    return read_apart(_sheet_names, source)


def _sheet_names(source: Source) -> list[str]:
    with _opened(source):
        return [title.strip().lower() for title in _book(source).sheetnames]


def read_workbook(source: Source, sheet: str, is_expected: Callable[[str], bool]) -> Grid:
    rows: list[list[Any]] = []
    width = 0
    with _opened(source) as archive:
        for row in _rows(source, archive, _sheet(source.name, _book(source), sheet, is_expected)):
            cells = [unescape(cell) if isinstance(cell, str) else cell for cell in row]
            while cells and cells[-1] in (None, ""):
                cells.pop()
            rows.append(cells)
            width = max(width, len(cells))
            refuse_if_too_big(source.name, len(rows), width)
    padded = [row + [None] * (width - len(row)) for row in rows]
    numbers = range(1, len(rows) + 1)
    typed = pd.DataFrame(padded, numbers, dtype=object)
    texts = pd.DataFrame(
        [[as_text(cell, EXACT_BELOW) for cell in row] for row in padded], numbers, dtype=object
    )
    return Grid(texts, {place: Saved(typed[place]) for place in typed})


def _rows(source: Source, archive: zipfile.ZipFile, sheet: Any) -> Iterator[Any]:
    """Formulas are looked at only where there are some, as that takes a second pass."""

    def holds(pattern: re.Pattern[bytes], part: str) -> bool:
        return any(pattern.search(archive.read(name)) for name in archive.namelist() if part in name)

    sheet.reset_dimensions()  # some programs state them wrongly
    if not holds(_FORMULA, "worksheets/"):
        yield from sheet.iter_rows(values_only=True)
        return
    # A program that cannot calculate stores nothing, or else 0 and a request to calculate on opening.
    unknown = (None, 0) if holds(_NEVER_CALCULATED, "workbook.xml") else (None,)
    as_typed = _book(source, results=False)[sheet.title]
    as_typed.reset_dimensions()
    for results, formulas in zip(sheet.iter_rows(), as_typed.iter_rows(), strict=True):
        yield [
            UNCALCULATED
            if formula.data_type == "f" and result.data_type != "str" and result.value in unknown
            else result.value
            for result, formula in zip(results, formulas, strict=True)
        ]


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

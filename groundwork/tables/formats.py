"""Tell a file's format, and read delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

import pandas as pd

from groundwork.errors import InputError
from groundwork.source import LARGEST_FILE, Source, refuse_if_larger
from groundwork.tables.grid import Grid, refuse_if_too_big
from groundwork.tables.statistical import read_statistical
from groundwork.tables.workbooks import read_workbook

SEPARATORS = (",", ";", "\t", "|")


def is_workbook(source: Source) -> bool:
    return source.content.startswith(b"PK\x03\x04")


def read_grid(source: Source, sheet: str, is_expected: Callable[[str], bool]) -> Grid:
    refuse_if_larger(source.name, len(source.content), LARGEST_FILE)
    start = source.content[:12]
    if is_workbook(source):
        return read_workbook(source, sheet, is_expected)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source.name} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if start.startswith((b"$FL2", b"$FL3")):
        return read_statistical(source, "SPSS")
    if start.startswith(b"<stata_dta>") or source.name.lower().endswith(".dta"):
        return read_statistical(source, "Stata")
    return _delimited(source)


def _widths(text: str, separator: str) -> list[int]:
    rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
    return [len(row) for row in islice(rows, 200) if row]


def _separator(text: str) -> str:
    """The separator that gives the most rows one width. The header breaks the tie with decimal commas."""

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(width for width in _widths(text, separator) if width > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    return max(SEPARATORS, key=fit)


def _delimited(source: Source) -> Grid:
    text = source.text()
    declared = re.match(r'"?sep=(.)"?(?=[\r\n])', text)
    if declared:
        separator = declared[1]
        text = text[declared.end() :]
    else:
        separator = _separator(text)
    # One spare column catches the rows that are longer than the header.
    width = max(_widths(text, separator), default=0) + 1
    refuse_if_too_big(source.name, max(text.count("\n"), text.count("\r")), width - 1)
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
        if "out of memory" in str(error):  # pandas has no other way to tell
            raise MemoryError from None
        long = re.search(r"fields in line (\d+)", str(error))
        if long:
            raise InputError(f"{source.name}, row {long[1]}: it has more cells than the header.") from None
        unclosed = re.search(r"starting at row (\d+)", str(error))
        if unclosed:
            row = int(unclosed[1]) + 1
            raise InputError(f"{source.name}, row {row}: a quotation mark is never closed.") from None
        raise InputError(f"{source.name} is empty, or is not a table.") from None
    return Grid(grid.set_axis(range(1, len(grid) + 1)), separator=separator)

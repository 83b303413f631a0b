"""Read a table's columns as numbers, codes, words and times, noting every problem by row and column."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from groundwork.errors import quoted
from groundwork.tables.reader import Table, column_key
from groundwork.tables.writer import MISSING_WORDS, THOUSANDS, unescaped

LISTED_PER_PROBLEM = 20
YES_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_WITH_EXPONENT = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+[0-9]{1,2}")
_DECIMAL = re.compile(r"[+−-]?[0-9]*([.,])[0-9]+")
_FULL_WIDTH = {0xFF01 + place: 0x21 + place for place in range(94)}
SPREADSHEET_ERRORS = frozenset({"#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"})
_WHOLE_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]0+")


def as_number(cell: str) -> float:
    plain = cell.replace(",", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(number := float(plain)):
        raise ValueError("is not a number")
    return number


def as_code(cell: str) -> str:
    """An id, a state or a label, without what a spreadsheet, R or a keyboard has done to it: 12.0, 1e+05, １２."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_FULL_WIDTH)
    if _WITH_EXPONENT.fullmatch(cell) and (number := Decimal(cell.replace(",", "."))) == int(number):
        return str(int(number))
    whole = _WHOLE_WITH_DECIMALS.fullmatch(cell)
    return whole[1] if whole else cell


def _as_moment(cell: str) -> datetime:
    try:
        moment = datetime.fromisoformat(cell.upper().removesuffix(" UTC").replace("/", "-"))
    except ValueError:
        raise ValueError("is not a time written year first, such as 2026-03-31 14:05") from None
    if not 1900 < moment.year < 2200:
        raise ValueError("is not a time between 1901 and 2199")
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _decimal_marks(cells: pd.DataFrame) -> set[str]:
    """The marks in numbers where they cannot be thousands separators."""
    distinct = (cell.strip() for cell in pd.unique(cells.to_numpy().ravel()))
    return {
        found[1] for cell in distinct if (found := _DECIMAL.fullmatch(cell)) and not THOUSANDS.fullmatch(cell)
    }


class Cells:
    """A column that the table lacks reads as all missing."""

    def __init__(self, table: Table, problems: list[str] | None = None) -> None:
        self.table = table
        self.problems = [] if problems is None else problems

    def complain(self, column: str, wrong: pd.Series, problem: str) -> None:
        """Note the problem for the rows where `wrong` is true."""
        rows = wrong.index[wrong.fillna(value=False).to_numpy(dtype=bool)]
        key = column_key(column)
        heading = self.table.headings.get(key, column)
        for row in rows[:LISTED_PER_PROBLEM]:
            cell = self.table.rows.at[row, key].strip() if self.table.has(key) else ""
            subject = quoted(cell) if cell else "it"
            self.problems.append(f"{self.table.name}, row {row}, column {heading}: {subject} {problem}.")
        if len(rows) > LISTED_PER_PROBLEM:
            more = len(rows) - LISTED_PER_PROBLEM
            self.problems.append(f"{self.table.name}, column {heading}: the same in {more:,} more rows.")

    def converted(self, column: str, convert: Callable[[str], Any], dtype: Any, required: bool) -> pd.Series:
        """Convert each distinct cell once. `convert` raises ValueError with what is wrong."""
        index = self.table.rows.index
        if not self.table.has(column):
            return pd.Series([None] * len(index), index=index, dtype=dtype)
        places, distinct = pd.factorize(self.table.rows[column_key(column)].to_numpy())
        values: list[Any] = []
        wrong: dict[str, list[int]] = {}
        for place, cell in enumerate(distinct):
            value, cell = None, cell.strip()
            try:
                if cell and cell not in MISSING_WORDS:
                    value = convert(unescaped(cell))
                elif required:
                    raise ValueError("is missing, and a value is needed")
            except ValueError as error:
                wrong.setdefault(str(error), []).append(place)
            values.append(value)
        for problem, wrong_places in wrong.items():
            self.complain(column, pd.Series(np.isin(places, wrong_places), index=index), problem)
        return pd.Series(values, dtype=dtype).take(places).set_axis(index)

    def text(self, column: str, required: bool = False) -> pd.Series:
        return self.converted(column, str, "str", required).fillna("")

    def codes(self, column: str, required: bool = False) -> pd.Series:
        def convert(cell: str) -> str:
            if cell in SPREADSHEET_ERRORS:
                raise ValueError("is a spreadsheet's error value")
            return as_code(cell)

        return self.converted(column, convert, "str", required).fillna("")

    def numbers(self, column: str, required: bool = False) -> pd.Series:
        @cache
        def marks() -> set[str]:
            """The column's own decimal marks, or else the table's. With no evidence, a point is decimal."""
            rows = self.table.rows
            return _decimal_marks(rows[[column_key(column)]]) or _decimal_marks(rows.head(1000)) or {"."}

        def convert(cell: str) -> float:
            own_mark = "," if "," in cell else "."
            if THOUSANDS.fullmatch(cell) and marks() != {own_mark}:
                raise ValueError(
                    "may hold a thousands separator; write it without one, or with a decimal point"
                )
            return as_number(cell)

        return self.converted(column, convert, float, required)

    def integers(self, column: str, required: bool = False, largest: int = 2**31 - 1) -> pd.Series:
        def convert(cell: str) -> int:
            if THOUSANDS.fullmatch(cell):
                raise ValueError("may hold a thousands separator; write it without one")
            number = as_number(cell)
            if not number.is_integer() or abs(number) > largest:
                raise ValueError(f"is not a whole number up to {largest:,}")
            return int(number)

        return self.converted(column, convert, "Int64", required)

    def words(
        self, column: str, meanings: Mapping[str, Any], dtype: Any, required: bool = False
    ) -> pd.Series:
        def convert(cell: str) -> Any:
            if (word := column_key(as_code(cell))) not in meanings:
                raise ValueError(f"is not one of {', '.join(meanings)}")
            return meanings[word]

        return self.converted(column, convert, dtype, required)

    def yes_no(self, column: str) -> pd.Series:
        return self.words(column, YES_NO, "boolean")

    def moments(self, column: str) -> pd.Series:
        return self.converted(column, _as_moment, "datetime64[us, UTC]", required=False)

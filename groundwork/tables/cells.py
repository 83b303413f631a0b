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

from groundwork.errors import Problem, quoted
from groundwork.tables.grid import UNCALCULATED
from groundwork.tables.reader import Table, column_key
from groundwork.tables.writer import MISSING_WORDS, THOUSANDS, unescaped

Convert = Callable[[str], Any]
LISTED_PER_PROBLEM = 20
SPREADSHEET_DIGITS = 15
ROUNDED = "has been rounded, by a spreadsheet or the like. Go back to the original file, and keep this column as text"
NO_RESULT = "is a formula with no stored result. Open the file in a spreadsheet, and save it again"
NO_ANSWER = re.compile(
    r"[\W\d]*(missing( value| data)?|refus\w+|declined|unknown|no (answer|response)|do(n.t| not) know"
    r"|not (known|answered|applicable|available|done|recorded|stated))\W*",
    re.IGNORECASE,
)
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


def missing_key(code: str) -> str:
    """One form for the ways of writing a missing code, such as -99 and −99,0."""
    number = _attempt(as_number, code)
    return code.casefold() if isinstance(number, ValueError) else f"{number:.12g}"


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
    distinct = (str(cell).strip() for cell in pd.unique(cells.to_numpy().ravel()))
    return {
        found[1] for cell in distinct if (found := _DECIMAL.fullmatch(cell)) and not THOUSANDS.fullmatch(cell)
    }


def _is_rounded(cell: str) -> bool:
    """R writes a round id such as 100000 as 1e+05. Any other exponent hides digits that were lost."""
    if not _WITH_EXPONENT.fullmatch(cell):
        return False
    _, digits, hidden = Decimal(cell.replace(",", ".")).as_tuple()
    length = len(digits) + int(hidden)
    if length > SPREADSHEET_DIGITS or int(hidden) < 0:
        return length > SPREADSHEET_DIGITS or len(digits) > 17  # as `as_text` marks an inexact one
    return hidden != 0 and (length > 11 or len(digits) > (2 if "e" in cell else 1))


def _attempt(convert: Convert, cell: str) -> Any:
    try:
        return convert(cell)
    except ValueError as error:
        return error


class Cells:
    """A column that the table lacks reads as all missing."""

    def __init__(self, table: Table, problems: list[Problem] | None = None) -> None:
        self.table = table
        self.problems = [] if problems is None else problems
        self.missing_codes_met: set[str] = set()

    def complain(self, column: str, wrong: pd.Series | np.ndarray, problem: str) -> None:
        """Note the problem for the rows where `wrong` is true. A series may cover only some of the rows."""
        table, key = self.table, column_key(column)
        if isinstance(wrong, pd.Series):
            rows = table.rows.index.get_indexer(wrong.index[wrong.fillna(value=False).to_numpy(dtype=bool)])
        else:
            rows = np.flatnonzero(wrong)
        for row in rows[:LISTED_PER_PROBLEM]:
            cell = str(table.rows[key].iloc[row]).strip() if table.has(key) else ""
            subject = quoted(table.labels.get(key, {}).get(cell, cell)) if cell else "it"
            self.problems.append(f"{table.place(row, key)}: {subject} {problem}.")
        if (more := len(rows) - LISTED_PER_PROBLEM) > 0:
            heading = table.headings.get(key, column)
            self.problems.append(f"{table.name}, column {heading}: the same in {more:,} more rows.")

    def labels_read(self, column: str, convert: Convert, is_a_measure: bool = False) -> dict[str, str]:
        """The labels that take the place of their codes: all of them, once one means something else than its code.

        So the ends of a scale may be labelled in words, and what Stata's `encode` has numbered is read as it was.
        In a measure, a label such as Refused makes its code missing.
        """
        labels = self.table.labels.get(column_key(column), {})
        blanks = {code: "" for code, label in labels.items() if is_a_measure and NO_ANSWER.fullmatch(label)}
        meant = {code: _attempt(convert, label) for code, label in labels.items() if code not in blanks}
        if any(
            not isinstance(own, ValueError) and own != _attempt(convert, code) for code, own in meant.items()
        ):
            return labels | blanks
        return blanks

    def distinct(
        self, column: str, convert: Convert, required: bool = False, is_a_measure: bool = False
    ) -> tuple[list[Any], np.ndarray]:
        """Each distinct cell converted once, and each row's place among those. `convert` raises ValueError."""
        key = column_key(column)
        cells, labels = self.table.rows[key], self.labels_read(key, convert, is_a_measure)
        places, distinct = pd.factorize(np.asarray(cells) if cells.dtype == "str" else cells, size_hint=4096)
        values: list[Any] = []
        wrong: dict[str, list[int]] = {}
        for place, cell in enumerate(distinct.tolist()):
            value, cell = None, str(cell).strip()
            cell = (
                ""
                if key in self.table.missing_codes and self._is_declared(key, cell)
                else labels.get(cell, cell)
            )
            try:
                if cell == UNCALCULATED:
                    raise ValueError(NO_RESULT)
                if cell and cell not in MISSING_WORDS:
                    value = convert(unescaped(cell))
                elif required:
                    raise ValueError("is missing, and a value is needed")
            except ValueError as error:
                wrong.setdefault(str(error), []).append(place)
            values.append(value)
        for problem, wrong_places in wrong.items():
            self.complain(column, np.isin(places, wrong_places), problem)
        return [*values, None], places  # pandas gives -1 for its own missing values

    def _is_declared(self, key: str, cell: str) -> bool:
        forms = {missing_key(cell), missing_key(self.table.labels.get(key, {}).get(cell, cell))}
        met = forms & self.table.missing_codes[key]
        self.missing_codes_met |= met
        return bool(met)

    def converted(
        self, column: str, convert: Convert, dtype: Any, required: bool, is_a_measure: bool = False
    ) -> pd.Series:
        index = self.table.rows.index
        if not self.table.has(column):
            return pd.Series([None] * len(index), index=index, dtype=dtype)
        values, places = self.distinct(column, convert, required, is_a_measure)
        return pd.Series(values, dtype=dtype).take(places).set_axis(index)

    def text(self, column: str, required: bool = False) -> pd.Series:
        return self.converted(column, str, "str", required).fillna("")

    def codes(self, column: str, required: bool = False) -> pd.Series:
        long_numbers: list[str] = []

        def convert(cell: str) -> str:
            if cell in SPREADSHEET_ERRORS:
                raise ValueError("is a spreadsheet's error value")
            if _is_rounded(cell):
                raise ValueError(ROUNDED)
            if len(cell) > SPREADSHEET_DIGITS and cell.isdecimal():
                long_numbers.append(cell)
            return as_code(cell)

        codes = self.converted(column, convert, "str", required).fillna("")
        # Shown in full, a rounded id ends in zeros. One or two of those may be chance.
        ends = "".join(number[SPREADSHEET_DIGITS:] for number in long_numbers)
        if len(ends) > 2 and not ends.strip("0"):
            self.complain(column, codes.isin(long_numbers), ROUNDED)
        return codes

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

        return self.converted(column, convert, float, required, is_a_measure=True)

    def integers(self, column: str, required: bool = False, largest: int = 2**31 - 1) -> pd.Series:
        def convert(cell: str) -> int:
            if THOUSANDS.fullmatch(cell):
                raise ValueError("may hold a thousands separator; write it without one")
            number = as_number(cell)
            if not number.is_integer() or abs(number) > largest:
                raise ValueError(f"is not a whole number up to {largest:,}")
            return int(number)

        return self.converted(column, convert, "Int64", required, is_a_measure=True)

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

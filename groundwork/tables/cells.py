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

from groundwork.errors import Problem, as_message, quoted
from groundwork.messages import Message, problem
from groundwork.tables.grid import UNCALCULATED
from groundwork.tables.reader import Table, column_key
from groundwork.tables.writer import MISSING_WORDS, THOUSANDS, unescaped

Convert = Callable[[str], Any]  # from a cell to its meaning; it raises ValueError to say what is wrong
LISTED_PER_PROBLEM = 20
SPREADSHEET_DIGITS = 15  # that it keeps of a number
FLOAT_DIGITS = 17  # the most that it takes to write any float
LONGEST_ROUND_ID = 11  # digits; a spreadsheet shows any longer number with an exponent
ROWS_GLANCED_AT = 1000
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
_NO_MEANING = object()


class BadCell(ValueError):
    """What a `Convert` raises if its complaint names an option, or if code acts on it."""

    def __init__(self, fault: Message) -> None:
        super().__init__(fault)
        self.fault = fault


def as_number(cell: str) -> float:
    plain = cell.replace(",", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError("is not a number")
    return float(plain)


def is_a_number(cell: str) -> bool:
    return _meaning(as_number, cell) is not _NO_MEANING


def as_code(cell: str) -> str:
    """An id, a state or a label, without what a spreadsheet, R or a keyboard has done to it: 12.0, 1e+05, １２."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_FULL_WIDTH)
    if _WITH_EXPONENT.fullmatch(cell):
        number = Decimal(cell.replace(",", "."))
        if number == int(number):
            return str(int(number))
    whole = _WHOLE_WITH_DECIMALS.fullmatch(cell)
    return whole[1] if whole else cell


def missing_key(code: str) -> str:
    """One form for the ways of writing a missing code, such as -99 and −99,0."""
    try:
        return f"{as_number(code):.12g}"
    except ValueError:
        return code.casefold()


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
    marks = set()
    for cell in pd.unique(cells.to_numpy().ravel()):
        text = str(cell).strip()
        decimal = _DECIMAL.fullmatch(text)
        if decimal and not THOUSANDS.fullmatch(text):
            marks.add(decimal[1])
    return marks


def _is_rounded(cell: str) -> bool:
    """R writes a round id such as 100000 as 1e+05. Any other exponent hides digits that were lost."""
    if not _WITH_EXPONENT.fullmatch(cell):
        return False
    number = Decimal(cell.replace(",", ".")).as_tuple()
    shown = len(number.digits)
    hidden = int(number.exponent)
    if shown + hidden > SPREADSHEET_DIGITS:
        return True
    if hidden < 0:  # it has decimals
        return shown > FLOAT_DIGITS  # as `as_text` marks an inexact one
    if hidden == 0:
        return False
    # R writes a small e, also for an id such as 1.2e+07. A spreadsheet writes a capital.
    most_shown_of_a_round_id = 2 if "e" in cell else 1
    return shown + hidden > LONGEST_ROUND_ID or shown > most_shown_of_a_round_id


def _meaning(convert: Convert, cell: str) -> object:
    try:
        return convert(cell)
    except ValueError:
        return _NO_MEANING


def _converted(cell: str, convert: Convert, required: bool) -> object:
    """None for a cell that is missing."""
    if cell == UNCALCULATED:
        raise ValueError(NO_RESULT)
    if cell and cell not in MISSING_WORDS:
        return convert(unescaped(cell))
    if required:
        raise ValueError("is missing, and a value is needed")
    return None


class Cells:
    """Reads a table's columns. A cell that cannot be read counts as missing, and is added to `problems`.

    A column that the table lacks reads as all missing.
    """

    def __init__(self, table: Table, problems: list[Problem] | None = None) -> None:
        self.table = table
        self.problems = [] if problems is None else problems
        self.missing_codes_met: set[str] = set()

    def complain(self, column: str, wrong: pd.Series | np.ndarray, fault: Problem) -> None:
        """Note the fault for the rows where `wrong` is true. A series may cover only some of the rows.

        The fault ends a sentence that begins with the cell, as in "is not a number".
        """
        table = self.table
        key = column_key(column)
        if isinstance(wrong, pd.Series):
            is_wrong = wrong.fillna(value=False).to_numpy(dtype=bool)
            rows = table.rows.index.get_indexer(wrong.index[is_wrong])
        else:
            rows = np.flatnonzero(wrong)
        for row in rows[:LISTED_PER_PROBLEM]:
            place = table.place(row, key)
            cell = self._as_quoted(row, key)
            self.problems.append(
                problem("bad_cell", "{place}: {cell} {fault}.", place=place, cell=cell, fault=fault)
            )
        more = len(rows) - LISTED_PER_PROBLEM
        if more > 0:
            heading = table.headings.get(key, column)
            self.problems.append(f"{table.name}, column {heading}: the same in {more:,} more rows.")

    def _as_quoted(self, row: int, key: str) -> str:
        cell = str(self.table.rows[key].iloc[row]).strip() if self.table.has(key) else ""
        if not cell:
            return "it"
        return quoted(self.table.labels.get(key, {}).get(cell, cell))

    def has_problem(self, code: str) -> bool:
        return any(as_message(noted).has_code(code) for noted in self.problems)

    def labels_read(self, column: str, convert: Convert, is_a_measure: bool = False) -> dict[str, str]:
        """The labels that take the place of their codes: all of them, once one means something else than its code.

        So the ends of a scale may be labelled in words, and what Stata's `encode` has numbered is read as it was.
        In a measure, a label such as Refused makes its code missing.
        """
        labels = self.table.labels.get(column_key(column), {})
        blanks = {}
        if is_a_measure:
            blanks = {code: "" for code, label in labels.items() if NO_ANSWER.fullmatch(label)}
        for code, label in labels.items():
            if code in blanks:
                continue
            meaning = _meaning(convert, label)
            if meaning is not _NO_MEANING and meaning != _meaning(convert, code):
                return labels | blanks
        return blanks

    def distinct(
        self, column: str, convert: Convert, required: bool = False, is_a_measure: bool = False
    ) -> tuple[list[Any], np.ndarray]:
        """Each distinct cell converted once, and each row's place among those. `convert` raises ValueError."""
        key = column_key(column)
        cells = self.table.rows[key]
        labels = self.labels_read(key, convert, is_a_measure)
        of_row, distinct = pd.factorize(cells)
        values: list[Any] = []
        places_by_fault: dict[Problem, list[int]] = {}
        for place, cell in enumerate(distinct.tolist()):
            text = str(cell).strip()
            text = "" if self._is_declared_missing(key, text) else labels.get(text, text)
            try:
                values.append(_converted(text, convert, required))
            except ValueError as error:
                values.append(None)
                fault = error.fault if isinstance(error, BadCell) else str(error)
                places_by_fault.setdefault(fault, []).append(place)
        for fault, places in places_by_fault.items():
            self.complain(column, np.isin(of_row, places), fault)
        return [*values, None], of_row  # pandas gives -1 for its own missing values

    def _is_declared_missing(self, key: str, cell: str) -> bool:
        """The user may have declared the code, or its label."""
        if key not in self.table.missing_codes:
            return False
        forms = {missing_key(cell), missing_key(self.table.labels.get(key, {}).get(cell, cell))}
        met = forms & self.table.missing_codes[key]
        self.missing_codes_met |= met
        return bool(met)

    def converted(
        self, column: str, convert: Convert, dtype: type | str, required: bool, is_a_measure: bool = False
    ) -> pd.Series:
        index = self.table.rows.index
        if not self.table.has(column):
            return pd.Series([None] * len(index), index=index, dtype=dtype)
        values, of_row = self.distinct(column, convert, required, is_a_measure)
        return pd.Series(values, dtype=dtype).take(of_row).set_axis(index)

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
            """The column's decimal marks, or else the table's. With no evidence, a point is decimal."""
            rows = self.table.rows
            return (
                _decimal_marks(rows[[column_key(column)]])
                or _decimal_marks(rows.head(ROWS_GLANCED_AT))
                or {"."}
            )

        def convert(cell: str) -> float:
            mark = "," if "," in cell else "."
            if THOUSANDS.fullmatch(cell) and marks() != {mark}:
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
        self, column: str, meanings: Mapping[str, object], dtype: type | str, required: bool = False
    ) -> pd.Series:
        def convert(cell: str) -> object:
            word = column_key(as_code(cell))
            if word not in meanings:
                raise ValueError(f"is not one of {', '.join(meanings)}")
            return meanings[word]

        return self.converted(column, convert, dtype, required)

    def yes_no(self, column: str) -> pd.Series:
        return self.words(column, YES_NO, "boolean")

    def moments(self, column: str) -> pd.Series:
        return self.converted(column, _as_moment, "datetime64[us, UTC]", required=False)

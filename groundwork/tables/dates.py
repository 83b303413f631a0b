"""Dates as people write them. The order of day and month is never guessed."""

import re
from datetime import date

from groundwork.messages import Pointer, problem
from groundwork.tables.cells import BadCell

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = r"(?:[T ]\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_CLOCK}")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d){_CLOCK}")
_NAMED = re.compile(rf"(\d\d?)[- ]?({'|'.join(_MONTHS)})[a-z]*[- ,]*(\d{{4}}|\d\d){_CLOCK}", re.IGNORECASE)
_NOT_A_DATE = "is not a date, such as 2026-03-31"
FIRST_SHORT_YEAR = 70  # a year of two digits is from 1970 to 2069


def is_a_date(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def what_comes_first(cells: list[str]) -> str:
    """`day` or `month` if some date that ends in its year can be read only one way, and none the other."""
    matches = [_YEAR_LAST.fullmatch(cell.strip()) for cell in cells]
    dates = [match for match in matches if match]
    day_is_first = any(int(match[1]) > len(_MONTHS) for match in dates)
    day_is_second = any(int(match[2]) > len(_MONTHS) for match in dates)
    if day_is_first == day_is_second:
        return ""
    return "day" if day_is_first else "month"


def as_date(cell: str, first: str = "") -> date:
    """`first` is `day` or `month`, for a date in figures that ends in its year."""
    year, month, day = _year_month_and_day(cell, first)
    if year < FIRST_SHORT_YEAR:
        year += 2000
    elif year < 100:
        year += 1900
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(_NOT_A_DATE) from None


def _year_month_and_day(cell: str, first: str) -> tuple[int, int, int]:
    match = _YEAR_FIRST.fullmatch(cell)
    if match:
        return int(match[1]), int(match[2]), int(match[3])
    match = _NAMED.fullmatch(cell)
    if match:
        return int(match[3]), _MONTHS.index(match[2].lower()) + 1, int(match[1])
    match = _YEAR_LAST.fullmatch(cell)
    if not match:
        raise ValueError(_NOT_A_DATE)
    one, other, year = map(int, match.groups())
    if first == "month":
        return year, one, other
    if first or one == other:
        return year, other, one
    raise BadCell(
        problem(
            "day_or_month_first",
            "could have its day or its month first. Say which {how}",
            how=Pointer("time-unit", "dates-dmy or dates-mdy"),
        )
    )

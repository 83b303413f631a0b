"""Dates as people write them. The order of day and month is never guessed."""

import re
from contextlib import suppress
from datetime import date

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = r"(?:[T ]\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_CLOCK}")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d){_CLOCK}")
_NAMED = re.compile(rf"(\d\d?)[- ]?({'|'.join(_MONTHS)})[a-z]*[- ,]*(\d{{4}}|\d\d){_CLOCK}", re.IGNORECASE)


def is_a_date(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def what_comes_first(cells: list[str]) -> str:
    """`day` or `month` if some date that ends in its year can be read only one way, and none the other."""
    found = [match for cell in cells if (match := _YEAR_LAST.fullmatch(cell.strip()))]
    day_first, month_first = (any(int(match[place]) > 12 for match in found) for place in (1, 2))
    return "" if day_first == month_first else "day" if day_first else "month"


def as_date(cell: str, first: str = "") -> date:
    year = month = day = 0
    if found := _YEAR_FIRST.fullmatch(cell):
        year, month, day = map(int, found.groups())
    elif found := _NAMED.fullmatch(cell):
        year, month, day = int(found[3]), _MONTHS.index(found[2].lower()) + 1, int(found[1])
    elif found := _YEAR_LAST.fullmatch(cell):
        day, month, year = map(int, found.groups())
        if not first and day != month:
            raise ValueError(
                "could have its day or its month first. Say which (--time-unit dates-dmy or dates-mdy)"
            )
        if first == "month":
            day, month = month, day
    with suppress(ValueError):
        return date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day)
    raise ValueError("is not a date, such as 2026-03-31")

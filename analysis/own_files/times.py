"""When each visit was: a number in some unit, words such as Month 6, or a date."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.own_files.layout import DATES, YEARS_IN
from analysis.own_files.reading import Reading
from groundwork.errors import InputError
from groundwork.tables.cells import as_number
from groundwork.tables.dates import as_date, is_a_date, what_comes_first

_UNITS = {
    "years": "years|year|yrs|yr|y",
    "months": "months|month|mths|mth|mos|mo|m",
    "weeks": "weeks|week|wks|wk|w",
    "days": "days|day|d",
}
_UNIT = "|".join(_UNITS.values())
_NUMBER = r"[+−-]?[0-9]*[.,]?[0-9]+"
TIME = rf"baseline|base|bl|(?:{_UNIT})[ _]?{_NUMBER}|{_NUMBER}(?:[ _-]?(?:{_UNIT}))?"
NO_UNIT = "could be in years, months, weeks or days"
LONGEST_USUAL_TRIAL = 5  # years
FIRST_CALENDAR_YEAR = 1900


def unit_in(text: str) -> str:
    words = re.findall(r"[a-z]+", text.lower())
    return next((unit for unit, forms in _UNITS.items() if any(re.fullmatch(forms, w) for w in words)), "")


def amount_in(cell: str) -> tuple[float, str]:
    """The number, and its unit if the cell states one."""
    if not re.fullmatch(TIME, cell, re.IGNORECASE):
        try:
            return as_number(cell), ""
        except ValueError:
            raise ValueError("is not a time, such as 6, Month 6, Baseline or 2026-03-31") from None
    number = re.search(_NUMBER, cell)
    return (as_number(number[0]), unit_in(cell)) if number else (0.0, "")


@dataclass(frozen=True)
class Clock:
    """Turns a file's times into years. With no unit, a bare number is only good for putting visits in order."""

    unit: str
    is_calendar: bool = False
    first: str = ""  # in a date
    only_orders: bool = False

    def years(self, cell: str) -> float:
        if self.unit == "dates":
            return as_date(cell, self.first).toordinal() * YEARS_IN["days"]
        amount, unit = amount_in(cell)
        if not (unit or self.unit or self.only_orders) and amount:
            raise ValueError(NO_UNIT)
        return amount * YEARS_IN[unit or self.unit or "years"]

    def read(self, file: Reading, key: str) -> pd.Series:
        times = file.converted(key, self.years, float, required=False, is_a_measure=True)
        if any(NO_UNIT in problem for problem in file.problems):
            raise InputError(f"{file.table.name}: the time {NO_UNIT}. Give the unit (--time-unit).")
        return times


def clock_of(file: Reading, key: str, only_orders: bool = False) -> Clock:
    given, heading = file.layout.time_unit, file.table.headings[key]
    if given not in ("", *YEARS_IN, *DATES):
        raise InputError(f"The unit of time is one of {', '.join([*YEARS_IN, *DATES])}.")
    labels = file.table.labels.get(key, {})
    if only_orders and not all(
        re.fullmatch(TIME, own, re.IGNORECASE) or is_a_date(own) for own in labels.values()
    ):
        file.say(f"The visits are in the order of their codes: {', '.join(labels.values())}.")
        file.table = replace(file.table, labels=file.table.labels | {key: {}})
    cells = [cell.strip() for cell in file.table.shown(key).unique()]
    if given in DATES or any(map(is_a_date, cells)):
        if given in DATES:
            file.options_used.add("time_unit")
        others = [
            cell
            for role in ("start", "death_time")
            for own in file.candidates(role)
            for cell in file.table.shown(own)
        ]
        first = DATES.get(given) or what_comes_first(cells + others)
        file.say(f"Times are dates{f', with the {first} first' if first else ''}.")
        return Clock("dates", is_calendar=True, first=first)
    file.options_used.add("time_unit")
    clock = Clock(given or unit_in(heading), only_orders=only_orders)
    amounts = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce").dropna()
    if clock.unit and not only_orders:
        file.say(
            f"Times are in {clock.unit}"
            + (", with 365.25 days to the year." if clock.unit in ("weeks", "days") else ".")
        )
    if clock.unit == "years" and amounts.min() > FIRST_CALENDAR_YEAR:
        return Clock("years", is_calendar=True)
    if clock.unit == "years" and not given and not only_orders and amounts.max() > LONGEST_USUAL_TRIAL:
        file.say(
            f"Warning: {heading} runs to {amounts.max():g}, and was read as years. If it holds months or weeks, "
            "give the unit (--time-unit)."
        )
    return clock


def origins(file: Reading, clock: Clock, people: pd.Series, times: pd.Series) -> pd.Series:
    """For each row, the time from which its person's visits are counted."""
    if not clock.is_calendar:
        return pd.Series(0.0, index=times.index)
    if key := file.find("start"):
        return of_each_person(file, key, people, clock.read(file, key))
    file.say(
        "Time runs from each person's first date. If baselines may be absent, name a column of starting dates."
    )
    # A first row with no date is a baseline that was missed.
    is_dated = times.notna().groupby(people).transform("first")
    return times.groupby(people).transform("min").where(is_dated, np.nan)


def of_each_person(file: Reading, key: str, people: pd.Series, cells: pd.Series) -> pd.Series:
    """What any of a person's rows says, on all of them."""
    first = cells.groupby(people).transform("first")
    file.complain(key, cells.notna() & (cells != first), "differs from this person's other rows")
    return first


def refuse_repeats(file: Reading, key: str, people: pd.Series, times: pd.Series) -> None:
    repeated = pd.DataFrame({"person": people, "time": times}).duplicated() & times.notna()
    file.complain(key, repeated, "is a second row for this person at this time")

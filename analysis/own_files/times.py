"""When each visit was: a number in some unit, words such as Month 6, or a date."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import DATES, YEARS_IN, assignments
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted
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
_WITH_A_UNIT = (
    rf"(?<![a-z])(?:{_UNIT}) ?{_NUMBER}(?![0-9a-z])|(?<![0-9a-z]){_NUMBER}[ -]?(?:{_UNIT})(?![a-z])"
)
NO_UNIT = "could be in years, months, weeks or days"
LONGEST_TIME = 1e15
LONGEST_USUAL_TRIAL = 5  # years
FIRST_CALENDAR_YEAR = 1900


def unit_in(text: str) -> str:
    words = re.findall(r"[a-z]+", text.lower())
    return next((unit for unit, forms in _UNITS.items() if any(re.fullmatch(forms, w) for w in words)), "")


def amount_in(cell: str, only_orders: bool = False) -> tuple[float, str]:
    """The number, and its unit if the cell states one, as in Visit 2 (month 6)."""
    with suppress(ValueError):
        return as_number(cell), ""
    words = re.sub(r"_arm_[0-9]+$", "", cell.lower())  # REDCap's events end so
    words = re.sub(r"_|(?<=[a-z])-", " ", words)
    found = re.findall(_WITH_A_UNIT, words)
    if len(found) == 1:
        return as_number(re.findall(_NUMBER, found[0])[0]), unit_in(found[0])
    if not found and re.fullmatch(r"(visit [0-9]+\W+)?(baseline|base|bl)( visit)?\W*", words):
        return 0.0, ""
    if only_orders and (numbered := re.fullmatch(r"(?:t|v|time|visit|wave) ?([0-9]+)", words)):
        return float(numbered[1]), ""
    raise ValueError(
        "is not a time, such as 6, Month 6 or 2026-03-31. Give its time, or leave it out (--times)"
    )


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
        amount, unit = amount_in(cell, self.only_orders)
        if not (unit or self.unit or self.only_orders) and amount:
            raise ValueError(NO_UNIT)
        if abs(amount) > LONGEST_TIME:
            raise ValueError("is too large to be a time")
        return amount * YEARS_IN[unit or self.unit or "years"]

    def read(self, file: InputFile, key: str) -> pd.Series:
        times = file.converted(key, self.years, float, required=False, is_a_measure=True)
        if any(NO_UNIT in str(problem) for problem in file.problems):
            raise InputError(f"{file.table.name}: the time {NO_UNIT}. Give the unit (--time-unit).")
        file.check()
        return times


def _is_a_time(text: str, only_orders: bool) -> bool:
    try:
        amount_in(text, only_orders)
    except ValueError:
        return is_a_date(text)
    return True


def _apply_named_times(file: InputFile, key: str) -> None:
    """This drops rows, so it comes before any column is read."""
    if not (named := assignments(file.layout.times, "VISIT=TIME, such as Post=12")):
        return
    table, file.options_used = file.table, file.options_used | {"times"}
    shown, times = table.shown(key).str.strip(), {name.casefold(): time for name, time in named.items()}
    if absent := [name for name in named if name.casefold() not in set(shown.str.casefold())]:
        raise InputError(
            f"{table.name}, column {table.headings[key]}: no visit is called {quoted(absent[0])}."
        )
    given = shown.str.casefold().map(times)
    rows = table.rows.assign(**{key: given.fillna(shown).astype(object)})[given != ""]
    file.table = replace(table, rows=rows, labels=table.labels | {key: {}})
    if left_out := len(table.rows) - len(rows):
        file.say(f"Left out {counted(left_out, 'row')} of the visits that you gave no time.")


def clock_of(file: InputFile, key: str, only_orders: bool = False) -> Clock:
    given, heading = file.layout.time_unit, file.table.headings[key]
    if given not in ("", *YEARS_IN, *DATES):
        raise InputError(f"The unit of time is one of {', '.join([*YEARS_IN, *DATES])}.")
    _apply_named_times(file, key)
    labels = file.table.labels.get(key, {})
    if not all(_is_a_time(label, only_orders) for label in labels.values()):
        shown = ", ".join(f"{code} is {label}" for code, label in labels.items())
        file.say(
            f"The visits are in the order of their codes: {shown}."
            if only_orders
            else f"Warning: the codes of {heading} were read as times: {shown}. "
            "If they are not, give the times (--times)."
        )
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


def origins(file: InputFile, clock: Clock, people: pd.Series, times: pd.Series) -> pd.Series:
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


def of_each_person(file: InputFile, key: str, people: pd.Series, cells: pd.Series) -> pd.Series:
    """What any of a person's rows says, on all of them."""
    first = cells.groupby(people).transform("first")
    file.complain(key, cells.notna() & (cells != first), "differs from this person's other rows")
    return first


def refuse_repeats(file: InputFile, key: str, people: pd.Series, times: pd.Series) -> None:
    repeated = pd.DataFrame({"person": people, "time": times}).duplicated() & times.notna()
    file.complain(key, repeated, "is a second row for this person at this time")

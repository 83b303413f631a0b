"""When each visit was: a number in some unit, words such as Month 6, or a date."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import DATES, YEARS_IN, assignments
from groundwork.errors import InputError, quoted
from groundwork.messages import Pointer, note, problem, warning
from groundwork.phrases import counted
from groundwork.tables.cells import BadCell, as_number, is_a_number
from groundwork.tables.dates import as_date, is_a_date, what_comes_first

_UNITS = {
    "years": "years|year|yrs|yr|y",
    "months": "months|month|mths|mth|mos|mo|m",
    "weeks": "weeks|week|wks|wk|w",
    "days": "days|day|d",
}
_UNIT = "|".join(_UNITS.values())
_NUMBER = r"[+−-]?[0-9]*[.,]?[0-9]+"
# A time and nothing else, as a heading may end in: baseline, month_6, 6m or 6.
TIME = rf"baseline|base|bl|(?:{_UNIT})[ _]?{_NUMBER}|{_NUMBER}(?:[ _-]?(?:{_UNIT}))?"
# A number and its unit, in either order, anywhere in a text.
_WITH_A_UNIT = (
    rf"(?<![a-z])(?:{_UNIT}) ?{_NUMBER}(?![0-9a-z])|(?<![0-9a-z]){_NUMBER}[ -]?(?:{_UNIT})(?![a-z])"
)
_BASELINE = r"(visit [0-9]+\W+)?(baseline|base|bl)( visit)?\W*"
_NUMBERED_VISIT = r"(?:t|v|time|visit|wave) ?([0-9]+)"
LONGEST_TIME = 1e15
LONGEST_USUAL_TRIAL = 5  # years
FIRST_CALENDAR_YEAR = 1900
_NO_UNIT = problem("no_time_unit", "could be in years, months, weeks or days")


class Amount(NamedTuple):
    number: float
    unit: str = ""  # if the cell states one


def unit_in(text: str) -> str:
    """The unit of time that a heading or a cell names, if any."""
    words = re.findall(r"[a-z]+", text.lower())
    for unit, forms in _UNITS.items():
        if any(re.fullmatch(forms, word) for word in words):
            return unit
    return ""


def amount_in(cell: str, only_orders: bool = False) -> Amount:
    """From a cell such as 6, or Visit 2 (month 6). Where times only put visits in order, Visit 2 will do."""
    if is_a_number(cell):
        return Amount(as_number(cell))
    words = re.sub(r"_arm_[0-9]+$", "", cell.lower())  # REDCap's events end so
    words = re.sub(r"_|(?<=[a-z])-", " ", words)
    times = re.findall(_WITH_A_UNIT, words)
    if len(times) == 1:
        number = re.findall(_NUMBER, times[0])[0]
        return Amount(as_number(number), unit_in(times[0]))
    if not times and re.fullmatch(_BASELINE, words):
        return Amount(0.0)
    numbered = re.fullmatch(_NUMBERED_VISIT, words)
    if numbered and only_orders:
        return Amount(float(numbered[1]))
    raise BadCell(
        problem(
            "not_a_time",
            "is not a time, such as 6, Month 6 or 2026-03-31. Give its time, or leave it out {how}",
            how=Pointer("times"),
        )
    )


@dataclass(frozen=True)
class Clock:
    """Turns a file's times into years. With no unit, a bare number is only good for putting visits in order."""

    unit: str  # of YEARS_IN, or dates, or none
    is_calendar: bool = False  # so each person's time runs from a start of their own
    first: str = ""  # day or month, in a date that ends in its year
    only_orders: bool = False

    def years(self, cell: str) -> float:
        if self.unit == "dates":
            return as_date(cell, self.first).toordinal() * YEARS_IN["days"]
        amount = amount_in(cell, self.only_orders)
        unit = amount.unit or self.unit
        if not unit:
            if amount.number != 0 and not self.only_orders:
                raise BadCell(_NO_UNIT)
            unit = "years"  # any would do
        if abs(amount.number) > LONGEST_TIME:
            raise ValueError("is too large to be a time")
        return amount.number * YEARS_IN[unit]

    def read(self, file: InputFile, key: str) -> pd.Series:
        times = file.converted(key, self.years, float, required=False, is_a_measure=True)
        if file.has_problem("no_time_unit"):  # say it once for the file, and not for every row
            raise InputError(
                problem(
                    "file_has_no_time_unit",
                    "{file}: the time {doubt}. Give the unit {how}.",
                    file=file.table.name,
                    doubt=_NO_UNIT,
                    how=Pointer("time-unit"),
                )
            )
        file.check()
        return times


def clock_of(file: InputFile, key: str, only_orders: bool = False) -> Clock:
    """Work out how the column tells time. This may drop rows, so it comes before any column is read."""
    given = file.layout.time_unit
    if given not in ("", *YEARS_IN, *DATES):
        raise InputError(f"The unit of time is one of {', '.join([*YEARS_IN, *DATES])}.")
    _apply_named_times(file, key)
    _drop_labels_that_are_no_times(file, key, only_orders)
    cells = [cell.strip() for cell in file.table.shown(key).unique()]
    if given in DATES or any(is_a_date(cell) for cell in cells):
        return _clock_of_dates(file, cells)
    return _clock_of_numbers(file, key, cells, only_orders)


def _apply_named_times(file: InputFile, key: str) -> None:
    """Put the user's times in place of the visits' names, and drop the visits that they gave none."""
    named = assignments(file.layout.times, "VISIT=TIME, such as Post=12")
    if not named:
        return
    file.layout_used.add("times")
    table = file.table
    cells = table.shown(key).str.strip()
    visits = cells.str.casefold()
    for name in named:
        if not (visits == name.casefold()).any():
            raise InputError(
                f"{table.name}, column {table.headings[key]}: no visit is called {quoted(name)}."
            )
    given = visits.map({name.casefold(): time for name, time in named.items()})
    rows = table.rows.assign(**{key: given.fillna(cells).astype(object)})[given != ""]
    file.table = replace(table, rows=rows, labels=table.labels | {key: {}})
    left_out = len(table.rows) - len(rows)
    if left_out:
        file.say(
            note(
                "visits_left_out",
                "Left out {rows} of the visits that you gave no time.",
                rows=counted(left_out, "row"),
            )
        )


def _is_a_time(text: str, only_orders: bool) -> bool:
    try:
        amount_in(text, only_orders)
    except ValueError:
        return is_a_date(text)
    return True


def _drop_labels_that_are_no_times(file: InputFile, key: str, only_orders: bool) -> None:
    """With labels such as Before and After, the codes are all that there is to go by."""
    labels = file.table.labels.get(key, {})
    if all(_is_a_time(label, only_orders) for label in labels.values()):
        return
    meanings = ", ".join(f"{code} is {label}" for code, label in labels.items())
    if only_orders:
        file.say(
            note(
                "visits_by_codes",
                "The visits are in the order of their codes: {meanings}.",
                meanings=meanings,
            )
        )
    else:
        file.say(
            warning(
                "codes_as_times",
                "the codes of {heading} were read as times: {meanings}. If they are not, give the times {how}.",
                heading=file.table.headings[key],
                meanings=meanings,
                how=Pointer("times"),
            )
        )
    file.table = replace(file.table, labels=file.table.labels | {key: {}})


def _clock_of_dates(file: InputFile, cells: list[str]) -> Clock:
    given = file.layout.time_unit
    if given in DATES:
        file.layout_used.add("time_unit")
    # A file writes all its dates alike, so its other dates can also show whether the day comes first.
    dates = list(cells)
    for key in file.candidates("start") + file.candidates("death_time"):
        dates += list(file.table.shown(key))
    first = DATES.get(given) or what_comes_first(dates)
    if first:
        file.say(note("dates_in_order", "Times are dates, with the {first} first.", first=first))
    else:
        file.say(note("times_are_dates", "Times are dates."))
    return Clock("dates", is_calendar=True, first=first)


def _clock_of_numbers(file: InputFile, key: str, cells: list[str], only_orders: bool) -> Clock:
    file.layout_used.add("time_unit")
    heading = file.table.headings[key]
    unit = file.layout.time_unit or unit_in(heading)
    if not only_orders:
        _say_the_unit(file, unit)
    if unit != "years":
        return Clock(unit, only_orders=only_orders)
    years = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce").dropna()
    if years.min() > FIRST_CALENDAR_YEAR:
        return Clock("years", is_calendar=True)
    is_a_guess_that_matters = not file.layout.time_unit and not only_orders
    if is_a_guess_that_matters and years.max() > LONGEST_USUAL_TRIAL:
        file.say(
            warning(
                "long_in_years",
                "{heading} runs to {longest:g}, and was read as years. If it holds months or weeks, "
                "give the unit {how}.",
                heading=heading,
                longest=years.max(),
                how=Pointer("time-unit"),
            )
        )
    return Clock("years", only_orders=only_orders)


def _say_the_unit(file: InputFile, unit: str) -> None:
    if unit in ("weeks", "days"):
        file.say(note("short_time_unit", "Times are in {unit}, with 365.25 days to the year.", unit=unit))
    elif unit:
        file.say(note("time_unit", "Times are in {unit}.", unit=unit))


def origins(file: InputFile, clock: Clock, people: pd.Series, times: pd.Series) -> pd.Series:
    """For each row, the time from which its person's visits are counted."""
    if not clock.is_calendar:
        return pd.Series(0.0, index=times.index)
    key = file.find("start")
    if key:
        return of_each_person(file, key, people, clock.read(file, key))
    file.say(
        note(
            "time_from_first_date",
            "Time runs from each person's first date. If baselines may be absent, name a column of starting dates.",
        )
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

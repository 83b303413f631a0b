"""Read a trial's visits, for QALYs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.outcomes.instrument_mid.calculation import mid_at
from analysis.outcomes.qalys.calculation import MIDS, Trial, qalys
from analysis.outcomes.qalys.schedule import Courses, Deaths, planned_times
from analysis.outcomes.shared.prepared import Prepared, require_draws, require_values
from analysis.own_files.deaths import with_deaths
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import YEARS_IN
from analysis.own_files.numbers import Values, covariates_of, groups_of, values_of
from analysis.own_files.times import Clock, clock_of, of_each_person, origins, refuse_repeats
from analysis.own_files.wide import lengthen
from analysis.value_sets.value_set import EXPERIMENTAL, ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed, natural_order
from groundwork.tables.cells import as_number
from groundwork.tables.reader import column_key

MOST_IMPUTATIONS = 1000
MOST_ARMS = 50
HIGHEST_RATE = 0.2  # so a larger number is a percentage


def prepare_qalys(
    file: InputFile,
    value_set: ValueSet | None,
    covariates: Sequence[str] = (),
    categories: Sequence[str] = (),
    reference: str = "",
    variant: str = "all",
    mid: float | None = None,
    visits: Sequence[str] = (),
    discount: str = "",
    impute: int = 0,
    seed: int = 1,
) -> Prepared:
    if value_set and not value_set.is_utility:
        raise InputError(f"{value_set.name}: {EXPERIMENTAL}")
    if mid is not None and not 0 <= mid <= 1:
        raise InputError("--mid lies between 0 and 1.")
    require_draws("--impute", impute, seed, MOST_IMPUTATIONS, optional=True)
    rate = _rate(discount)
    file.spoken_for |= set(map(column_key, [*covariates, *categories]))
    lengthen(file, "value", value_set.instrument if value_set else Instrument())
    clock = clock_of(file, time := file.need("time"))
    planned = _named_times(clock, visits)
    rows, values = _visits(file, value_set, time, clock, start=planned[0] if len(planned) else 0)
    held = covariates_of(file, covariates, categories)
    require_values(file, values.numbers)
    rows = _without_strays(file, rows.assign(**_mids(values, value_set, variant, mid)))
    rows["number"] = pd.factorize(rows["person"])[0]
    held, by_person = held.loc[rows.index], rows.groupby("number")
    courses = _courses(file, rows, planned)
    people = by_person.agg(person=("person", "first"), arm=("arm", "first"), visits=("time", "count"))
    people = people.join(courses.baseline_rows.set_index("number")[MIDS])
    arms = _in_order(set(people["arm"]), reference)
    trial = Trial(people, _at_baseline(held, rows["number"], courses), courses, arms)
    if not arms:
        file.say("There are no arms to compare. If a column holds them, name it (--columns arm=HEADING).")
    file.say(*_schedule_notes(courses, clock))
    if unarmed := int((people["arm"] == "").sum() if trial.arms else 0):
        file.say(f"Left out of the effects: {counted(unarmed, 'person', 'people')} with no arm.")
    if lacking := int(trial.covariates.isna().any(axis=1).sum()):
        file.say(
            f"Left out of the adjusted complete cases: {counted(lacking, 'person', 'people')} lacking a covariate."
        )
    if len(trial.arms) < 2 and (covariates or categories):
        file.say("Ignored: the covariates, as there are no arms to compare.")
    if variant != "all" and (mid is not None or values.places is None):
        file.say("Ignored: the variant of the MID, which needs health states and no MID of your own.")
    if seed != 1 and not impute:
        file.say("Ignored: the seed, as nothing is imputed.")
    shown = rows.sort_values("number", kind="stable")[["person", "arm", "time", "value", "dead"]]
    shown = shown.join(held.drop(columns=shown.columns, errors="ignore"))
    return Prepared(
        shown.rename(columns={"time": "years"}), lambda progress: qalys(trial, rate, impute, seed, progress)
    )


def _visits(
    file: InputFile, value_set: ValueSet | None, time: str, clock: Clock, start: float
) -> tuple[pd.DataFrame, Values]:
    person, values = (
        file.codes(file.need("person"), required=True),
        values_of(file, value_set, utilities=True),
    )
    times = clock.read(file, time)
    refuse_repeats(file, time, person, times)
    file.complain(
        time, times.isna() & values.numbers.notna() & ~values.dead, "is missing, and the answer needs it"
    )
    origin = origins(file, clock, person, times) + start
    rows = pd.DataFrame({"person": person, "arm": _arms(file, person), "time": (times - origin).round(10)})
    return with_deaths(file, rows.assign(value=values.numbers, dead=values.dead), time, clock, origin), values


def _without_strays(file: InputFile, rows: pd.DataFrame) -> pd.DataFrame:
    """A total or a footnote is no person, and must not be imputed."""
    is_placed = rows["arm"] != "" if (rows["arm"] != "").any() else rows["time"].notna()
    is_a_person = (
        (is_placed | rows["value"].notna() | rows["died"].notna()).groupby(rows["person"]).transform("any")
    )
    if strays := rows["person"][~is_a_person].nunique():
        file.say(f"Left out {counted(strays, 'id')} with no answer, and no arm or time.")
    return rows[is_a_person]


def _courses(file: InputFile, rows: pd.DataFrame, planned: np.ndarray) -> Courses:
    living, people = rows[~rows["dead"]], rows.groupby("number")[["died", "died_at_a_visit"]].first()
    deaths = Deaths(people["died"].fillna(np.inf).to_numpy(), people["died_at_a_visit"].to_numpy())
    if len(planned):
        return Courses(living, deaths, planned - planned[0])
    if not (living["time"].abs() <= TOLERANCE).any():
        raise InputError(
            f"{file.table.name} has no visit at time 0, and a later visit is never taken as the baseline. "
            "If the baseline has another time, name the planned visits with it first (--visits)."
        )
    return Courses(living, deaths, planned_times(living, deaths))


def _rate(discount: str) -> float:
    try:
        number = as_number(discount.rstrip("% ") or "0")
    except ValueError:
        number = -1
    rate = number / 100 if "%" in discount or number > HIGHEST_RATE else number
    if not 0 <= rate <= HIGHEST_RATE:
        raise InputError(f"The discount is a yearly rate from 0 to {HIGHEST_RATE:.0%}, such as 3.5%.")
    return rate


def _named_times(clock: Clock, visits: Sequence[str]) -> np.ndarray:
    try:
        times = np.unique([replace(clock, unit=clock.unit.replace("dates", "")).years(own) for own in visits])
    except ValueError:
        times = np.zeros(1)
    if len(times) == 1:
        raise InputError(
            "Give two or more planned visits, such as 0,6,12. With dates, add their unit: 0,6m,12m."
        )
    return times


def _arms(file: InputFile, person: pd.Series) -> pd.Series:
    arms = groups_of(file, key := file.find("arm"))
    return of_each_person(file, key, person, arms.mask(arms == "")).fillna("") if key else arms


def _in_order(names: set[str], reference: str) -> list[str]:
    arms = sorted(names - {""}, key=lambda arm: (arm.casefold() != reference.casefold(), natural_order(arm)))
    if len(arms) > MOST_ARMS:
        raise InputError(
            f"There are {len(arms):,} arms, and the limit is {MOST_ARMS}. Is that the right column?"
        )
    if reference and reference.casefold() not in map(str.casefold, arms):
        raise InputError(f"There is no arm {quoted(reference)}. The arms are: {', '.join(arms) or 'none'}.")
    return arms


def _mids(values: Values, value_set: ValueSet | None, variant: str, mid: float | None) -> dict[str, object]:
    if mid is not None or value_set is None or values.places is None:
        return dict.fromkeys(MIDS, np.nan if mid is None else mid)
    return {name: mid_at(value_set, values.places, variant, name.removeprefix("mid_")) for name in MIDS}


def _at_baseline(held: pd.DataFrame, number: pd.Series, courses: Courses) -> pd.DataFrame:
    """A covariate that is blank there may come from the person's other rows, if they all agree."""
    by_person, rows = held.groupby(number), courses.baseline_rows
    constant = by_person.first().where(by_person.nunique() == 1)
    return held.loc[rows.index].set_axis(rows["number"]).reindex(constant.index).fillna(constant)


def _schedule_notes(courses: Courses, clock: Clock) -> list[str]:
    unit = clock.unit if clock.unit in YEARS_IN else "days" if clock.is_calendar else "months"
    times = listed(f"{time / YEARS_IN[unit]:.4g}" for time in courses.planned)
    notes = [f"The planned visits are at {times} {unit}. Everyone's QALYs run to the last of them."]
    if late := int(np.isnan(courses.values[:, 0]).sum()):
        notes.append(f"No answer at time 0, and so no baseline: {counted(late, 'person', 'people')}.")
    if courses.moved:
        notes.append(
            f"The last visit was near that time, and counts as at it, for {counted(courses.moved, 'person', 'people')}."
        )
    if courses.extra_visits:
        notes.append(
            f"Further answers between the planned visits, which count in the area: {courses.extra_visits:,}."
        )
    if courses.outside:
        notes.append(
            f"Warning: left out {counted(courses.outside, 'answer')} from before the baseline or after the last "
            "planned visit, or with no baseline date. You can name the planned visits (--visits)."
        )
    return notes

"""Read a trial's visits, for QALYs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.methods.prepared import Prepared, require_draws, require_values
from analysis.outcomes.instrument_mid import mid_by_state
from analysis.outcomes.places import at_places
from analysis.outcomes.qalys import MIDS, Trial, qalys
from analysis.outcomes.schedule import Courses, planned_times
from analysis.outcomes.value_sets import EXPERIMENTAL, ValueSet
from analysis.own_files.layout import YEARS_IN
from analysis.own_files.numbers import Values, covariates_of, groups_of, values_of
from analysis.own_files.reading import Reading
from analysis.own_files.times import Clock, clock_of, of_each_person, origins, refuse_repeats
from analysis.own_files.wide import lengthen
from fieldwork.protocol.instrument import Instrument
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed, natural_order
from groundwork.tables.cells import YES_NO, Cells, as_number
from groundwork.tables.reader import column_key

MOST_IMPUTATIONS = 1000
MOST_ARMS = 50
HIGHEST_RATE = 0.2  # so a larger number is a percentage
_DEAD = YES_NO | {"y": True, "n": False, "dead": True, "died": True, "deceased": True, "alive": False}


def prepare_qalys(
    file: Reading,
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
    person, time = file.codes(file.need("person"), required=True), file.need("time")
    clock, values = clock_of(file, time), values_of(file, value_set, utilities=True)
    times, number = clock.read(file, time), pd.factorize(person)[0]
    refuse_repeats(file, time, person, times)
    file.complain(
        time, times.isna() & values.numbers.notna() & ~values.dead, "is missing, and the answer needs it"
    )
    planned = _named_times(clock, visits)
    origin = origins(file, clock, person, times) + (planned[0] if len(planned) else 0)
    rows = pd.DataFrame(
        {
            "person": person,
            "arm": _arms(file, person),
            "time": (times - origin).round(10),
            "value": values.numbers,
        }
    )
    deaths, is_dead = _deaths(file, clock, rows, values, origin, time)
    held = covariates_of(file, covariates, categories)
    require_values(file, values.numbers)

    living = rows.assign(number=number, **_mids(values, value_set, variant, mid))[~is_dead]
    if not len(planned) and not (living["time"].abs() <= TOLERANCE).any():
        raise InputError(
            f"{file.table.name} has no visit at time 0, and a later visit is never taken as the baseline. "
            "If the baseline has another time, name the planned visits with it first (--visits)."
        )
    courses = Courses(living, deaths, planned - planned[0] if len(planned) else planned_times(living, deaths))
    people = rows.groupby(number).agg(
        person=("person", "first"), arm=("arm", "first"), visits=("time", "count")
    )
    people = people.join(courses.baseline_rows.set_index("number")[MIDS])
    trial = Trial(
        people, _at_baseline(held, number, courses), courses, _in_order(set(people["arm"]), reference)
    )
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
    shown = (
        rows.rename(columns={"time": "years"})
        .assign(dead=is_dead)
        .join(held)
        .iloc[np.argsort(number, kind="stable")]
    )
    return Prepared(shown, lambda progress: qalys(trial, rate, impute, seed, progress))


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


def _arms(file: Reading, person: pd.Series) -> pd.Series:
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


def _deaths(
    file: Reading, clock: Clock, rows: pd.DataFrame, values: Values, origin: pd.Series, time: str
) -> tuple[np.ndarray, pd.Series]:
    """Each person's time of death, or infinity, and the rows that are of the dead."""
    is_dead, person = pd.Series(values.dead, rows.index), rows["person"]
    answered = rows["value"].notna() & (rows["value"] != 0)
    for key in file.candidates("dead")[:1]:
        marked = Cells(file.table).words(key, _DEAD, "boolean").fillna(value=False).astype(bool)
        if "dead" in file.named or (marked.any() and not (marked & answered).any()):
            is_dead |= file.words(file.need("dead"), _DEAD, "boolean").fillna(value=False).astype(bool)
        elif marked.any():
            file.say(
                f"Warning: {file.table.headings[key]} also marks rows that have answers, so it does not say when "
                "people died, and was not used. Name a column with the time of death (--columns death_time=HEADING)."
            )
    died = rows["time"].where(is_dead).groupby(person).transform("min")
    if when := file.find("death_time"):
        died = np.fmin(died, (of_each_person(file, when, person, clock.read(file, when)) - origin).round(10))
        file.complain(when, died < 0, "is before the baseline")
    file.complain(time, is_dead & died.isna() & origin.notna(), "is missing, and a death needs its time")
    is_dead |= rows["time"] >= died
    file.complain(time, is_dead & answered, "has an answer, but this person is dead by then")
    return died.groupby(person, sort=False).first().fillna(np.inf).to_numpy(), is_dead


def _mids(values: Values, value_set: ValueSet | None, variant: str, mid: float | None) -> dict[str, object]:
    if mid is not None or value_set is None or values.places is None:
        return dict.fromkeys(MIDS, np.nan if mid is None else mid)
    return {
        name: at_places(mid_by_state(value_set, variant, name.removeprefix("mid_")), values.places)
        for name in MIDS
    }


def _at_baseline(held: pd.DataFrame, number: np.ndarray, courses: Courses) -> pd.DataFrame:
    """A covariate that is blank there may come from the person's other rows, if they all agree."""
    by_person, rows = held.groupby(number), courses.baseline_rows
    constant = by_person.first().where(by_person.nunique() == 1)
    return held.loc[rows.index].set_axis(rows["number"]).reindex(constant.index).fillna(constant)


def _schedule_notes(courses: Courses, clock: Clock) -> list[str]:
    unit = clock.unit if clock.unit in YEARS_IN else "days" if clock.is_calendar else "months"
    times = listed(f"{time / YEARS_IN[unit]:.4g}" for time in courses.planned)
    notes = [f"The planned visits are at {times} {unit}. Everyone's QALYs run to the last of them."]
    if courses.moved:
        notes.append(
            f"The last visit was near that time, and counts as at it, for {counted(courses.moved, 'person', 'people')}."
        )
    if courses.extra_visits:
        notes.append(f"Further visits that count in the area: {courses.extra_visits:,}.")
    if courses.outside:
        notes.append(
            f"Warning: left out {counted(courses.outside, 'answer')} from before the baseline or after the last "
            "planned visit, or with no baseline date. You can name the planned visits (--visits)."
        )
    return notes

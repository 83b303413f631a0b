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
from analysis.own_files.groups import covariates_of, groups_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import YEARS_IN
from analysis.own_files.times import Clock, clock_of, of_each_person, origins, refuse_repeats
from analysis.own_files.values import Values, values_of
from analysis.own_files.wide import lengthen
from analysis.value_sets.value_set import EXPERIMENTAL, ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError, quoted
from groundwork.messages import Message, Option, Pointer, ignored, note, problem, warning
from groundwork.phrases import counted, counted_people, listed, natural_order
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
        raise InputError(problem("mid_out_of_range", "{mid} lies between 0 and 1.", mid=Option("mid")))
    require_draws(Option("impute"), impute, seed, MOST_IMPUTATIONS, optional=True)
    rate = _rate(discount)

    file.spoken_for |= {column_key(name) for name in [*covariates, *categories]}
    lengthen(file, "value", value_set.instrument if value_set else Instrument())
    time_key = file.need("time")
    clock = clock_of(file, time_key)
    planned = _named_times(clock, visits)
    rows, values = _visits(file, value_set, time_key, clock, start=planned[0] if len(planned) else 0)
    covariate_rows = covariates_of(file, covariates, categories)
    require_values(file, values.numbers)

    rows = rows.assign(**_mids(values, value_set, variant, mid))
    rows = _without_strays(file, rows)
    rows["number"], _ = pd.factorize(rows["person"])
    covariate_rows = covariate_rows.loc[rows.index]
    trial = _trial(rows, covariate_rows, _courses(file, rows, planned), reference)

    file.say(*_notes_on(trial, clock))
    if len(trial.arms) < 2 and (covariates or categories):
        file.say(ignored("covariates_not_used", "the covariates, as there are no arms to compare."))
    if variant != "all" and (mid is not None or values.places is None):
        file.say(
            ignored(
                "variant_not_used",
                "the variant of the MID, which needs health states and no MID of your own.",
            )
        )
    if seed != 1 and not impute:
        file.say(ignored("seed_not_used", "the seed, as nothing is imputed."))
    return Prepared(
        _as_shown(rows, covariate_rows), lambda progress: qalys(trial, rate, impute, seed, progress)
    )


def _rate(discount: str) -> float:
    """From 3.5%, 3.5 or 0.035."""
    refusal = InputError(f"The discount is a yearly rate from 0 to {HIGHEST_RATE:.0%}, such as 3.5%.")
    try:
        rate = as_number(discount.rstrip("% ") or "0")
    except ValueError:
        raise refusal from None
    if "%" in discount or rate > HIGHEST_RATE:
        rate /= 100
    if not 0 <= rate <= HIGHEST_RATE:
        raise refusal
    return rate


def _named_times(clock: Clock, visits: Sequence[str]) -> np.ndarray:
    """The planned visits that the user gave, in years. There may be none."""
    refusal = InputError(
        "Give two or more planned visits, such as 0,6,12. With dates, add their unit: 0,6m,12m."
    )
    if clock.unit == "dates":  # a planned visit is a time since the baseline, and never a date
        clock = replace(clock, unit="")
    try:
        times = np.unique([clock.years(visit) for visit in visits])
    except ValueError:
        raise refusal from None
    if len(times) == 1:
        raise refusal
    return times


def _visits(
    file: InputFile, value_set: ValueSet | None, time_key: str, clock: Clock, start: float
) -> tuple[pd.DataFrame, Values]:
    """A row for each visit, with its time in years since the baseline. `start` is the baseline's own time."""
    person = file.codes(file.need("person"), required=True)
    values = values_of(file, value_set, utilities=True)
    times = clock.read(file, time_key)
    refuse_repeats(file, time_key, person, times)
    is_an_answer = values.numbers.notna() & ~values.dead
    file.complain(time_key, times.isna() & is_an_answer, "is missing, and the answer needs it")
    origin = origins(file, clock, person, times) + start
    rows = pd.DataFrame(
        {
            "person": person,
            "arm": _arms(file, person),
            "time": (times - origin).round(10),
            "value": values.numbers,
            "dead": values.dead,
        }
    )
    return with_deaths(file, rows, time_key, clock, origin), values


def _arms(file: InputFile, person: pd.Series) -> pd.Series:
    """A person's arm need be on only one of their rows."""
    key = file.find("arm")
    arms = groups_of(file, key)
    if not key:
        return arms
    return of_each_person(file, key, person, arms.mask(arms == "")).fillna("")


def _mids(values: Values, value_set: ValueSet | None, variant: str, mid: float | None) -> dict[str, object]:
    """The columns MIDS: the user's own figure, or else that of each row's state."""
    if mid is not None:
        return dict.fromkeys(MIDS, mid)
    if value_set is None or values.places is None:
        return dict.fromkeys(MIDS, np.nan)
    return {
        "mid_improving": mid_at(value_set, values.places, variant, "improving"),
        "mid_worsening": mid_at(value_set, values.places, variant, "worsening"),
    }


def _without_strays(file: InputFile, rows: pd.DataFrame) -> pd.DataFrame:
    """A total or a footnote is no person, and must not be imputed."""
    has_an_arm = rows["arm"] != ""
    is_placed = has_an_arm if has_an_arm.any() else rows["time"].notna()
    is_real = is_placed | rows["value"].notna() | rows["died"].notna()
    is_a_person = is_real.groupby(rows["person"]).transform("any")
    strays = rows["person"][~is_a_person].nunique()
    if strays:
        file.say(
            note("strays", "Left out {ids} with no answer, and no arm or time.", ids=counted(strays, "id"))
        )
    return rows[is_a_person]


def _courses(file: InputFile, rows: pd.DataFrame, planned: np.ndarray) -> Courses:
    living = rows[~rows["dead"]]
    people = rows.groupby("number")[["died", "died_at_a_visit"]].first()
    deaths = Deaths(people["died"].fillna(np.inf).to_numpy(), people["died_at_a_visit"].to_numpy())
    if len(planned):
        return Courses(living, deaths, planned - planned[0])
    if not (living["time"].abs() <= TOLERANCE).any():
        raise InputError(
            problem(
                "no_baseline",
                "{file} has no visit at time 0, and a later visit is never taken as the baseline. "
                "If the baseline has another time, name the planned visits with it first {how}.",
                file=file.table.name,
                how=Pointer("visits"),
            )
        )
    return Courses(living, deaths, planned_times(living, deaths))


def _trial(rows: pd.DataFrame, covariate_rows: pd.DataFrame, courses: Courses, reference: str) -> Trial:
    people = rows.groupby("number").agg(
        person=("person", "first"), arm=("arm", "first"), visits=("time", "count")
    )
    people = people.join(courses.baseline_rows.set_index("number")[MIDS])
    arms = _reference_first(set(people["arm"]) - {""}, reference)
    return Trial(people, _at_baseline(covariate_rows, rows["number"], courses), courses, arms)


def _reference_first(arms: set[str], reference: str) -> list[str]:
    if len(arms) > MOST_ARMS:
        raise InputError(
            f"There are {len(arms):,} arms, and the limit is {MOST_ARMS}. Is that the right column?"
        )
    in_order = sorted(arms, key=natural_order)
    named = [arm for arm in in_order if arm.casefold() == reference.casefold()]
    if reference and not named:
        raise InputError(
            f"There is no arm {quoted(reference)}. The arms are: {', '.join(in_order) or 'none'}."
        )
    return named + [arm for arm in in_order if arm not in named]


def _at_baseline(covariate_rows: pd.DataFrame, number: pd.Series, courses: Courses) -> pd.DataFrame:
    """A covariate that is blank there may come from the person's other rows, if they all agree."""
    by_person = covariate_rows.groupby(number)
    agreed = by_person.first().where(by_person.nunique() == 1)
    baselines = courses.baseline_rows
    at_baseline = covariate_rows.loc[baselines.index].set_axis(baselines["number"])
    return at_baseline.reindex(agreed.index).fillna(agreed)


def _as_shown(rows: pd.DataFrame, covariate_rows: pd.DataFrame) -> pd.DataFrame:
    shown = rows.sort_values("number", kind="stable")[["person", "arm", "time", "value", "dead"]]
    shown = shown.join(covariate_rows.drop(columns=shown.columns, errors="ignore"))
    return shown.rename(columns={"time": "years"})


def _notes_on(trial: Trial, clock: Clock) -> list[Message]:
    notes = []
    if not trial.arms:
        notes.append(
            note(
                "no_arms",
                "There are no arms to compare. If a column holds them, name it {how}.",
                how=Pointer("columns", "arm=HEADING"),
            )
        )
    notes += _schedule_notes(trial.courses, clock)
    without_an_arm = int((trial.people["arm"] == "").sum())
    if trial.arms and without_an_arm:
        notes.append(
            note(
                "no_arm",
                "Left out of the effects: {people} with no arm.",
                people=counted_people(without_an_arm),
            )
        )
    lacking_a_covariate = int(trial.covariates.isna().any(axis=1).sum())
    if lacking_a_covariate:
        notes.append(
            note(
                "covariate_missing",
                "Left out of the adjusted complete cases: {people} lacking a covariate.",
                people=counted_people(lacking_a_covariate),
            )
        )
    return notes


def _unit_to_speak_in(clock: Clock) -> str:
    if clock.unit in YEARS_IN:
        return clock.unit
    return "days" if clock.is_calendar else "months"


def _schedule_notes(courses: Courses, clock: Clock) -> list[Message]:
    unit = _unit_to_speak_in(clock)
    notes = [
        note(
            "planned_visits",
            "The planned visits are at {times} {unit}. Everyone's QALYs run to the last of them.",
            times=listed(f"{time / YEARS_IN[unit]:.4g}" for time in courses.planned),
            unit=unit,
        )
    ]
    without_a_baseline = int(np.isnan(courses.values[:, 0]).sum())
    if without_a_baseline:
        notes.append(
            note(
                "baseline_missing",
                "No answer at time 0, and so no baseline: {people}.",
                people=counted_people(without_a_baseline),
            )
        )
    if courses.moved:
        notes.append(
            note(
                "last_visit_moved",
                "The last visit was near that time, and counts as at it, for {people}.",
                people=counted_people(courses.moved),
            )
        )
    if courses.extra_visits:
        notes.append(
            note(
                "extra_visits",
                "Further answers between the planned visits, which count in the area: {count:,}.",
                count=courses.extra_visits,
            )
        )
    if courses.outside:
        notes.append(
            warning(
                "answers_outside_the_plan",
                "left out {answers} from before the baseline or after the last planned visit, "
                "or with no baseline date. You can name the planned visits {how}.",
                answers=counted(courses.outside, "answer"),
                how=Pointer("visits"),
            )
        )
    return notes

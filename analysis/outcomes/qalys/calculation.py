"""QALYs from a trial's visits: area under the curve, change from baseline, adjusted and MID-gated."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.qalys.arm_effects import arm_effects, pooled_effects
from analysis.outcomes.qalys.imputation import Imputer
from analysis.outcomes.qalys.schedule import Courses
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError
from groundwork.messages import Message, Pointer, note, problem
from groundwork.phrases import counted, counted_people
from groundwork.progress import Progress, unwatched

MEASURES = ["baseline", "auc", "cfb", "gated"]
MIDS = ["mid_improving", "mid_worsening"]


@dataclass(frozen=True)
class Trial:
    """Each table has a row for each person, in the order of `courses`."""

    people: pd.DataFrame  # person, arm, visits, and the MIDS of their baseline
    covariates: pd.DataFrame
    courses: Courses
    arms: list[str]  # the reference first


class _Totals:
    """From everyone's values at the planned visits to their QALYs. The weights serve every imputation."""

    def __init__(self, trial: Trial, discount: float) -> None:
        courses = trial.courses
        self._trial = trial
        self._plain_weights = courses.weights()
        self._discounted_weights = courses.weights(discount)
        self._discounted_years = self._discounted_weights.sum() / len(trial.people)
        # The change is 0 at the baseline, so the baseline's own share of the time is left out of its mean.
        self._years_after_baseline = courses.planned[-1] - courses.first_intervals / 2

    def of(self, values: np.ndarray, mids: pd.DataFrame) -> pd.DataFrame:
        courses = self._trial.courses
        years = courses.planned[-1]
        baseline = values[:, 0]
        auc = courses.areas(values, self._discounted_weights)
        people = self._trial.people.drop(columns=MIDS).assign(
            years=np.where(np.isnan(auc), np.nan, years), baseline=baseline, auc=auc
        )
        cfb = people["auc"] - baseline * self._discounted_years

        # The gate tests the change as it was felt, which is not discounted.
        felt_change = (
            courses.areas(values, self._plain_weights) - baseline * years
        ) / self._years_after_baseline
        mid = mids["mid_improving"].where(felt_change > 0, mids["mid_worsening"]).where(cfb.notna())
        passes_the_gate = np.abs(felt_change) > mid + TOLERANCE
        can_be_gated = mids.notna().any(axis=1) & cfb.notna()
        gated = cfb.where(passes_the_gate, 0.0).where(can_be_gated)
        return people.assign(cfb=cfb, weighted_change=felt_change, mid=mid, gated=gated)


def qalys(
    trial: Trial, discount: float = 0, imputations: int = 0, seed: int = 1, progress: Progress = unwatched
) -> Outcome:
    """QALYs are the area under a person's values, by trapezoids, over the same time for everyone.

    A person with a missing visit gets none, unless by imputation. `discount` is a yearly rate, such as 0.035.
    """
    courses = trial.courses
    totals = _Totals(trial, discount)
    people = totals.of(courses.values, trial.people[MIDS]).assign(
        missing_visits=np.isnan(courses.values).sum(axis=1),
        died=np.where(courses.is_dead[:, -1], courses.deaths, np.nan),
    )
    if people["auc"].isna().all() and not imputations:
        raise InputError(
            problem(
                "no_complete_course",
                "Nobody has an answer at every planned visit, so there are no QALYs. "
                "The visits were taken to be at {times} years. Name them if that is wrong {how}.",
                times=", ".join(f"{time:.3g}" for time in courses.planned),
                how=Pointer("visits"),
            )
        )
    by_arm = people.groupby("arm")
    summary = (
        by_arm[MEASURES]
        .mean()
        .assign(people=by_arm.size(), with_qalys=by_arm["auc"].count(), died=by_arm["died"].count())
    )
    outcome = Outcome({"qalys": people, "arms": summary.reset_index()}, _notes(people, discount))
    if len(trial.arms) > 1:
        outcome.tables["effects"], notes = arm_effects(people, trial.covariates, trial.arms)
        outcome.notes += notes
    if imputations:
        imputed = _imputed(trial, totals, imputations, seed, progress)
        outcome = Outcome(outcome.tables | imputed.tables, outcome.notes + imputed.notes)
    course = pd.DataFrame(courses.values, people["arm"], pd.Index(courses.planned, name="years")).stack()
    outcome.tables["course"] = course.groupby(["arm", "years"]).agg(people="count", mean="mean").reset_index()
    return outcome


def _notes(people: pd.DataFrame, discount: float) -> list[Message]:
    notes = [
        note(
            "measures",
            "auc is QALYs, cfb their change from baseline, and gated that change where it passes the MID.",
        )
    ]
    without_qalys = int(people["auc"].isna().sum())
    if without_qalys:
        notes.append(
            note(
                "visits_missing",
                "No QALYs for {people} with a blank or absent visit. "
                "They are left out of the complete cases, which can bias the unadjusted effect above all.",
                people=counted_people(without_qalys),
            )
        )
    died = people["died"].count()
    if died:
        notes.append(
            note(
                "deaths",
                "{people} died. Their value falls evenly to 0 by then, and stays 0.",
                people=counted_people(died),
            )
        )
    if discount:
        notes.append(
            note(
                "discounted",
                "QALYs after the first year are discounted at {percent:g}% a year.",
                percent=100 * discount,
            )
        )
    if people["gated"].isna().all():
        notes.append(
            note(
                "no_mid",
                "MID-gated QALYs need health states and a value set, or one MID for everyone {how}.",
                how=Pointer("mid"),
            )
        )
    return notes


def _imputed(trial: Trial, totals: _Totals, count: int, seed: int, progress: Progress) -> Outcome:
    courses = trial.courses
    rng = np.random.default_rng(seed)
    # In a randomised trial, a baseline covariate's mean is a valid stand-in.
    covariates = trial.covariates.fillna(trial.covariates.mean()).fillna(0)
    arm_numbers, _ = pd.factorize(trial.people["arm"])
    imputer = Imputer(courses.values, courses.is_dead, covariates.to_numpy(), arm_numbers)
    # An imputed baseline is another person's value, and so takes the MID of those who had that value.
    mid_at_value = trial.people[MIDS].groupby(courses.values[:, 0]).mean()
    lacks_baseline = pd.Series(np.isnan(courses.values[:, 0]))

    means = []
    effects = []
    for done in range(count):
        progress(done / count, "Imputing")
        values = imputer.draw(rng)
        borrowed = mid_at_value.reindex(values[:, 0]).reset_index(drop=True)
        people = totals.of(values, trial.people[MIDS].mask(lacks_baseline, borrowed, axis=0))
        means.append(people.groupby("arm")[MEASURES].mean())
        if len(trial.arms) > 1:
            table, _ = arm_effects(people, covariates, trial.arms)
            effects.append(table)

    arms = pd.concat(means).groupby("arm").mean().assign(people=trial.people.groupby("arm").size())
    tables = {"arms-imputed": arms.reset_index()}
    if effects:
        tables["effects-imputed"] = pooled_effects(effects)
    imputed = note(
        "imputed",
        "Imputed {visits} {count} times, {how}. "
        "This assumes that they are missing at random, and that those not known to be dead are alive.",
        visits=counted(int(np.isnan(courses.values).sum()), "missing visit"),
        count=count,
        how="within each arm" if imputer.by_arm else "with the arms in one model, as they are small",
    )
    return Outcome(tables, [imputed])

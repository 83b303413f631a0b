"""Changes between visits, classed by an anchor: what the anchor-based MID is estimated from."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.correlations import MOST_CATEGORIES, correlations
from groundwork.arrays import TOLERANCE, pairs_within
from groundwork.errors import InputError

WEAKEST_CORRELATION = 0.30
LEAST_COMPLETE = 0.5
FEWEST_IN_A_CLASS = 10
MOST_VISITS = 100
CLASS_NAMES = {
    -2: "large worsening",
    -1: "small worsening",
    0: "stable",
    1: "small improvement",
    2: "large improvement",
}


def baselines(person: pd.Series, time: pd.Series) -> np.ndarray:
    """The visits at time 0, or else at the usual first time, if most people have one. Otherwise each one's first."""
    first = time.groupby(person).transform("min")
    for start in (0, *first.mode()[:1]):
        if (time == start).sum() > person.nunique() / 2:
            return (time == start).to_numpy()
    return (time == first).to_numpy()


class VisitPairs:
    """Every pair of one person's visits. A higher score is better."""

    def __init__(self, visits: pd.DataFrame) -> None:
        self.visits = visits.sort_values(["person", "time"])
        self.person_of_visit, people = pd.factorize(self.visits["person"])
        most_visits = self.visits["person"].value_counts().max()
        if not 2 <= most_visits <= MOST_VISITS:
            raise InputError(
                f"This needs people with 2 to {MOST_VISITS} visits; the most here is {most_visits:,}."
            )
        self.earlier, self.later = pairs_within(self.visits["person"])
        self.people = len(people)
        self.person = self.person_of_visit[self.earlier]  # of each pair
        self.is_baseline = baselines(self.visits["person"], self.visits["time"])
        self.score = self.visits["score"].to_numpy()
        self.change = self.score[self.later] - self.score[self.earlier]

    def in_order(self, column: pd.Series | pd.DataFrame) -> np.ndarray:
        """A column of the user's table, as the visits are sorted."""
        return column.loc[self.visits.index].to_numpy()


@dataclass(frozen=True)
class GivenAnchor:
    name: str
    answers: pd.Series
    cuts: tuple[float, float] | None = None  # the least and the most that is a small change
    rates_change_since: str = ""  # baseline or previous, if each answer is itself a change, with 0 for none


class Screening(TypedDict):
    """A row of `anchors.csv`."""

    anchor: str
    usable: bool
    why_not: str
    r: float
    complete: float
    pairs: int
    small: int
    stable: int
    small_from: float
    small_to: float
    correlation: str
    people: int


@dataclass
class Anchor:
    name: str
    levels: np.ndarray  # at each visit, turned so that higher is better
    cuts: tuple[float, float]
    classes: np.ndarray  # of each pair, from −2 to 2; NaN where the anchor or the score is missing
    screening: Screening
    correlations: dict[str, dict[str, float]]  # between the changes, and between the levels
    answers: np.ndarray  # at each visit, as they were given


def classed(pairs: VisitPairs, given: GivenAnchor, method: str = "pearson") -> Anchor:
    """Which way is better on the anchor is read from the sign of its correlation with the score."""
    answers = pairs.in_order(given.answers)
    if given.rates_change_since:
        # An answer rates one pair only: from the baseline or from the visit before, to its own visit.
        if given.rates_change_since == "baseline":
            possible = pairs.is_baseline[pairs.earlier]
        else:
            possible = pairs.later == pairs.earlier + 1
        change = np.where(possible, answers[pairs.later], np.nan)
        levels = np.full(len(answers), np.nan)
    else:
        possible = np.full(len(pairs.later), fill_value=True)
        change = answers[pairs.later] - answers[pairs.earlier]
        levels = answers
    known = ~np.isnan(change + pairs.change)
    complete = known.sum() / max(possible.sum(), 1)
    found = {"changes": correlations(change, pairs.change), "levels": correlations(levels, pairs.score)}
    r = found["changes"][method]
    turned = -1 if r < 0 else 1

    sd = float(pd.Series(levels[pairs.is_baseline]).std())
    low, high = given.cuts or (sd / 2, sd)
    size = np.select(
        [np.abs(change) > high + TOLERANCE, np.abs(change) >= low - TOLERANCE], [2, 1], default=0
    )
    classes = np.where(known, size * np.sign(change) * turned, np.nan)
    small = int((np.abs(classes) == 1).sum())
    stable = int((classes == 0).sum())
    if complete < LEAST_COMPLETE:
        why_not = f"under {LEAST_COMPLETE:.0%} of the pairs are complete"
    elif np.isnan(found["changes"]["pearson"]):
        why_not = "its change, or the score's, does not vary"
    elif np.isnan(r):
        why_not = f"a {method} correlation needs changes with at most {MOST_CATEGORIES} values"
    elif abs(r) < WEAKEST_CORRELATION:
        why_not = f"its correlation with the score's change is {r:.2f}, weaker than {WEAKEST_CORRELATION:.2f}"
    elif not low > 0:
        why_not = "it does not vary at baseline, so it needs cut points"
    elif min(small, stable) < FEWEST_IN_A_CLASS:
        why_not = (
            f"it has {small} small changes and {stable} stable pairs, and each needs {FEWEST_IN_A_CLASS}"
        )
    else:
        why_not = ""
    screening: Screening = {
        "anchor": given.name,
        "usable": not why_not,
        "why_not": why_not,
        "r": r,
        "complete": complete,
        "pairs": int(known.sum()),
        "small": small,
        "stable": stable,
        "small_from": low,
        "small_to": high,
        "correlation": method,
        "people": len(np.unique(pairs.person[known])),
    }
    return Anchor(given.name, levels * turned, (low, high), classes, screening, found, answers)

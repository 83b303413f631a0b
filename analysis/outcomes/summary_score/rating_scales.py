"""Derive a 0–100 summary score from patients' ratings of each dimension (Janssen, Finch and Bonsel).

Each person answers the five-level instrument, and also rates each dimension from 0 (the worst) to 100. A level's
*decrement* is the fall in its mean rating from level 1, scaled so that each of the five dimensions spans 20 points.
A state's score is 100 less its decrements. A second score weights the dimensions by how much each lowers the VAS.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.value_sets.value_set import EXPERIMENTAL, summary_score
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.messages import note
from groundwork.phrases import counted

BEST_LEVEL = 1
WORST_LEVEL = 5
POINTS_PER_DIMENSION = 20
FEWEST_RATINGS = 10  # that a group needs, for its mean or its slopes to count


@dataclass(frozen=True)
class ReversalRule:
    """Finds the raters who had the scale upside down: they rate a mild level low, or a severe level high."""

    at_most: Mapping[int, int]  # by level, the highest rating that is too low
    at_least: Mapping[int, int]  # by level, the lowest rating that is too high

    def is_reversed(self, levels: np.ndarray, ratings: np.ndarray) -> np.ndarray:
        """For each person. One such rating, on any dimension, is enough."""
        is_odd = np.zeros(levels.shape, dtype=bool)
        for level, limit in self.at_most.items():
            is_odd |= (levels == level) & (ratings <= limit)
        for level, limit in self.at_least.items():
            is_odd |= (levels == level) & (ratings >= limit)
        return np.asarray(is_odd.any(axis=1))


REVERSAL_RULES = {
    "mild": ReversalRule(at_most={1: 30, 2: 20}, at_least={4: 80, 5: 70}),
    "strong": ReversalRule(at_most={1: 50, 2: 30}, at_least={4: 70, 5: 50}),
    "none": ReversalRule(at_most={}, at_least={}),
}


def from_rating_scales(
    levels: np.ndarray, ratings: np.ndarray, groups: np.ndarray, vas: np.ndarray, rule: str = "mild"
) -> Outcome:
    """The decrements, and each score's value for every state.

    levels, ratings: a row of five for each person.
    groups: each person's, such as their disease. A level's mean rating is the mean of the groups' means.
    vas: each person's rating of their whole health. It may be all NaN.
    rule: which of REVERSAL_RULES drops raters.
    """
    instrument = Instrument()
    is_reversed = REVERSAL_RULES[rule].is_reversed(levels, ratings)
    raters = counted(int(is_reversed.sum()), "reversed rater")
    notes = [
        EXPERIMENTAL,
        note("raters_dropped", "Dropped {raters} by the {rule} rule.", raters=raters, rule=rule),
    ]
    levels = levels[~is_reversed]
    ratings = ratings[~is_reversed]
    groups = groups[~is_reversed]
    vas = vas[~is_reversed]

    # A row for each dimension, and a column for each level.
    means = np.array(
        [
            _mean_ratings(levels[:, column], ratings[:, column], groups, code)
            for column, code in enumerate(instrument.codes)
        ]
    )
    at_best = means[:, :1]
    at_worst = means[:, -1:]
    equal = POINTS_PER_DIMENSION * (at_best - means) / (at_best - at_worst)
    columns = {"mean_rating": means, "equal": equal}
    values = {"values": summary_score("equal", instrument, equal.tolist()).table}

    weights = _vas_weights(levels, groups, vas)
    if weights is None:
        notes.append(
            note(
                "no_vas_weights",
                "There is no VAS-weighted score: it needs a column vas that falls with every dimension's level.",
            )
        )
    else:
        weighted = equal * weights[:, None]
        columns["vas_weighted"] = weighted
        values["values-vas-weighted"] = summary_score("vas_weighted", instrument, weighted.tolist()).table
    return Outcome({"decrements": decrement_table(instrument, columns), **values}, notes)


def decrement_table(instrument: Instrument, columns: Mapping[str, Iterable[np.ndarray]]) -> pd.DataFrame:
    """A row for each level of each dimension. Each column is given as an array for each dimension."""
    rows = []
    for dimension in instrument.dimensions:
        rows += [(dimension.code, level) for level in range(1, dimension.levels + 1)]
    table = pd.DataFrame(rows, columns=["dimension", "level"])
    for name, by_dimension in columns.items():
        table[name] = np.concatenate(list(by_dimension))
    return table


def _mean_ratings(levels: np.ndarray, ratings: np.ndarray, groups: np.ndarray, code: str) -> np.ndarray:
    """One dimension's mean rating at each level. Every group counts the same, whatever its size."""
    cells = pd.Series(ratings).groupby([groups, levels]).agg(["mean", "size"])
    cells = cells.rename_axis(["group", "level"])
    group_means = cells["mean"][cells["size"] >= FEWEST_RATINGS]
    means = group_means.groupby("level").mean().reindex(range(BEST_LEVEL, WORST_LEVEL + 1))
    if means.isna().any():
        raise InputError(f"No group has {FEWEST_RATINGS} ratings of {code} at level {means.isna().idxmax()}.")
    if means[BEST_LEVEL] <= means[WORST_LEVEL]:
        raise InputError(
            f"Ratings of {code} do not fall from level 1 to level 5. The scale runs from 0, the worst, to 100."
        )
    return means.to_numpy()


def _vas_weights(levels: np.ndarray, groups: np.ndarray, vas: np.ndarray) -> np.ndarray | None:
    """The slopes of the VAS on the dimensions' levels, averaged over groups and scaled to a mean of 1.

    None if no group can give slopes, or the VAS does not fall with every dimension.
    """
    slopes_by_group = []
    for group in np.unique(groups):
        used = (groups == group) & ~np.isnan(vas)
        design = np.column_stack([levels[used], np.ones(used.sum())])
        if len(design) >= FEWEST_RATINGS and np.linalg.matrix_rank(design) == design.shape[1]:
            coefficients = np.linalg.lstsq(design, vas[used])[0]
            slopes_by_group.append(coefficients[:-1])  # the last is the intercept
    if not slopes_by_group:
        return None
    slopes = np.mean(slopes_by_group, axis=0)
    if not (slopes < 0).all():
        return None
    return slopes / slopes.mean()

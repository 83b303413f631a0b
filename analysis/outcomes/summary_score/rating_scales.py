"""Derive a 0–100 summary score from ratings of each dimension (Janssen, Finch and Bonsel)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.value_sets.value_set import EXPERIMENTAL, summary_score
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.phrases import counted

# A rater has the scale upside down with levels 1 or 2 rated at most, or levels 4 or 5 at least, this much.
REVERSAL_RULES = {"mild": (30, 20, 80, 70), "strong": (50, 30, 70, 50), "none": (-1, -1, 101, 101)}
FEWEST_RATINGS = 10


def decrement_table(instrument: Instrument, **schemes: Iterable[np.ndarray]) -> pd.DataFrame:
    levels = [(d.code, level) for d in instrument.dimensions for level in range(1, d.levels + 1)]
    table = pd.DataFrame(levels, columns=["dimension", "level"])
    return table.assign(**{name: np.concatenate(list(decrements)) for name, decrements in schemes.items()})


def from_rating_scales(
    levels: np.ndarray, ratings: np.ndarray, groups: np.ndarray, vas: np.ndarray, rule: str = "mild"
) -> Outcome:
    """A level's decrement is the fall in its mean rating from level 1, scaled so that each dimension spans 20.

    levels, ratings: a row of five for each person. Ratings run from 0 (worst) to 100.
    groups: each person's; a level's mean is the mean over groups.
    vas: weighs the dimensions by its slopes on their levels. It may be all NaN.
    rule: which of REVERSAL_RULES drops raters.
    """
    instrument = Instrument()
    one, two, four, five = REVERSAL_RULES[rule]
    at_most, at_least = (
        np.array([one, two, -1, -1, -1])[levels - 1],
        np.array([101, 101, 101, four, five])[levels - 1],
    )
    kept = ~((ratings <= at_most) | (ratings >= at_least)).any(axis=1)
    notes = [EXPERIMENTAL, f"Dropped {counted(int((~kept).sum()), 'reversed rater')} by the {rule} rule."]
    levels, ratings, groups, vas = levels[kept], ratings[kept], groups[kept], vas[kept]

    means = np.array(
        [_level_means(levels[:, d], ratings[:, d], groups, code) for d, code in enumerate(instrument.codes)]
    )
    schemes = {"equal": 20 * (means[:, :1] - means) / (means[:, :1] - means[:, -1:])}
    if (weights := _vas_weights(levels, groups, vas)) is not None:
        schemes["vas_weighted"] = schemes["equal"] * weights[:, None]
    else:
        notes.append(
            "There is no VAS-weighted score: it needs a column vas that falls with every dimension's level."
        )
    tables = {"decrements": decrement_table(instrument, mean_rating=means, **schemes)}
    for name, decrements in schemes.items():
        tables["values" if name == "equal" else "values-vas-weighted"] = summary_score(
            name, instrument, decrements.tolist()
        ).table
    return Outcome(tables, notes)


def _level_means(levels: np.ndarray, ratings: np.ndarray, groups: np.ndarray, code: str) -> np.ndarray:
    cells = pd.Series(ratings).groupby([groups, levels]).agg(["mean", "size"])
    means = cells["mean"][cells["size"] >= FEWEST_RATINGS].groupby(level=1).mean().reindex(range(1, 6))
    if means.isna().any():
        raise InputError(f"No group has {FEWEST_RATINGS} ratings of {code} at level {means.isna().idxmax()}.")
    if means[1] <= means[5]:
        raise InputError(
            f"Ratings of {code} do not fall from level 1 to level 5. The scale runs from 0, the worst, to 100."
        )
    return means.to_numpy()


def _vas_weights(levels: np.ndarray, groups: np.ndarray, vas: np.ndarray) -> np.ndarray | None:
    slopes = []
    for group in np.unique(groups):
        used = (groups == group) & ~np.isnan(vas)
        x = np.column_stack([levels[used], np.ones(used.sum())])
        if len(x) >= FEWEST_RATINGS and np.linalg.matrix_rank(x) == x.shape[1]:
            slopes.append(np.linalg.lstsq(x, vas[used])[0][:-1])
    mean = np.mean(slopes, axis=0) if slopes else np.zeros(1)
    return mean / mean.mean() if (mean < 0).all() else None

"""Pairs of one person's answers in which one state is logically better than the other."""

import numpy as np
import pandas as pd

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels
from groundwork.arrays import TOLERANCE, pairs_within


def dominance_pairs(main: pd.DataFrame, instrument: Instrument) -> pd.DataFrame:
    """Indexed by interview, as `main` is. Inconsistent: the dominated state is valued strictly higher."""
    levels = as_levels(main["state"], instrument).astype(np.int8)
    first, second = pairs_within(main.index)
    difference = levels[second] - levels[first]  # a higher level is worse
    second_has_a_worse_level = (difference > 0).any(axis=1)
    second_has_a_better_level = (difference < 0).any(axis=1)
    # If both hold, the order is a matter of taste. If neither does, the states are the same.
    one_dominates = second_has_a_worse_level != second_has_a_better_level
    better = np.where(second_has_a_worse_level, first, second)[one_dominates]
    worse = np.where(second_has_a_worse_level, second, first)[one_dominates]

    values = main["value"].to_numpy()
    states = pd.Categorical(main["state"])
    excess = values[worse] - values[better]
    return pd.DataFrame(
        {
            "better": states[better],
            "worse": states[worse],
            "distance": np.abs(difference[one_dominates].sum(axis=1)),
            "inconsistent": excess > TOLERANCE,
            "tied": np.abs(excess) <= TOLERANCE,
        },
        index=main.index[better],
    )


def tally(pairs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Counts the pairs in each group, and those of them that are inconsistent or tied."""
    grouped = pairs.assign(pairs=1).groupby(by, observed=True, as_index=False)
    return grouped[["inconsistent", "tied", "pairs"]].sum()

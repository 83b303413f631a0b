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
    difference = levels[second] - levels[first]
    worsens, improves = (difference > 0).any(axis=1), (difference < 0).any(axis=1)
    ordered = worsens != improves
    better, worse = np.where(worsens, first, second)[ordered], np.where(worsens, second, first)[ordered]
    values, states = main["value"].to_numpy(), pd.Categorical(main["state"])
    excess = values[worse] - values[better]
    return pd.DataFrame(
        {
            "better": states[better],
            "worse": states[worse],
            "distance": np.abs(difference[ordered].sum(axis=1)),
            "inconsistent": excess > TOLERANCE,
            "tied": np.abs(excess) <= TOLERANCE,
        },
        index=main.index[better],
    )


def tally(pairs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    grouped = pairs.assign(pairs=1).groupby(by, observed=True, as_index=False)
    return grouped[["inconsistent", "tied", "pairs"]].sum()

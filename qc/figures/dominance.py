"""Pairs of one person's answers in which one state is logically better than the other."""

import numpy as np
import pandas as pd

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels
from groundwork.arrays import TOLERANCE
from qc.figures.groups import Groups


def pairs_within(groups: Groups) -> tuple[np.ndarray, np.ndarray]:
    """The rows of every pair in one group, the earlier row first. A group's rows must be together."""
    steps = range(1, groups.counts.max(initial=0))
    earlier = [np.flatnonzero(groups.of[:-step] == groups.of[step:]) for step in steps]
    later = [rows + step for rows, step in zip(earlier, steps, strict=True)]
    nothing = np.array([], dtype=np.int64)
    return np.concatenate([nothing, *earlier]), np.concatenate([nothing, *later])


def dominance_pairs(main: pd.DataFrame, groups: Groups, instrument: Instrument) -> pd.DataFrame:
    """`person` is the interview's group. Inconsistent: the dominated state is valued strictly higher."""
    codes, states = pd.factorize(main["state"], sort=True)
    levels = as_levels(states, instrument).astype(np.int8)
    first, second = pairs_within(groups)
    difference = levels.T[:, codes[second]] - levels.T[:, codes[first]]
    worsens, improves = (difference > 0).any(axis=0), (difference < 0).any(axis=0)
    ordered = worsens != improves
    better, worse = np.where(worsens, first, second)[ordered], np.where(worsens, second, first)[ordered]
    values = main["value"].to_numpy()
    excess = values[worse] - values[better]
    return pd.DataFrame(
        {
            "person": groups.of[better],
            "better": pd.Categorical.from_codes(codes[better], states),
            "worse": pd.Categorical.from_codes(codes[worse], states),
            "distance": np.abs(difference.sum(axis=0)[ordered]),
            "inconsistent": excess > TOLERANCE,
            "tied": np.abs(excess) <= TOLERANCE,
        }
    )


def tally(pairs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    return (
        pairs.assign(pairs=1)
        .groupby(by, observed=True, as_index=False)[["inconsistent", "tied", "pairs"]]
        .sum()
    )

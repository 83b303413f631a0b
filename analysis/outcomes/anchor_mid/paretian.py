"""The Paretian classification of change between two health profiles."""

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.changes import VisitPairs
from analysis.value_sets.places import levels_at
from fieldwork.protocol.instrument import Instrument

CLASSES = ("no_problems", "same", "mixed", "better", "worse")


def paretian(before: np.ndarray, after: np.ndarray) -> pd.DataFrame:
    """For two arrays with a row of levels for each pair of visits."""
    improves = (after < before).any(axis=1)
    worsens = (after > before).any(axis=1)
    tests = [
        (before == 1).all(axis=1) & ~worsens,
        ~improves & ~worsens,
        improves & worsens,
        improves,
        worsens,
    ]
    counts = np.bincount(np.argmax(tests, axis=0), minlength=len(CLASSES))
    return pd.DataFrame({"change": CLASSES, "pairs": counts, "share": counts / max(len(before), 1)})


def paretian_between_visits(visits: pd.DataFrame, instrument: Instrument) -> pd.DataFrame:
    """Over every pair of a person's visits with complete profiles, which are given as `place`."""
    pairs = VisitPairs(visits)
    before, after = (pairs.in_order(visits["place"])[rows] for rows in (pairs.earlier, pairs.later))
    known = (before >= 0) & (after >= 0)
    return paretian(levels_at(before[known], instrument), levels_at(after[known], instrument))

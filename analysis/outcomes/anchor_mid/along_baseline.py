"""The anchor-based MID as a function of the baseline score, in a moving window (McClure 2020, chapter 3)."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.changes import Anchor, VisitPairs
from analysis.outcomes.anchor_mid.loess import loess

WINDOW_SHARE = 0.2
MOST_WINDOWS = 200


def _windows(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of sorted scores. Each window drops the lowest score of the one before, and never splits a tie."""
    size, starts = math.ceil(WINDOW_SHARE * len(scores)), np.unique(scores, return_index=True)[1]
    starts = starts[starts + size <= len(scores)]
    starts = (
        starts[np.unique(np.linspace(0, len(starts) - 1, MOST_WINDOWS).round().astype(int))]
        if len(starts) > MOST_WINDOWS
        else starts
    )
    return starts, np.searchsorted(scores, scores[starts + size - 1], side="right")


def along_baseline(
    pairs: VisitPairs, anchors: list[Anchor], directions: Mapping[str, tuple[int, ...]]
) -> pd.DataFrame:
    """A pair's baseline is its earlier visit."""
    start = pairs.score[pairs.earlier].round(9)
    order = np.argsort(start)[: (~np.isnan(start)).sum()]
    first, last = _windows(start[order])

    def means(amounts: np.ndarray, among: np.ndarray) -> np.ndarray:
        sums, counts = (np.append(0, np.cumsum(own[order])) for own in (np.where(among, amounts, 0), among))
        count = counts[last] - counts[first]
        return (sums[last] - sums[first]) / np.where(count > 0, count, np.nan)

    baseline, tables = means(start, ~np.isnan(start)), []
    for direction, signs in directions.items():
        each = {own.name: means(pairs.change * own.classes, np.isin(own.classes, signs)) for own in anchors}
        tables += [
            pd.DataFrame(
                {"anchor": name, "direction": direction, "baseline": baseline, "pairs": last - first}
                | {"estimate": estimates, "loess": loess(baseline, estimates), "follows": "McClure"}
            )
            for name, estimates in [("pooled", np.mean(list(each.values()), axis=0)), *each.items()]
        ]
    return pd.concat(tables)

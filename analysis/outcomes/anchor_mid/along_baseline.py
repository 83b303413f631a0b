"""The anchor-based MID as a function of the baseline score (McClure 2020, chapter 3).

The pairs of visits are sorted by their earlier score, and a window that holds a fifth of them moves along. In each
window, the MID is the mean change of the pairs whose anchor changed a little. Loess then smooths the estimates.
"""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.changes import Anchor, VisitPairs
from analysis.outcomes.anchor_mid.loess import loess

WINDOW_SHARE = 0.2
MOST_WINDOWS = 200  # loess takes a time that grows with their square
DECIMALS = 9  # so that scores which differ only by floating-point error are tied


class _Windows:
    """Runs of the pairs, in order of baseline. Each drops the lowest score of the one before, and none splits a tie."""

    def __init__(self, baselines: np.ndarray) -> None:
        known_count = (~np.isnan(baselines)).sum()
        self._order = np.argsort(baselines)[:known_count]  # NaN sorts last
        scores = baselines[self._order]
        smallest_size = math.ceil(WINDOW_SHARE * len(scores))

        _, starts = np.unique(scores, return_index=True)
        starts = starts[starts + smallest_size <= len(scores)]
        if len(starts) > MOST_WINDOWS:
            evenly_spread = np.linspace(0, len(starts) - 1, MOST_WINDOWS).round().astype(int)
            starts = starts[evenly_spread]
        highest_scores = scores[starts + smallest_size - 1]
        self._starts = starts
        self._ends = np.searchsorted(scores, highest_scores, side="right")
        self.sizes = self._ends - self._starts

    def means(self, amounts: np.ndarray, among: np.ndarray) -> np.ndarray:
        """In each window, the mean amount of the pairs that `among` marks. NaN where there are none."""
        counts = self._sums(among)
        return self._sums(np.where(among, amounts, 0)) / np.where(counts > 0, counts, np.nan)

    def _sums(self, amounts: np.ndarray) -> np.ndarray:
        sum_before = np.append(0, np.cumsum(amounts[self._order]))
        return sum_before[self._ends] - sum_before[self._starts]


def along_baseline(
    pairs: VisitPairs, anchors: list[Anchor], directions: Mapping[str, tuple[int, ...]]
) -> pd.DataFrame:
    """A row for each direction, anchor and window. `directions` gives the classes of change that count for each."""
    baselines = pairs.score[pairs.earlier].round(DECIMALS)
    windows = _Windows(baselines)
    mean_baselines = windows.means(baselines, among=~np.isnan(baselines))

    tables = []
    for direction, classes in directions.items():
        by_anchor = {}
        for anchor in anchors:
            # A small worsening is class −1 and a small improvement 1, so an expected change comes out positive.
            sizes = pairs.change * anchor.classes
            by_anchor[anchor.name] = windows.means(sizes, among=np.isin(anchor.classes, classes))
        pooled = np.mean(list(by_anchor.values()), axis=0)

        for name, estimates in [("pooled", pooled), *by_anchor.items()]:
            columns = {
                "anchor": name,
                "direction": direction,
                "baseline": mean_baselines,
                "pairs": windows.sizes,
                "estimate": estimates,
                "loess": loess(mean_baselines, estimates),
                "follows": "McClure",
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)

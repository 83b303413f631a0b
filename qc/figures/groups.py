"""Sums and means by a whole-number group. pandas' groupby costs more than these sums themselves."""

from itertools import count

import numpy as np
import pandas as pd

from groundwork.arrays import texts


class Groups:
    """`of` holds each row's group, from 0 to `size` − 1. A group with nothing known gives NaN."""

    def __init__(self, of: np.ndarray, size: int) -> None:
        self.of, self.size = of, size
        self.counts = np.bincount(of, minlength=size)

    def _added(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.of, values, self.size).astype(float)

    def known(self, values: np.ndarray) -> np.ndarray:
        return self._added(~np.isnan(values))

    def total(self, values: np.ndarray) -> np.ndarray:
        """NaN if any of the group's values is unknown."""
        return np.where(self.counts > 0, self._added(values), np.nan)

    def _sum_and_count(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        unknown = np.isnan(values)
        if not unknown.any():
            return self.total(values), self.counts
        known = self._added(~unknown)
        return np.where(known > 0, self._added(np.where(unknown, 0, values)), np.nan), known

    def sum(self, values: np.ndarray) -> np.ndarray:
        return self._sum_and_count(values)[0]

    def mean(self, values: np.ndarray) -> np.ndarray:
        return np.divide(*self._sum_and_count(values))

    def sd(self, values: np.ndarray) -> np.ndarray:
        squares, known = self._sum_and_count((values - self.mean(values)[self.of]) ** 2)
        return np.sqrt(squares / np.where(known > 1, known - 1, np.nan))

    def max(self, values: np.ndarray) -> np.ndarray:
        highest = np.full(self.size, np.nan)
        np.fmax.at(highest, self.of, values)
        return highest

    def min(self, values: np.ndarray) -> np.ndarray:
        return -self.max(-values)

    def places(self) -> np.ndarray:
        """Each row's place in its group, from 0, where a group's rows are together."""
        starts = np.flatnonzero(np.diff(self.of, prepend=-1))
        return np.arange(len(self.of)) - np.repeat(starts, np.diff(starts, append=len(self.of)))


def by_interview(rows: pd.DataFrame, interviews: pd.DataFrame) -> Groups:
    codes = texts(rows["interview"])
    # An interview's rows are together, so only the first of each run is looked up.
    edges = np.flatnonzero(np.concatenate([[True], codes[1:] != codes[:-1], [len(codes) > 0]]))
    runs, everyone = codes[edges[:-1]].tolist(), texts(interviews["interview"]).tolist()
    if runs == everyone:
        places = np.arange(len(runs))
    else:
        places = np.fromiter(map(dict(zip(everyone, count())).__getitem__, runs), np.int64, len(runs))
    return Groups(np.repeat(places, np.diff(edges)), len(everyone))

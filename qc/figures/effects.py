"""Tests of whether interviewers' values differ."""

import numpy as np
from scipy.special import chdtrc, ndtr

from qc.figures.groups import Groups

FALSE_DISCOVERY_RATE = 0.05
FEWEST_PEOPLE = 5


def _ranks(scores: np.ndarray) -> tuple[np.ndarray, float]:
    """Mid-ranks about their mean, and their variance, which allows for ties."""
    _, place, ties = np.unique(scores, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties + len(scores)) / 2)[place]
    return ranks, float(ranks @ ranks) / max(len(scores) - 1, 1)


def rank_test(scores: np.ndarray, group: np.ndarray, groups: int) -> np.ndarray:
    """Two-sided p of each group against the rest: Mann-Whitney, by the normal approximation."""
    known = ~np.isnan(scores)
    ranks, variance = _ranks(scores[known])
    members = Groups(group[known], groups)
    own, rest = members.counts, len(ranks) - members.counts
    testable = (own >= FEWEST_PEOPLE) & (rest >= FEWEST_PEOPLE)
    spread = np.sqrt(np.where(testable, max(variance, 1e-12) * own * rest / max(len(ranks), 1), np.nan))
    return np.minimum(1, 2 * ndtr(-(np.abs(members.sum(ranks)) - 0.5) / spread))


def discoveries(p: np.ndarray) -> np.ndarray:
    """Benjamini-Hochberg over the groups that could be tested."""
    ordered = np.sort(p[~np.isnan(p)])
    passing = ordered[ordered <= FALSE_DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)]
    return p <= passing.max(initial=-1)


def kruskal_wallis(values: np.ndarray, groups: Groups) -> tuple[float, float] | None:
    """H and p over responses. It takes one person's answers as independent, so it raises no alert."""
    ranks, variance = _ranks(values)
    present = groups.counts > 0
    if present.sum() < 2 or variance == 0:
        return None
    h = float((groups.sum(ranks)[present] ** 2 / groups.counts[present]).sum() / variance)
    return h, float(chdtrc(present.sum() - 1, h))

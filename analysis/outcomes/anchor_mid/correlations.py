"""The correlations between an anchor and a score, by which Musoro et al. (2017) screen anchors.

An anchor often has only a few ordered answers, which makes Pearson's correlation too small. The polyserial correlation
supposes that the anchor is a normal variable that was cut into categories, and estimates the correlation of that
variable with the score. The polychoric correlation supposes the same of both.
"""

from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

MOST_CATEGORIES = 15  # a measure with more values is taken to be continuous
FEWEST_ROWS = 3
DECIMALS = 9  # so that values which differ only by floating-point error are one category
FAR = 8.0  # standard deviations: as good as infinite
STRONGEST = 0.999  # at ±1 the bivariate normal has no density
SMALLEST_CHANCE = 1e-300  # in place of 0, which has no logarithm
# Gauss-Legendre quadrature, which integrates from −1 to 1.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


class _Categories(NamedTuple):
    of_rows: np.ndarray  # numbered from 0, in order
    cuts: np.ndarray  # where a standard normal variable would be cut, to give each category its share

    @property
    def are_too_many(self) -> bool:
        return len(self.cuts) + 1 > MOST_CATEGORIES

    @property
    def edges(self) -> np.ndarray:
        return np.concatenate([[-FAR], self.cuts, [FAR]])


def _categories(measure: np.ndarray) -> _Categories:
    _, of_rows, counts = np.unique(measure, return_inverse=True, return_counts=True)
    share_at_or_below = np.cumsum(counts)[:-1] / len(measure)
    return _Categories(of_rows, cuts=ndtri(share_at_or_below))


def _pearson(anchor: np.ndarray, score: np.ndarray) -> float:
    return np.corrcoef(anchor, score)[0, 1]


def _spearman(anchor: np.ndarray, score: np.ndarray) -> float:
    return stats.spearmanr(anchor, score).statistic


def _polyserial(anchor: np.ndarray, score: np.ndarray) -> float:
    """From the moments: Pearson's r, with what it lost by the cutting into categories put back."""
    categories = _categories(anchor)
    if categories.are_too_many:
        return np.nan
    density_at_cuts = stats.norm.pdf(categories.cuts).sum()
    corrected = _pearson(categories.of_rows, score) * categories.of_rows.std() / density_at_cuts
    return np.clip(corrected, -1, 1)


def _polychoric(anchor: np.ndarray, score: np.ndarray) -> float:
    """In two steps: the cuts from each measure's own shares, and then the correlation by maximum likelihood."""
    rows = _categories(anchor)
    columns = _categories(score)
    if rows.are_too_many or columns.are_too_many:
        return np.nan
    counts = stats.contingency.crosstab(rows.of_rows, columns.of_rows).count

    def negative_loglik(correlation: float) -> float:
        below_corners = _chance_below_both(rows.edges, columns.edges, correlation)
        cell_chances = np.diff(np.diff(below_corners, axis=0), axis=1)
        return -(counts * np.log(np.maximum(cell_chances, SMALLEST_CHANCE))).sum()

    return minimize_scalar(negative_loglik, bounds=(-STRONGEST, STRONGEST), options={"xatol": 1e-7}).x


def _chance_below_both(row_edges: np.ndarray, column_edges: np.ndarray, correlation: float) -> np.ndarray:
    """The bivariate normal distribution function, at every pair of edges.

    It is the chance with no correlation, plus the integral of its derivative in the correlation from 0 to this one.
    That integral is smooth when it is taken over the angle whose sine is the correlation.
    """
    if_independent = np.outer(ndtr(row_edges), ndtr(column_edges))
    last_angle = np.arcsin(correlation)
    angles = last_angle * (_NODES + 1) / 2
    x = row_edges[:, None, None]
    y = column_edges[None, :, None]
    integrand = np.exp(-(x**2 + y**2 - 2 * x * y * np.sin(angles)) / (2 * np.cos(angles) ** 2))
    integral = integrand @ _WEIGHTS * last_angle / 2
    return if_independent + integral / (2 * np.pi)


CORRELATIONS = {
    "pearson": _pearson,
    "spearman": _spearman,
    "polyserial": _polyserial,
    "polychoric": _polychoric,
}


def correlations(anchor: np.ndarray, score: np.ndarray) -> dict[str, float]:
    """Each of CORRELATIONS, over the rows where both are known.

    One is NaN where either measure does not vary, or has too many values for that method.
    """
    known = ~np.isnan(anchor) & ~np.isnan(score)
    anchor = anchor[known].round(DECIMALS)
    score = score[known].round(DECIMALS)
    if len(anchor) < FEWEST_ROWS or np.ptp(anchor) == 0 or np.ptp(score) == 0:
        return dict.fromkeys(CORRELATIONS, np.nan)
    return {name: float(method(anchor, score)) for name, method in CORRELATIONS.items()}

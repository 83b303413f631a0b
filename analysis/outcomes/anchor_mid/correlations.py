"""Correlations for measures that are continuous, ranked or cut into a few ordered categories."""

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

MOST_CATEGORIES = 15
FAR = 8.0  # standard deviations: as good as infinite
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def _categories(measure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's category, and the cuts on a standard normal scale that give their shares."""
    _, places, counts = np.unique(measure, return_inverse=True, return_counts=True)
    return places, ndtri(np.cumsum(counts)[:-1] / len(measure))


def _polyserial(anchor: np.ndarray, score: np.ndarray) -> float:
    """From the moments: Pearson's r, less its loss from cutting the anchor into categories."""
    places, cuts = _categories(anchor)
    if len(cuts) >= MOST_CATEGORIES:
        return np.nan
    return float(np.clip(np.corrcoef(places, score)[0, 1] * places.std() / stats.norm.pdf(cuts).sum(), -1, 1))


def _below_both(first: np.ndarray, second: np.ndarray, r: float) -> np.ndarray:
    """The bivariate normal distribution function, by integrating its derivative in the correlation."""
    reach = np.arcsin(r)
    angles, h, k = reach * (_NODES + 1) / 2, first[:, None, None], second[None, :, None]
    density = np.exp(-(h**2 + k**2 - 2 * h * k * np.sin(angles)) / (2 * np.cos(angles) ** 2))
    return np.outer(ndtr(first), ndtr(second)) + density @ _WEIGHTS * reach / (4 * np.pi)


def _polychoric(anchor: np.ndarray, score: np.ndarray) -> float:
    """In two steps: the cuts from the margins, and then the correlation by maximum likelihood."""
    (rows, row_cuts), (columns, column_cuts) = _categories(anchor), _categories(score)
    if max(len(row_cuts), len(column_cuts)) >= MOST_CATEGORIES:
        return np.nan
    counts = stats.contingency.crosstab(rows, columns).count
    first, second = (np.concatenate([[-FAR], cuts, [FAR]]) for cuts in (row_cuts, column_cuts))

    def loss(r: float) -> float:
        chances = np.diff(np.diff(_below_both(first, second, r), axis=0), axis=1)
        return -(counts * np.log(np.maximum(chances, 1e-300))).sum()

    return float(minimize_scalar(loss, bounds=(-0.999, 0.999), options={"xatol": 1e-7}).x)


CORRELATIONS = {
    "pearson": lambda anchor, score: np.corrcoef(anchor, score)[0, 1],
    "spearman": lambda anchor, score: stats.spearmanr(anchor, score).statistic,
    "polyserial": _polyserial,
    "polychoric": _polychoric,
}


def correlations(anchor: np.ndarray, score: np.ndarray) -> dict[str, float]:
    """Over the rows where both are known. NaN where either does not vary, or has too many values for the method."""
    known = ~np.isnan(anchor + score)
    anchor, score = anchor[known].round(9), score[known].round(9)
    varies = len(anchor) > 2 and np.ptp(anchor) > 0 and np.ptp(score) > 0
    return {name: float(method(anchor, score)) if varies else np.nan for name, method in CORRELATIONS.items()}

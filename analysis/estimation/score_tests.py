"""Score tests clustered by person, with p from shuffling or resampling the people.

Real answers have long tails, and some groups are small. Against χ², the statistic finds differences in variance
between Norway's interviewers in a third of random shuffles.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from groundwork.cores import one_blas_thread

MOST_ROUNDS = 1999
ENOUGH_AS_LARGE = 50  # then p is known to about a seventh of itself, and further rounds add little


class Tested(NamedTuple):
    df: int
    score: float
    p: float


def _statistic(scores: np.ndarray) -> float:
    """From each person's efficient score."""
    total = scores.sum(axis=0)
    cross = scores.T @ scores
    return float(total @ np.linalg.solve(cross + 1e-12 * cross.trace() * np.eye(len(total)), total))


def _judged(df: int, found: float, by_chance: Callable[[np.random.Generator], float]) -> Tested:
    """p is the share of rounds whose statistic is as large as the one that was found."""
    rng = np.random.default_rng(0)
    as_large = 0
    for rounds in range(1, MOST_ROUNDS + 1):
        if by_chance(rng) >= found:
            as_large += 1
        if as_large == ENOUGH_AS_LARGE:  # Besag and Clifford's early stop
            return Tested(df, found, as_large / rounds)
    return Tested(df, found, (as_large + 1) / (MOST_ROUNDS + 1))


@one_blas_thread()
def bootstrap_test(scores: np.ndarray) -> Tested:
    """That the people's efficient scores have a mean of 0."""
    people, df = scores.shape
    centred = scores - scores.mean(axis=0)
    return _judged(df, _statistic(scores), lambda rng: _statistic(centred[rng.integers(people, size=people)]))


def _basis(columns: np.ndarray) -> np.ndarray:
    """Centred, and without any column that repeats the others."""
    return orth(columns - columns.mean(axis=0), rcond=1e-7)


@one_blas_thread()
def permutation_test(blocks: Sequence[tuple[np.ndarray, np.ndarray]]) -> Tested:
    """A block has the people's scores, and the covariates to set against them, both with a row for each person."""
    bases = [(_basis(scores), _basis(columns)) for scores, columns in blocks]
    people = len(blocks[0][0])
    df = sum(scores.shape[1] * columns.shape[1] for scores, columns in bases)
    if not df:
        return Tested(0, np.nan, np.nan)

    def statistic(order: np.ndarray) -> float:
        products = (scores[order, :, None] * columns[:, None] for scores, columns in bases)
        return _statistic(np.hstack([product.reshape(people, -1) for product in products]))

    return _judged(df, statistic(np.arange(people)), lambda rng: statistic(rng.permutation(people)))

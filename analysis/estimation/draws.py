"""Quasi-random normal draws for each person. They are made when needed, so memory does not grow with them."""

import math

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

BITS = 14  # few enough that the quantiles stay in the processor's cache
_QUANTILES = ndtri((np.arange(2**BITS) + 0.5) / 2**BITS)


class Draws:
    """Scrambled Sobol points, with a random digital shift for each person. More draws begin with the same ones."""

    def __init__(self, people: int, terms: int, count: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        points = qmc.Sobol(terms, seed=rng).random_base2(math.ceil(math.log2(count)))[:count]
        self._points = np.ascontiguousarray(points.T * 2**BITS, dtype=np.intp)
        self._shifts = rng.integers(2**BITS, size=(people, terms, 1))

    def of(self, people: np.ndarray) -> np.ndarray:
        """By person, term and draw."""
        return _QUANTILES.take(self._points ^ self._shifts[people], mode="wrap")

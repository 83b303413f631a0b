"""Pairs for choices, found among a seeded pool of random ones."""

import math

import numpy as np

from fieldwork.designs import exchange
from fieldwork.designs.assessment import choice_rows
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states
from groundwork.errors import InputError
from groundwork.progress import Progress

CANDIDATES = 20_000
# A pair that the design can hardly do without. Taking it out by an update would lose too many digits.
HIGHEST_SAFE_LEVERAGE = 0.99


def generate_pairs(
    instrument: Instrument,
    blocks: int,
    per_block: int,
    rng: np.random.Generator,
    progress: Progress,
    *,
    priors: np.ndarray,
    overlap: int,
) -> list[str]:
    """No pair is dominated or repeated, and each has at least `overlap` dimensions at one level."""
    left, right = _candidates(instrument, overlap, rng)
    count = blocks * per_block
    if len(left) < count:
        raise InputError(
            f"This instrument has only {len(left):,} suitable pairs; the design needs {count:,}."
        )
    rows = choice_rows(left, right, instrument, priors)
    chosen = _search(rows, rng.choice(len(rows), count, replace=False), progress)
    exchange.require_estimable(rows[chosen], "pairs")
    written = np.array(
        [f"{a}/{b}" for a, b in zip(as_states(left[chosen]), as_states(right[chosen]), strict=True)]
    )
    severity = (left + right)[chosen].sum(axis=1)
    return [" ".join(written[members]) for members in exchange.deal(severity, blocks)]


def _candidates(
    instrument: Instrument, overlap: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    dimensions = len(instrument.levels)
    if not 0 <= overlap <= dimensions - 2:
        raise InputError(
            f"Overlap can be 0 to {dimensions - 2}: a trade-off needs two dimensions that differ."
        )
    beyond_the_worst = np.array(instrument.levels) + 1
    left = rng.integers(1, beyond_the_worst, size=(CANDIDATES, dimensions))
    right = rng.integers(1, beyond_the_worst, size=(CANDIDATES, dimensions))
    right = np.where(rng.random(left.shape).argsort(axis=1) < overlap, left, right)
    # One order for each pair, so that a pair and its mirror count as the same.
    swap = (left - right) @ 10 ** np.arange(dimensions)[::-1] > 0
    pairs = np.unique(np.where(swap[:, None], np.hstack([right, left]), np.hstack([left, right])), axis=0)
    left, right = np.hsplit(pairs, 2)
    trades_off = (left < right).any(axis=1) & (left > right).any(axis=1)
    return left[trades_off], right[trades_off]


def _search(pool: np.ndarray, chosen: np.ndarray, progress: Progress) -> np.ndarray:
    """Improves `chosen`, which are indices of distinct rows of the pool.

    As a pair leaves or joins, the candidates' variances are updated by Sherman and Morrison's formula. The
    `designs` benchmark shows the need: working them out afresh takes minutes for the largest instrument.
    """
    for passes in range(exchange.MOST_PASSES):
        before = chosen.copy()
        variances = exchange.prediction_variances(pool, exchange.covariance_from(pool[chosen]))
        for place in range(len(chosen)):
            progress((passes + place / len(chosen)) / exchange.MOST_PASSES, exchange.SEARCHING)
            others = np.delete(chosen, place)
            covariance = exchange.covariance_from(pool[others])
            leaving = pool[chosen[place]]
            if variances[chosen[place]] < HIGHEST_SAFE_LEVERAGE:
                without = variances + _fall_in_variances(pool, covariance, leaving)
            else:
                without = exchange.prediction_variances(pool, covariance)

            gains = without.copy()
            gains[others] = -math.inf
            best = exchange.largest(gains)
            if best != chosen[place]:
                chosen[place] = best
                variances = without - _fall_in_variances(pool, covariance, pool[best])
        if (chosen == before).all():
            break
    return chosen


def _fall_in_variances(pool: np.ndarray, covariance: np.ndarray, row: np.ndarray) -> np.ndarray:
    """For each candidate, when `row` joins a design that has this covariance."""
    pull = covariance @ row
    return (pool @ pull) ** 2 / (1 + row @ pull)

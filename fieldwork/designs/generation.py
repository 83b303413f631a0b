"""Generate blocked designs by Fedorov exchange over a seeded pool of candidates."""

import math

import numpy as np

from fieldwork.designs.assessment import choice_rows, d_error
from fieldwork.protocol.checks import MOST_TASKS_PER_BLOCK
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states, dummies
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

CANDIDATES = 20_000
MOST_TASKS = 1000
MOST_PASSES = 6
STANDARD_SIZE = {"ctto": (10, 10), "dce": (28, 7)}


def generate(
    part: str,
    instrument: Instrument,
    *,
    priors: np.ndarray,
    blocks: int | None = None,
    per_block: int | None = None,
    overlap: int = 0,
    seed: int = 1,
    progress: Progress = unwatched,
) -> list[str]:
    """Blocks in the protocol's notation, as many and as long as the standard design's unless told."""
    if seed < 0:
        raise InputError("The seed cannot be negative.")
    blocks = STANDARD_SIZE[part][0] if blocks is None else blocks
    per_block = STANDARD_SIZE[part][1] if per_block is None else per_block
    if part == "ctto":
        return _generate_ctto(instrument, blocks=blocks, per_block=per_block, seed=seed, progress=progress)
    return _generate_dce(
        instrument,
        blocks=blocks,
        per_block=per_block,
        seed=seed,
        priors=priors,
        overlap=overlap,
        progress=progress,
    )


def _generate_ctto(
    instrument: Instrument, *, blocks: int, per_block: int, seed: int, progress: Progress
) -> list[str]:
    """Every block holds the worst state and one of the mildest, as the standard design does."""
    _check_size(blocks, per_block, fewest=3)
    rng = np.random.default_rng(seed)
    dimensions = len(instrument.levels)
    worst = np.tile(instrument.levels, (blocks, 1))
    mild = 1 + np.eye(dimensions, dtype=np.int64)[np.arange(blocks) % dimensions]
    pool = np.unique(_random_states(instrument, rng), axis=0)
    pool = pool[(pool.sum(axis=1) > dimensions + 1) & (pool != worst[0]).any(axis=1)]
    fixed = dummies(np.vstack([worst, mild]), instrument)
    chosen = pool[
        _exchange(dummies(pool, instrument), fixed, blocks * (per_block - 2), rng, "states", progress)
    ]
    return [
        " ".join(as_states(np.vstack([mild[number], chosen[members], worst[number]])))
        for number, members in enumerate(_deal(chosen.sum(axis=1), blocks))
    ]


def _generate_dce(
    instrument: Instrument,
    *,
    blocks: int,
    per_block: int,
    seed: int,
    priors: np.ndarray,
    overlap: int,
    progress: Progress,
) -> list[str]:
    """No pair is dominated or repeated, and each has at least `overlap` dimensions at one level."""
    _check_size(blocks, per_block, fewest=1)
    dimensions = len(instrument.levels)
    if not 0 <= overlap <= dimensions - 2:
        raise InputError(
            f"Overlap can be 0 to {dimensions - 2}: a trade-off needs two dimensions that differ."
        )
    rng = np.random.default_rng(seed)
    left = _random_states(instrument, rng)
    right = _random_states(instrument, rng)
    right = np.where(rng.random(left.shape).argsort(axis=1) < overlap, left, right)
    # One order for each pair, so that a pair and its mirror count as the same.
    swap = (left - right) @ 10 ** np.arange(dimensions)[::-1] > 0
    pairs = np.unique(np.where(swap[:, None], np.hstack([right, left]), np.hstack([left, right])), axis=0)
    left, right = np.hsplit(pairs, 2)
    trades_off = (left < right).any(axis=1) & (left > right).any(axis=1)
    left = left[trades_off]
    right = right[trades_off]
    rows = choice_rows(left, right, instrument, priors)
    chosen = _exchange(rows, rows[:0], blocks * per_block, rng, "pairs", progress)
    written = np.array(
        [f"{a}/{b}" for a, b in zip(as_states(left[chosen]), as_states(right[chosen]), strict=True)]
    )
    return [" ".join(written[members]) for members in _deal((left + right)[chosen].sum(axis=1), blocks)]


def _check_size(blocks: int, per_block: int, fewest: int) -> None:
    if blocks < 1 or not fewest <= per_block <= MOST_TASKS_PER_BLOCK or blocks * per_block > MOST_TASKS:
        raise InputError(
            f"A design has one or more blocks of {fewest} to {MOST_TASKS_PER_BLOCK} tasks, "
            f"and at most {MOST_TASKS:,} tasks in all."
        )


def _random_states(instrument: Instrument, rng: np.random.Generator) -> np.ndarray:
    return rng.integers(1, np.array(instrument.levels) + 1, size=(CANDIDATES, len(instrument.levels)))


def _exchange(
    pool: np.ndarray, fixed: np.ndarray, count: int, rng: np.random.Generator, what: str, progress: Progress
) -> np.ndarray:
    """Indices of `count` distinct rows of the pool that, with the fixed rows, give a large determinant."""
    if len(pool) < count:
        raise InputError(
            f"This instrument has only {len(pool):,} suitable {what}; the design needs {count:,}."
        )
    chosen = rng.choice(len(pool), count, replace=False)
    ridge = 1e-6 * np.eye(pool.shape[1])  # lets a singular start be improved
    for passes in range(MOST_PASSES):
        before = chosen.copy()
        for place in range(count):
            progress((passes + place / count) / MOST_PASSES, "Searching for an efficient design")
            others = np.delete(chosen, place)
            rest = np.vstack([fixed, pool[others]])
            gain = np.einsum("ij,ij->i", pool @ np.linalg.inv(rest.T @ rest + ridge), pool)
            gain[others] = -math.inf
            # Rounded, so that the last bits of a processor's arithmetic do not break ties.
            chosen[place] = np.round(gain / gain.max(), 9).argmax()
        if (chosen == before).all():
            break
    if math.isinf(d_error(np.vstack([fixed, pool[chosen]]))):
        raise InputError(f"So few {what} cannot estimate all {pool.shape[1]} main effects. Ask for more.")
    return chosen


def _deal(severity: np.ndarray, blocks: int) -> list[np.ndarray]:
    """Deal tasks out by severity, back and forth, so that the blocks are alike."""
    rounds = np.argsort(severity, kind="stable").reshape(-1, blocks)
    rounds[1::2] = rounds[1::2, ::-1].copy()
    return list(rounds.T)

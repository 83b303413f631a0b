"""States as arrays of levels, and as main-effects dummies."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fieldwork.protocol.instrument import Instrument
from groundwork.arrays import renumbered
from groundwork.errors import InputError

MOST_STATES = 500_000


def _digits(states: ArrayLike, instrument: Instrument) -> np.ndarray:
    joined = "".join(np.asarray(states, dtype=object).tolist())
    return np.frombuffer(joined.encode(), dtype=np.uint8).reshape(-1, len(instrument.dimensions))


def as_levels(states: ArrayLike, instrument: Instrument) -> np.ndarray:
    return _digits(states, instrument).astype(np.int64) - ord("0")


def distinct_states(states: ArrayLike, instrument: Instrument) -> tuple[np.ndarray, np.ndarray]:
    """Each state's code, and the levels that each code stands for. Several times faster than hashing the text."""
    places = np.cumprod([1, *instrument.levels[:0:-1]])[::-1].astype(float)
    codes, used = renumbered(((_digits(states, instrument) - ord("1")) @ places).astype(np.int64))
    return codes, np.column_stack(np.unravel_index(used, instrument.levels)) + 1


def as_states(levels: np.ndarray) -> list[str]:
    digits = np.ascontiguousarray(levels + ord("0"), dtype=np.uint8)
    return digits.view(f"S{levels.shape[1]}").ravel().astype(str).tolist()


def term_names(instrument: Instrument) -> list[str]:
    return [f"{d.code.upper()}{level}" for d in instrument.dimensions for level in range(2, d.levels + 1)]


def dummies(levels: np.ndarray, instrument: Instrument) -> np.ndarray:
    """One column for each of `term_names`."""
    dimension = np.repeat(np.arange(len(instrument.levels)), np.array(instrument.levels) - 1)
    level = np.concatenate([np.arange(2, count + 1) for count in instrument.levels])
    return (levels[:, dimension] == level).astype(float)


def all_states(instrument: Instrument) -> np.ndarray:
    if (count := math.prod(instrument.levels)) > MOST_STATES:
        raise InputError(
            f"{instrument.name} has {count:,} states. A table of values holds up to {MOST_STATES:,}."
        )
    return np.indices(instrument.levels).reshape(len(instrument.levels), -1).T + 1


def typical_states(instrument: Instrument, most: int = 20_000) -> np.ndarray:
    """All states, or a fixed random sample where there are too many to go through."""
    if math.prod(instrument.levels) <= most:
        return all_states(instrument)
    return np.random.default_rng(0).integers(
        1, np.array(instrument.levels) + 1, size=(most, len(instrument.levels))
    )

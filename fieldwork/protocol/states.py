"""States as arrays of levels, and as main-effects dummies."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError

MOST_STATES = 500_000


def as_levels(states: ArrayLike, instrument: Instrument) -> np.ndarray:
    """A row of levels for each state."""
    digits = np.frombuffer("".join(np.asarray(states, dtype=object).tolist()).encode(), dtype=np.uint8)
    return (digits - ord("0")).astype(np.int64).reshape(-1, len(instrument.dimensions))


def strides(instrument: Instrument) -> list[int]:
    """How many places on a state lies when each dimension is one level worse."""
    return [math.prod(instrument.levels[axis + 1 :]) for axis in range(len(instrument.levels))]


def places_of(levels: np.ndarray, instrument: Instrument) -> np.ndarray:
    """Each state's place among `all_states`."""
    states_per_level = np.array(strides(instrument))
    return levels @ states_per_level - states_per_level.sum()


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
    count = math.prod(instrument.levels)
    if count > MOST_STATES:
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

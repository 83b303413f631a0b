"""A row's state as its place among all states, in order. That needs no list of them."""

import math
from functools import lru_cache

import numpy as np

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import MOST_STATES, places_of, typical_states

MISSING, IS_DEAD = -1, -2


def can_be_listed(instrument: Instrument) -> bool:
    return math.prod(instrument.levels) <= MOST_STATES


def place_type(instrument: Instrument) -> type[np.signedinteger]:
    return np.int32 if math.prod(instrument.levels) < 2**31 else np.int64


def levels_at(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    """Not by `unravel_index`, which would show in the `scoring` benchmark."""
    levels = np.empty((len(places), len(instrument.levels)), np.int8, order="F")
    for dimension, count in reversed(list(enumerate(instrument.levels))):
        higher = places // count
        levels[:, dimension], places = places - higher * count + 1, higher
    return levels


@lru_cache(maxsize=8)
def surveyed_places(instrument: Instrument) -> np.ndarray:
    """Every state or, where they cannot be listed, a fixed random sample between the best and the worst."""
    count = math.prod(instrument.levels)
    if can_be_listed(instrument):
        return np.arange(count)
    return np.unique([0, *places_of(typical_states(instrument), instrument), count - 1])

"""Number the states of an instrument, so that a column of them can be held as whole numbers.

A state's *place* is its position among all the states in order: 11111 is 0, 11112 is 1, and so on. It is worked out
from the levels, as a number is from its digits. So it serves even an instrument with too many states to list.
"""

import math
from functools import lru_cache

import numpy as np

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import MOST_STATES, places_of, typical_states

# In place of a place, for a row that has no state.
MISSING = -1
IS_DEAD = -2


def can_be_listed(instrument: Instrument) -> bool:
    return math.prod(instrument.levels) <= MOST_STATES


def place_type(instrument: Instrument) -> type[np.signedinteger]:
    return np.int32 if math.prod(instrument.levels) < 2**31 else np.int64


def levels_at(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    """A row of levels for each place. `np.unravel_index` would be slow enough to show in the `scoring` benchmark."""
    levels = np.empty((len(places), len(instrument.levels)), np.int8, order="F")
    # The last dimension's level is the remainder of a division, and the quotient holds the dimensions before it.
    for dimension in reversed(range(len(instrument.levels))):
        level_count = instrument.levels[dimension]
        quotients = places // level_count
        levels[:, dimension] = places - quotients * level_count + 1
        places = quotients
    return levels


@lru_cache(maxsize=8)
def surveyed_places(instrument: Instrument) -> np.ndarray:
    """Every state or, where they cannot be listed, a fixed random sample between the best and the worst."""
    count = math.prod(instrument.levels)
    if can_be_listed(instrument):
        return np.arange(count)
    return np.unique([0, *places_of(typical_states(instrument), instrument), count - 1])

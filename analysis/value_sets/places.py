"""A row's state as its place among `all_states`."""

import numpy as np

from fieldwork.protocol.instrument import Instrument

MISSING, IS_DEAD = -1, -2


def at_places(by_state: np.ndarray, places: np.ndarray, dead: float = np.nan) -> np.ndarray:
    return np.append(by_state, [dead, np.nan])[places]


def levels_at(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    return np.column_stack(np.unravel_index(places, instrument.levels)) + 1

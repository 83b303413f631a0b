"""The cells that are plainly states, all read at once. Reading each distinct cell shows in the `scoring` benchmark."""

import numpy as np
import pandas as pd

from analysis.value_sets.places import MISSING, can_be_listed, place_type
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import all_states, as_states, places_of
from groundwork.arrays import in_blocks

WIDEST_LOOKED_UP = 6  # digits, for an array with a cell for every number


def plain_places(cells: pd.Series, instrument: Instrument) -> np.ndarray:
    """MISSING wherever a cell is anything else."""
    width, is_numeric = len(instrument.levels), pd.api.types.is_numeric_dtype(cells)
    if not can_be_listed(instrument):
        if is_numeric:
            return in_blocks(lambda own: _from_digits(own, instrument), cells.to_numpy(float, na_value=0))
        return in_blocks(lambda own: _from_letters(own, instrument), np.asarray(cells, object))
    states = all_states(instrument)
    if is_numeric:
        codes = states @ 10 ** np.arange(width)[::-1]
        if width > WIDEST_LOOKED_UP or cells.dtype != np.int64:
            return pd.Index(codes).get_indexer(pd.Index(cells, copy=False))
        by_code = np.full(codes[-1] + 2, MISSING, np.int32)
        by_code[codes] = np.arange(len(codes))
        return by_code.take(cells.to_numpy(), mode="clip")
    rows, distinct = pd.factorize(np.asarray(cells, object), size_hint=4096)
    return np.append(pd.Index(as_states(states), object).get_indexer(pd.Index(distinct, object)), MISSING)[
        rows
    ]


def _from_digits(numbers: np.ndarray, instrument: Instrument) -> np.ndarray:
    codes = numbers.clip(0, 1e13).astype(np.int64)
    is_plain, places, stride = codes == numbers, np.zeros(len(codes), place_type(instrument)), 1
    for count in reversed(instrument.levels):
        higher = codes // 10
        steps = (codes - higher * 10).astype(places.dtype) - 1
        is_plain &= (steps >= 0) & (steps < count)
        places += steps * stride
        codes, stride = higher, stride * count
    return np.where(is_plain & (codes == 0), places, MISSING)


def _from_letters(cells: np.ndarray, instrument: Instrument) -> np.ndarray:
    width = len(instrument.levels)
    letters = cells.astype(f"U{width + 1}").view(np.int32).reshape(-1, width + 1)
    levels = letters[:, :width] - ord("0")
    is_plain = ((levels >= 1) & (levels <= instrument.levels)).all(axis=1) & (letters[:, width] == 0)
    return np.where(is_plain, places_of(levels, instrument), MISSING)

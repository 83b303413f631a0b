"""Give each row's health state its value."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.outcomes.value_sets import ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.tables.cells import LISTED_PER_PROBLEM, as_code
from groundwork.tables.reader import column_key
from groundwork.tables.writer import MISSING_WORDS

MISSING = -1
_WRONG = -2


def has_states(frame: pd.DataFrame, instrument: Instrument) -> bool:
    keys = {column_key(str(name)) for name in frame}
    return "state" in keys or keys >= set(instrument.codes)


def state_places(frame: pd.DataFrame, instrument: Instrument, where: str = "The table") -> np.ndarray:
    """Each row's place among `all_states`, or MISSING. From `state`, or else a column for each dimension."""
    columns = {column_key(str(name)): name for name in frame}
    if not has_states(frame, instrument):
        raise InputError(f"{where} needs a column state, or the columns {' '.join(instrument.codes)}.")
    if "state" in columns:
        readings = [(columns["state"], instrument.levels, f"is not a state ({instrument.state_rule})")]
    else:
        readings = [
            (columns[d.code], [d.levels], f"is not a level from 1 to {d.levels}")
            for d in instrument.dimensions
        ]
    places, missing, problems = np.zeros(len(frame), np.int32), np.zeros(len(frame), bool), []
    for name, levels, problem in readings:
        own = _each_distinct(frame[name], lambda cell, levels=levels: _place(str(cell), tuple(levels)))
        wrong = np.flatnonzero(own == _WRONG)
        problems += [
            f"{where}, row {frame.index[row]}, column {name}: {quoted(str(frame[name].iloc[row]).strip())} {problem}."
            for row in wrong[:LISTED_PER_PROBLEM]
        ]
        if len(wrong) > LISTED_PER_PROBLEM:
            problems.append(
                f"{where}, column {name}: the same in {len(wrong) - LISTED_PER_PROBLEM:,} more rows."
            )
        if (own == MISSING).any():
            missing |= own == MISSING
        places = own if len(readings) == 1 else places * levels[0] + own
    if problems:
        raise InputError(*problems)
    places[missing] = MISSING
    return places


def _each_distinct(column: pd.Series, convert: Callable[..., int]) -> np.ndarray:
    codes, distinct = pd.factorize(np.asarray(column) if column.dtype == "str" else column, size_hint=4096)
    return np.array([*map(convert, distinct.tolist()), MISSING], dtype=np.int32)[codes]


def _place(cell: str, levels: tuple[int, ...]) -> int:
    digits = as_code(cell.strip())
    if not digits or digits in MISSING_WORDS or (digits == "9" and levels != (9,)):
        return MISSING
    if len(digits) != len(levels):
        return _WRONG
    place, is_missing = 0, False
    for digit, count in zip(digits, levels, strict=True):
        if "1" <= digit <= str(count):
            place = place * count + int(digit) - 1
        elif digit == "9":  # the customary code for no answer
            is_missing = True
        else:
            return _WRONG
    return MISSING if is_missing else place


def at_places(by_state: np.ndarray, places: np.ndarray) -> np.ndarray:
    return np.append(by_state, np.nan)[places]


def levels_at(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    return np.column_stack(np.unravel_index(places, instrument.levels)) + 1


def score(frame: pd.DataFrame, value_set: ValueSet, where: str = "The table") -> pd.Series:
    places = state_places(frame, value_set.instrument, where)
    return pd.Series(at_places(value_set.values.round(10), places), index=frame.index, name="value")

"""Each row's health state, from one code or from a column for each dimension."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.own_files.input_file import InputFile
from analysis.own_files.plain_states import plain_places
from analysis.value_sets.places import IS_DEAD, MISSING, levels_at, place_type
from fieldwork.dataset.levels import (
    DEAD,
    DEATH,
    FEWEST_ANSWERS,
    NO_LEVEL,
    Scale,
    instrument_doubts,
    read_levels,
    without_names_of_states,
)
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.phrases import counted
from groundwork.tables.cells import NO_ANSWER, Cells, as_code


def state_roles(instrument: Instrument) -> list[str]:
    return ["state", *instrument.codes]


def has_states(file: InputFile, instrument: Instrument) -> bool:
    return bool(file.candidates("state")) or all(map(file.candidates, instrument.codes))


def state_places(file: InputFile, instrument: Instrument) -> np.ndarray:
    return _read(file, instrument)[0]


def state_levels(file: InputFile, instrument: Instrument) -> np.ndarray:
    """A row of levels, NO_LEVEL or DEAD. Where each dimension has its column, a gap leaves the others standing."""
    places, levels = _read(file, instrument)
    known = _levels_or_dead(places, instrument)
    return np.where(places[:, None] == MISSING, np.column_stack(levels) if levels else NO_LEVEL, known)


def _levels_or_dead(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    return np.where(places[:, None] == IS_DEAD, DEAD, levels_at(places.clip(0), instrument))


def _read(file: InputFile, instrument: Instrument) -> tuple[np.ndarray, list[np.ndarray]]:
    """Where a file has both a state and its levels, either fills the other's gaps, and they must agree."""
    if not has_states(file, instrument):
        lacking = [code for code in instrument.codes if not file.candidates(code)]
        raise InputError(
            f"{file.table.name} needs a column state, or the columns {' '.join(instrument.codes)}. "
            f"Name them if their headings differ (--columns {lacking[0]}=HEADING,…)."
        )
    levels: list[np.ndarray] = []
    if not all(map(file.candidates, instrument.codes)):
        places = _from_code(file, file.need("state"), instrument)
    elif not _holds_states(file, instrument):
        places, levels = _from_levels(file, instrument)
    else:
        key = file.need("state")
        coded, (places, levels) = _from_code(file, key, instrument), _from_levels(file, instrument)
        own = _levels_or_dead(coded, instrument)
        differs = ((own != np.column_stack(levels)) & (np.column_stack(levels) != NO_LEVEL)).any(axis=1)
        file.complain(key, differs & (coded != MISSING), "contradicts the levels in the same row")
        places = np.where(coded == MISSING, places, coded)
    if not file.problems:
        file.say(*_doubts(places, instrument))
    return places, levels


def _holds_states(file: InputFile, instrument: Instrument) -> bool:
    """A column called state may as well hold Texas."""
    for key in file.candidates("state"):
        places, _ = Cells(file.table).distinct(key, _state_reader(instrument))
        shaped = rf"[0-9]{{{len(instrument.levels)}}}"
        if (
            file.named.get("state")
            or any(place not in (None, MISSING) for place in places)
            or (file.table.rows[key].head(1000).astype(str).str.fullmatch(shaped).any())
        ):
            return True
        file.say(f"The column {file.table.headings[key]} holds no health states, so the levels were used.")
    return False


def _from_code(file: InputFile, key: str, instrument: Instrument) -> np.ndarray:
    file.table = without_names_of_states(file.table, [key], instrument)
    if key in file.table.missing_codes:
        return _from_each_code(file, key, instrument)
    whole, places = file.table, plain_places(file.table.rows[key], instrument)
    if len(others := np.flatnonzero(places == MISSING)):
        file.table = replace(whole, rows=whole.rows[[key]].iloc[others])
        places[others] = _from_each_code(file, key, instrument)
        file.table = whole
    return places


def _from_each_code(file: InputFile, key: str, instrument: Instrument) -> np.ndarray:
    distinct, rows = file.distinct(key, _state_reader(instrument), is_a_measure=True)
    return np.array(
        [MISSING if place is None else place for place in distinct], dtype=place_type(instrument)
    )[rows]


def _state_reader(instrument: Instrument) -> Callable[[str], int]:
    counts, is_a_state = instrument.levels, re.compile(instrument.state_pattern).fullmatch
    has_a_gap = re.compile(
        instrument.state_pattern.replace("]", "9]")
    ).fullmatch  # 9 is the customary no answer

    def place_of(cell: str) -> int:
        digits = cell if is_a_state(cell) else re.sub(r"(?<=[0-9])[ -](?=[0-9])", "", as_code(cell))
        if is_a_state(digits):
            place = 0
            for digit, count in zip(digits.encode(), counts, strict=True):
                place = place * count + digit - ord("1")
            return place
        if DEATH.fullmatch(cell):
            return IS_DEAD
        if digits == "9" or has_a_gap(digits) or NO_ANSWER.fullmatch(cell):
            return MISSING
        raise ValueError(f"is not a state ({instrument.state_rule})")

    return place_of


def _from_levels(file: InputFile, instrument: Instrument) -> tuple[np.ndarray, list[np.ndarray]]:
    file.options_used.add("level_names")
    keys = [file.need(code) for code in instrument.codes]
    levels, places = [], np.zeros(len(file.table.rows), place_type(instrument))
    for key, count in zip(keys, instrument.levels, strict=True):
        scale = Scale(count, file.layout.level_names)
        levels.append(read_levels(file, key, scale))
        places *= count
        places += levels[-1] - 1
        if labels := file.table.labels.get(key):
            file.say(_how_labelled(file, key, scale, labels))
    lowest = np.minimum.reduce(levels)
    if lowest.min(initial=1) < 1:
        places[lowest == NO_LEVEL], places[lowest == DEAD] = MISSING, IS_DEAD
        file.complain(keys[0], (lowest == DEAD) & (np.maximum.reduce(levels) > 0), "has both levels and dead")
    return places, levels


def _how_labelled(file: InputFile, key: str, scale: Scale, labels: dict[str, str]) -> str:
    if any(file.labels_read(key, scale.level, is_a_measure=True).values()):
        return "Levels were read from their labels, which differ from their codes."
    if scale.count > 3 and {code for code, label in labels.items() if not NO_ANSWER.fullmatch(label)} == {
        *"123"
    }:
        return "Warning: the file labels only three levels, so these look like another instrument's answers."
    first = next(iter(labels.items()))
    return f"Read {file.table.headings[key]} by its codes, where {first[0]} is {first[1]}."


def _doubts(places: np.ndarray, instrument: Instrument) -> list[str]:
    best, worst, dead, living = (
        np.count_nonzero(rows)
        for rows in (places == 0, places == math.prod(instrument.levels) - 1, places == IS_DEAD, places >= 0)
    )
    notes = []
    # Its first rows clear most files, and going through all would show in the `scoring` benchmark.
    if min(instrument.levels) > 3 and levels_at(places[:1000].clip(0), instrument).max(initial=0) <= 3:
        notes += instrument_doubts(
            levels_at(np.unique(places[places >= 0]), instrument), int(living), instrument
        )
    if living >= FEWEST_ANSWERS and worst > max(living / 5, 2 * best):
        notes.append(
            f"Warning: many answers are the worst state, {instrument.worst}. If the highest number means no "
            "problems, name the levels from best to worst (--level-names)."
        )
    return notes + ([f"Dead in {counted(int(dead), 'row')}."] if dead else [])

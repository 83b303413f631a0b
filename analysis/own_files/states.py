"""Each row's health state, from one code or from a column for each dimension.

A state is given as its *place* among all the instrument's states, or as MISSING or IS_DEAD.
"""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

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
from groundwork.messages import Message, Pointer, note, problem, warning
from groundwork.phrases import counted
from groundwork.tables.cells import NO_ANSWER, BadCell, Cells, as_code

ROWS_GLANCED_AT = 1000
_BEYOND_THREE_LEVELS = r"(?=\d*[45])[1-5]{5}"  # a five-level state with a 4 or a 5


class _Answers(NamedTuple):
    places: np.ndarray
    levels: list[np.ndarray]  # for each dimension, if they have columns of their own


def state_roles(instrument: Instrument) -> list[str]:
    return ["state", *instrument.codes]


def has_states(file: InputFile, instrument: Instrument) -> bool:
    return bool(file.candidates("state")) or _has_level_columns(file, instrument)


def _has_level_columns(file: InputFile, instrument: Instrument) -> bool:
    return all(file.candidates(code) for code in instrument.codes)


def state_places(file: InputFile, instrument: Instrument) -> np.ndarray:
    return _read(file, instrument).places


def state_levels(file: InputFile, instrument: Instrument) -> np.ndarray:
    """A row of levels, NO_LEVEL or DEAD. Where each dimension has its column, a gap leaves the others standing."""
    places, levels = _read(file, instrument)
    if_incomplete = np.column_stack(levels) if levels else NO_LEVEL
    return np.where(places[:, None] == MISSING, if_incomplete, _levels_or_dead(places, instrument))


def _levels_or_dead(places: np.ndarray, instrument: Instrument) -> np.ndarray:
    return np.where(places[:, None] == IS_DEAD, DEAD, levels_at(places.clip(0), instrument))


def failed_on_five_levels(file: InputFile) -> bool:
    """Whether reading a three-level instrument's states failed on what look like five-level answers."""
    if file.has_problem("level_of_another_instrument"):
        return True
    if not file.has_problem("not_a_state"):
        return False
    cells = file.table.shown(file.need("state")).astype(str).str.strip()
    return bool(cells.str.fullmatch(_BEYOND_THREE_LEVELS).any())


def _read(file: InputFile, instrument: Instrument) -> _Answers:
    if not has_states(file, instrument):
        raise InputError(_no_states(file, instrument))
    if not _has_level_columns(file, instrument):
        answers = _Answers(_from_code(file, file.need("state"), instrument), levels=[])
    elif _state_column_holds_states(file, instrument):
        answers = _from_both(file, instrument)
    else:
        answers = _from_levels(file, instrument)
    if not file.problems:
        file.say(*_doubts(answers.places, instrument))
    return answers


def _no_states(file: InputFile, instrument: Instrument) -> Message:
    lacking = [code for code in instrument.codes if not file.candidates(code)]
    return problem(
        "no_states",
        "{file} needs a column state, or the columns {codes}. Name them if their headings differ {how}.",
        file=file.table.name,
        codes=" ".join(instrument.codes),
        how=Pointer("columns", f"{lacking[0]}=HEADING,…"),
    )


def _state_column_holds_states(file: InputFile, instrument: Instrument) -> bool:
    """A column called state may as well hold Texas."""
    for key in file.candidates("state"):
        if file.named.get("state") or _has_anything_like_a_state(file, key, instrument):
            return True
        file.say(
            note(
                "state_column_not_used",
                "The column {heading} holds no health states, so the levels were used.",
                heading=file.table.headings[key],
            )
        )
    return False


def _has_anything_like_a_state(file: InputFile, key: str, instrument: Instrument) -> bool:
    places, _ = Cells(file.table).distinct(key, _state_reader(instrument))
    if any(place not in (None, MISSING) for place in places):
        return True
    # As many digits as there are dimensions may be another instrument's states, which must then be refused.
    first_cells = file.table.rows[key].head(ROWS_GLANCED_AT).astype(str)
    return bool(first_cells.str.fullmatch(rf"[0-9]{{{len(instrument.levels)}}}").any())


def _from_both(file: InputFile, instrument: Instrument) -> _Answers:
    """A state and its levels fill each other's gaps, and they must agree."""
    key = file.need("state")
    coded = _from_code(file, key, instrument)
    by_dimension = _from_levels(file, instrument)
    levels = np.column_stack(by_dimension.levels)
    differs = (_levels_or_dead(coded, instrument) != levels) & (levels != NO_LEVEL)
    file.complain(key, differs.any(axis=1) & (coded != MISSING), "contradicts the levels in the same row")
    return _Answers(np.where(coded == MISSING, by_dimension.places, coded), by_dimension.levels)


def _from_code(file: InputFile, key: str, instrument: Instrument) -> np.ndarray:
    file.table = without_names_of_states(file.table, [key], instrument)
    if key in file.table.missing_codes:  # which may be plain states, such as 55555
        return _from_each_code(file, key, instrument)
    places = plain_places(file.table.rows[key], instrument)
    others = np.flatnonzero(places == MISSING)
    other_rows = replace(file.table, rows=file.table.rows[[key]].iloc[others])
    places[others] = _from_each_code(Cells(other_rows, file.problems), key, instrument)
    return places


def _from_each_code(cells: Cells, key: str, instrument: Instrument) -> np.ndarray:
    distinct, of_row = cells.distinct(key, _state_reader(instrument), is_a_measure=True)
    places = [MISSING if place is None else place for place in distinct]
    return np.array(places, dtype=place_type(instrument))[of_row]


def _state_reader(instrument: Instrument) -> Callable[[str], int]:
    """A function from a cell to its place. It takes 21345, 21345.0 and 2-1-3-4-5."""
    counts = instrument.levels
    state = re.compile(instrument.state_pattern)
    # The same pattern with 9, the customary code for no answer, allowed in each dimension.
    state_with_gaps = re.compile(instrument.state_pattern.replace("]", "9]"))
    fault = problem("not_a_state", "is not a state ({rule})", rule=instrument.state_rule)

    def place_of(cell: str) -> int:
        digits = re.sub(r"(?<=[0-9])[ -](?=[0-9])", "", as_code(cell))
        if state.fullmatch(digits):
            place = 0
            for digit, count in zip(digits, counts, strict=True):
                place = place * count + int(digit) - 1
            return place
        if DEATH.fullmatch(cell):
            return IS_DEAD
        if digits == "9" or state_with_gaps.fullmatch(digits) or NO_ANSWER.fullmatch(cell):
            return MISSING
        raise BadCell(fault)

    return place_of


def _from_levels(file: InputFile, instrument: Instrument) -> _Answers:
    file.layout_used.add("level_names")
    keys = [file.need(code) for code in instrument.codes]
    levels = []
    places = np.zeros(len(file.table.rows), place_type(instrument))
    for key, count in zip(keys, instrument.levels, strict=True):
        scale = Scale(count, file.layout.level_names)
        column = read_levels(file, key, scale)
        levels.append(column)
        places = places * count + (column - 1)
        if file.table.labels.get(key):
            file.say(_how_labelled(file, key, scale))
    # DEAD is below NO_LEVEL, which is below every level.
    lowest = np.minimum.reduce(levels)
    has_a_level = np.maximum.reduce(levels) > NO_LEVEL
    places[lowest == NO_LEVEL] = MISSING
    places[lowest == DEAD] = IS_DEAD
    file.complain(keys[0], (lowest == DEAD) & has_a_level, "has both levels and dead")
    return _Answers(places, levels)


def _how_labelled(file: InputFile, key: str, scale: Scale) -> Message:
    if any(file.labels_read(key, scale.level, is_a_measure=True).values()):
        return note("levels_by_labels", "Levels were read from their labels, which differ from their codes.")
    labels = file.table.labels[key]
    codes_of_answers = {code for code, label in labels.items() if not NO_ANSWER.fullmatch(label)}
    if scale.count > 3 and codes_of_answers == {"1", "2", "3"}:
        return warning(
            "three_levels_labelled",
            "the file labels only three levels, so these look like another instrument's answers.",
        )
    code, label = next(iter(labels.items()))
    return note(
        "levels_by_codes",
        "Read {heading} by its codes, where {code} is {label}.",
        heading=file.table.headings[key],
        code=code,
        label=label,
    )


def _doubts(places: np.ndarray, instrument: Instrument) -> list[Message]:
    """What suggests that states were read wrongly, although every cell could be read."""
    living = places[places >= 0]
    notes = instrument_doubts(levels_at(pd.unique(living), instrument), len(living), instrument)
    if _seem_reversed(living, instrument):
        notes.append(
            warning(
                "levels_seem_reversed",
                "many answers are the worst state, {worst}. If the highest number means no problems, "
                "name the levels from best to worst {how}.",
                worst=instrument.worst,
                how=Pointer("level-names"),
            )
        )
    dead = int(np.count_nonzero(places == IS_DEAD))
    if dead:
        notes.append(note("dead_rows", "Dead in {rows}.", rows=counted(dead, "row")))
    return notes


def _seem_reversed(places: np.ndarray, instrument: Instrument) -> bool:
    """In real samples full health is common and the worst state is rare."""
    best = np.count_nonzero(places == 0)
    worst = np.count_nonzero(places == math.prod(instrument.levels) - 1)
    return bool(len(places) >= FEWEST_ANSWERS and worst > len(places) / 5 and worst > 2 * best)

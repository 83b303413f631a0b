"""Each row's value: its health state scored with a value set, or else a number that the file already holds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import LABELS_LISTED, check_unknown_scale, within, without_codes
from analysis.own_files.states import failed_on_five_levels, has_states, state_places
from analysis.value_sets.catalogue import built_in
from analysis.value_sets.crosswalk import PREFIX, has_a_crosswalk
from analysis.value_sets.places import IS_DEAD, MISSING
from analysis.value_sets.provenance import notes_on_use, which_set
from analysis.value_sets.value_set import HIGHEST_UTILITY, LOWEST_UTILITY, ValueSet
from fieldwork.dataset.levels import DEATH
from groundwork.errors import InputError
from groundwork.messages import Message, Pointer, note, problem, warning
from groundwork.phrases import counted, listed
from groundwork.tables.cells import Cells

LONGEST_NAME_SHOWN = 200


@dataclass
class Values:
    numbers: pd.Series
    dead: np.ndarray
    places: np.ndarray | None = None  # if they come from states
    key: str | None = None  # if they come from a column


def values_of(
    file: InputFile, value_set: ValueSet | None, role: str = "value", utilities: bool = False
) -> Values:
    """`role` is that of a column that could hold them. With `utilities`, its numbers must be such."""
    value_columns = file.candidates(role)
    user_chose_a_column = bool(file.named.get(role))
    if (
        value_set
        and not user_chose_a_column
        and (has_states(file, value_set.instrument) or not value_columns)
    ):
        return _from_states(file, value_set, value_columns)
    if not value_columns:
        raise InputError(
            problem(
                "no_values",
                "{file} needs a column {role}, or health states and a value set {choose}. "
                "Name the column if its heading differs {name}.",
                file=file.table.name,
                role=role,
                choose=Pointer("value-set"),
                name=Pointer("columns", f"{role}=HEADING"),
            )
        )
    key = file.need(role)
    if value_set:
        file.say(
            warning(
                "value_set_not_used",
                "{name} was not used. The numbers are those in the column {heading}, not scored states.",
                name=value_set.name,
                heading=file.table.headings[key],
            )
        )
    return _from_a_column(file, key, role, utilities)


def _from_a_column(file: InputFile, key: str, role: str, utilities: bool) -> Values:
    _say_what_scored(file, f"{key}_set")
    dead = file.table.shown(key).str.strip().str.fullmatch(DEATH.pattern, case=False).to_numpy(dtype=bool)
    if dead.any():
        file.say(
            note("dead_is_zero", "Dead in {rows}, which is worth 0.", rows=counted(int(dead.sum()), "row"))
        )
        file.table.rows.loc[dead, key] = "0"
    numbers = file.numbers(key)
    if utilities:
        within(file, key, numbers, LOWEST_UTILITY, 1, "a utility")
    elif role == "value" and _look_like_utilities(numbers):
        within(file, key, numbers, LOWEST_UTILITY, HIGHEST_UTILITY, "a utility")
    else:
        check_unknown_scale(file, key, numbers)
    return Values(numbers, dead, key=key)


def _look_like_utilities(numbers: pd.Series) -> bool:
    """A column called value may also hold a score out of 100."""
    plausible = without_codes(numbers)
    return plausible.empty or plausible.between(LOWEST_UTILITY, HIGHEST_UTILITY).mean() > 0.5


def _say_what_scored(file: InputFile, key: str) -> None:
    """A file that was scored here names its value set in a column."""
    names = sorted(set(Cells(file.table).text(key).unique()) - {""})[:LABELS_LISTED]
    if not names:
        return
    file.used.add(key)
    sets = listed(name[:LONGEST_NAME_SHOWN] for name in names)
    if len(names) > 1:
        file.say(warning("scored_unalike", "the rows were not all scored alike, but with {sets}.", sets=sets))
    else:
        file.say(note("scored_earlier", "The values were scored with {name}.", name=sets))
    for name in names:
        value_set = built_in(name)
        if value_set:
            file.say(*notes_on_use(value_set))


def _from_states(file: InputFile, value_set: ValueSet, value_columns: list[str]) -> Values:
    places = places_for(file, value_set)
    if value_columns:
        places = _with_deaths_in_values(file, value_set, places, value_columns[0])
    file.say(which_set(value_set))
    numbers = pd.Series(scores(value_set, places), index=file.table.rows.index, name="value")
    return Values(numbers, places == IS_DEAD, places=places)


def _with_deaths_in_values(file: InputFile, value_set: ValueSet, places: np.ndarray, key: str) -> np.ndarray:
    """Beside states, a column of values is not used, but it may be the only sign that someone died."""
    heading = file.table.headings[key]
    file.used.add(key)
    file.say(
        note(
            "value_column_not_used",
            "The states were scored, and the numbers in the column {heading} were not used.",
            heading=heading,
        )
    )
    died = (Cells(file.table).numbers(key) == 0).to_numpy() & (places == MISSING)
    if not value_set.is_utility or not died.any():
        return places
    file.say(
        note(
            "zero_is_dead",
            "No state and 0 in {heading} was read as dead, in {rows}.",
            heading=heading,
            rows=counted(int(died.sum()), "row"),
        )
    )
    return np.where(died, IS_DEAD, places)


def places_for(file: InputFile, value_set: ValueSet) -> np.ndarray:
    """The states to be scored. The user is told what goes with the set, and how a dispute bears on them."""
    places = state_places(file, value_set.instrument)
    if has_a_crosswalk(value_set) and failed_on_five_levels(file):
        file.problems.insert(0, _needs_the_crosswalk(value_set))
    file.say(*notes_on_use(value_set, places))
    return places


def _needs_the_crosswalk(value_set: ValueSet) -> Message:
    crosswalk: Message | str = PREFIX + value_set.name
    if not value_set.is_built_in:  # so its crosswalk has no name
        crosswalk = note("its_crosswalk", "its crosswalk {how}", how=Pointer("crosswalk"))
    return problem(
        "needs_the_crosswalk",
        "{name} is for three levels. For answers with five, use {crosswalk}.",
        name=value_set.name,
        crosswalk=crosswalk,
    )


def scores(value_set: ValueSet, places: np.ndarray) -> np.ndarray:
    """Dead is 0 on the scale of utilities, and has no place on any other."""
    return value_set.at(places, dead=0 if value_set.is_utility else np.nan)

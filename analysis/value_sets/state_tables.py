"""A value set that is given as a table of states."""

import math
import re

import pandas as pd

from analysis.value_sets.instruments import standard_named
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.value_set import HIGHEST_UTILITY, LATENT, LOWEST_UTILITY, ValueSet
from fieldwork.dataset.headings import columns_for, usual_headings
from fieldwork.dataset.levels import DEATH
from fieldwork.protocol.instrument import (
    FEWEST_DIMENSIONS,
    MOST_DIMENSIONS,
    Instrument,
    instrument_with_worst,
)
from fieldwork.protocol.states import all_states, as_states
from groundwork.errors import InputError
from groundwork.messages import Message, note, warning
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, read_table

ABSENT_NAMED = 5
_NO_STATE = re.compile(rf"(immediate |being )?({DEATH.pattern})|unconscious(ness)?", re.IGNORECASE)


def read_state_table(source: Source) -> ValueSet:
    return value_set_in(read_table(source, expected=usual_headings("state") + usual_headings("value")))


def _column(table: Table, role: str) -> str:
    usual = columns_for(role, table.headings)
    if len(usual) > 1 and "index" in usual:  # as pandas calls its row numbers
        usual.remove("index")
    if role not in usual and len(usual) > 1:
        headings = " or ".join(table.headings[key] for key in usual)
        raise InputError(f"{table.name}: the {role} could be in {headings}. Call that column {role}.")
    key = usual[0] if len(usual) == 1 else role
    table.require(key)
    return key


def _only_states(table: Table, state: str, value: str) -> tuple[Table, list[Message]]:
    """With a remark on the rows for dead or unconscious that were left out."""
    names = Cells(table).text(state)
    is_other = names.str.fullmatch(_NO_STATE.pattern, case=False)
    others = table.only(is_other)
    worth = dict(zip(names[is_other].str.lower(), Cells(others).numbers(value), strict=True))
    remarks = [note("row_not_used", "The table's row for {name} is not used.", name=name) for name in worth]
    of_dead = [figure for name, figure in worth.items() if DEATH.search(name) and abs(figure) > 0]
    if of_dead:
        not_zero = warning(
            "dead_is_not_zero",
            "the table gives dead {value:g}, but a utility for dead is 0, and is scored so.",
            value=of_dead[0],
        )
        remarks.insert(0, not_zero)
    return table.only(~is_other), remarks


def _instrument_of(states: pd.Series, table_name: str) -> Instrument:
    """The highest level of each dimension, which has at least two."""
    worst = "".join(max("2", *digits) for digits in zip(*states, strict=True))
    instrument = instrument_with_worst(worst)
    if not can_be_listed(instrument):
        raise InputError(
            f"{table_name} has states up to {instrument.worst}, and a table cannot list all of those. "
            "Give the set as its coefficients, in a .toml file."
        )
    count = math.prod(instrument.levels)
    if count != len(states):
        absent = sorted(set(as_states(all_states(instrument))) - set(states))
        lacking = ", ".join(absent[:ABSENT_NAMED])
        if len(absent) > ABSENT_NAMED:
            lacking += " and more"
        raise InputError(
            f"{table_name} has {len(states):,} of the {count:,} states from {instrument.best} to {instrument.worst}. "
            f"It lacks {lacking}."
        )
    return instrument


def _check_states(cells: Cells, key: str, states: pd.Series) -> None:
    commonest_length = int(states.str.len().mode()[0])
    length = min(max(commonest_length, FEWEST_DIMENSIONS), MOST_DIMENSIONS)
    is_a_state = states.str.fullmatch(f"[1-9]{{{length}}}")
    cells.complain(key, ~is_a_state & (states != ""), f"is not a state of {length} levels from 1 to 9")
    cells.complain(key, states.duplicated() & is_a_state, "is there twice")


def _check_values(cells: Cells, key: str, values: pd.Series, scales: set[str], is_stored: bool) -> None:
    if "score" in scales:
        return
    cells.complain(
        key,
        values > HIGHEST_UTILITY,
        "is too high for a utility; a 0–100 score needs a column scale that says score",
    )
    if not is_stored and "utility" not in scales and values.min() < LOWEST_UTILITY:
        cells.complain(
            key,
            values.index == values.idxmin(),
            "is too low for a utility: it is a missing code, or the set is on a latent scale. "
            "If these really are utilities, add a column scale that says utility",
        )


def value_set_in(table: Table, is_stored: bool = False) -> ValueSet:
    """From `state` and `value`. The states say what the instrument is. A set that was once accepted still opens."""
    state_key = _column(table, "state")
    value_key = _column(table, "value")
    table, remarks = _only_states(table, state_key, value_key)
    cells = Cells(table)
    states = cells.codes(state_key, required=True)
    values = cells.numbers(value_key, required=True)
    errors = cells.numbers("se")
    if states.empty:
        raise InputError(f"{table.name} has no rows.")
    scales = set(cells.text("scale").str.lower())
    if "latent" in scales:
        raise InputError(f"{table.name} {LATENT}")
    _check_states(cells, state_key, states)
    simulated = bool(cells.yes_no("simulated").any())
    _check_values(cells, value_key, values, scales, is_stored)
    if cells.problems:
        raise InputError(*cells.problems)

    instrument = _instrument_of(states, table.name)
    named = standard_named(cells.text("instrument").max())
    if named and named.levels == instrument.levels:
        instrument = named
    name = table.name
    crosswalk_from = cells.text("crosswalk_from").max()
    if crosswalk_from and "crosswalk" not in name.lower():
        name += " (crosswalk)"
    order = states.argsort().to_numpy()
    found = ValueSet(
        name,
        instrument,
        values.to_numpy()[order],
        errors=errors.to_numpy()[order] if errors.notna().all() else None,
        is_utility="score" not in scales,
        simulated=simulated,
        cautions=remarks,
        crosswalk_from=crosswalk_from,
    )
    return found if is_stored else found.checked()

"""A value set that is given as a table of states."""

import math
import re

import pandas as pd

from analysis.value_sets.instruments import standard_named
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.value_set import HIGHEST_UTILITY, LATENT, LOWEST_UTILITY, ValueSet
from fieldwork.dataset.headings import columns_for, usual_headings
from fieldwork.dataset.levels import DEATH
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from fieldwork.protocol.states import all_states, as_states
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, read_table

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


def _only_states(table: Table, state: str, value: str) -> tuple[Table, list[str]]:
    """With a remark on the rows for dead or unconscious that were left out."""
    names = Cells(table).text(state)
    is_other = names.str.fullmatch(_NO_STATE.pattern, case=False)
    others = table.only(is_other)
    worth = dict(zip(names[is_other].str.lower(), Cells(others).numbers(value), strict=True))
    remarks = [f"The table's row for {name} is not used." for name in worth]
    if dead := [own for name, own in worth.items() if DEATH.search(name) and abs(own) > 0]:
        remarks.insert(
            0, f"Warning: the table gives dead {dead[0]:g}, but a utility for dead is 0, and is scored so."
        )
    return table.only(~is_other), remarks


def _instrument_of(states: pd.Series, table_name: str) -> Instrument:
    instrument = instrument_with_worst("".join(max("2", *digits) for digits in zip(*states, strict=True)))
    if not can_be_listed(instrument):
        raise InputError(
            f"{table_name} has states up to {instrument.worst}, and a table cannot list all of those. "
            "Give the set as its coefficients, in a .toml file."
        )
    if (count := math.prod(instrument.levels)) != len(states):
        absent = sorted(set(as_states(all_states(instrument))) - set(states))
        raise InputError(
            f"{table_name} has {len(states):,} of the {count:,} states from {instrument.best} to {instrument.worst}. "
            f"It lacks {', '.join(absent[:5])}{' and more' if len(absent) > 5 else ''}."
        )
    return instrument


def value_set_in(table: Table, is_stored: bool = False) -> ValueSet:
    """From `state` and `value`. The states say what the instrument is. A set that was once accepted still opens."""
    state, value = _column(table, "state"), _column(table, "value")
    table, remarks = _only_states(table, state, value)
    cells = Cells(table)
    states, values, errors = (
        cells.codes(state, required=True),
        cells.numbers(value, required=True),
        cells.numbers("se"),
    )
    if states.empty:
        raise InputError(f"{table.name} has no rows.")
    scales = set(cells.text("scale").str.lower())
    if "latent" in scales:
        raise InputError(f"{table.name} {LATENT}")
    length = min(max(int(states.str.len().mode()[0]), 2), 12)
    is_a_state = states.str.fullmatch(f"[1-9]{{{length}}}")
    cells.complain(state, ~is_a_state & (states != ""), f"is not a state of {length} levels from 1 to 9")
    cells.complain(state, states.duplicated() & is_a_state, "is there twice")
    simulated = bool(cells.yes_no("simulated").any())
    if "score" not in scales:
        cells.complain(
            value,
            values > HIGHEST_UTILITY,
            "is too high for a utility; a 0–100 score needs a column scale that says score",
        )
    if not is_stored and not scales & {"score", "utility"} and values.min() < LOWEST_UTILITY:
        cells.complain(
            value,
            values.index == values.idxmin(),
            "is too low for a utility: it is a missing code, or the set is on a latent scale. "
            "If these really are utilities, add a column scale that says utility",
        )
    if cells.problems:
        raise InputError(*cells.problems)
    order, crosswalk_from = states.argsort().to_numpy(), cells.text("crosswalk_from").max()
    instrument, named = _instrument_of(states, table.name), standard_named(cells.text("instrument").max())
    found = ValueSet(
        table.name + " (crosswalk)" * bool(crosswalk_from and "crosswalk" not in table.name.lower()),
        named if named and named.levels == instrument.levels else instrument,
        values.to_numpy()[order],
        errors=errors.to_numpy()[order] if errors.notna().all() else None,
        is_utility="score" not in scales,
        simulated=simulated,
        cautions=remarks,
        crosswalk_from=crosswalk_from,
    )
    return found if is_stored else found.checked()

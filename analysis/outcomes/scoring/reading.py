"""Score a user's table."""

import tempfile
from base64 import b64encode
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome, missing_note
from analysis.outcomes.shared.prepared import ROWS_PREVIEWED, Prepared
from analysis.own_files.input_file import InputFile, open_table
from analysis.own_files.layout import Layout
from analysis.own_files.states import state_roles
from analysis.own_files.values import places_for, scores
from analysis.value_sets.places import levels_at
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.states import as_states
from groundwork.errors import InputError, quoted
from groundwork.messages import Message, Option, note, problem
from groundwork.phrases import counted
from groundwork.source import MEGABYTE, Source
from groundwork.tables.reader import Table
from groundwork.tables.writing_back import suffix_for, write_back

LARGEST_IN_A_PAGE = 25 * MEGABYTE  # the server holds several copies while it makes the page


def scored(table: Table, value_set: ValueSet, layout: Layout) -> tuple[pd.Series, list[Message]]:
    """The values, and how the table was read."""
    file = InputFile(table, layout, state_roles(value_set.instrument))
    values = scores(value_set, places_for(file, value_set))
    return pd.Series(values, index=table.rows.index, name="value"), file.account(of_columns=False)


def write_scored(
    table: Table, value_set: ValueSet, layout: Layout, target: Path, column: str
) -> list[Message]:
    """Returns what the user should know."""
    if not column.strip() or table.has(column):
        raise InputError(
            problem(
                "column_exists",
                "{file} already has a column {column}. Rename it, or name another with {option}.",
                file=table.name,
                column=quoted(column),
                option=Option("column"),
            )
        )
    values, how_read = scored(table, value_set, layout)
    added = {
        column: values,
        free_column(table, f"{column}_set"): pd.Series(value_set.signature, values.index, dtype=object),
    }
    changed_by_the_format = write_back(table, added, target)
    summary = note(
        "scored",
        "Scored {rows} with {value_set} (worst state {worst}).",
        rows=counted(int(values.count()), "row"),
        value_set=value_set.signature,
        worst=value_set.instrument.worst,
    )
    return [summary, *how_read, *missing_note(values), *changed_by_the_format]


def free_column(table: Table, wanted: str = "value") -> str:
    """For a new column whose name the user is not asked for."""
    if not table.has(wanted):
        return wanted
    name = f"evenpoint_{wanted}"
    number = 2
    while table.has(name):
        name = f"evenpoint_{wanted}_{number}"
        number += 1
    return name


def prepare_scoring(file: InputFile, value_set: ValueSet | None) -> Prepared:
    """For a preview. `write_scored` does the work."""
    if not value_set:
        raise InputError("Choose a value set.")
    places = places_for(file, value_set)[:ROWS_PREVIEWED]
    file.used |= set(file.table.headings)  # all are passed through
    states = np.where(places >= 0, as_states(levels_at(places.clip(0), value_set.instrument)), "")
    return Prepared(
        pd.DataFrame({"state": states, "value": scores(value_set, places)}), lambda _: Outcome({})
    )


class ScoredFile(NamedTuple):
    name: str
    in_base64: str
    notes: list[Message]


def scored_file(source: Source, value_set: ValueSet) -> ScoredFile:
    """With no settings, and for a page to carry."""
    layout = Layout(encoding=source.encoding)
    table = open_table(source, layout)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, f"scored{suffix_for(table.name)}")
        notes = write_scored(table, value_set, layout, target, free_column(table))
        if target.stat().st_size > LARGEST_IN_A_PAGE:
            raise InputError(
                f"{source.name} is over {LARGEST_IN_A_PAGE // MEGABYTE} MB once it is scored, which is too large "
                "for this page. Score it under Outcomes."
            )
        return ScoredFile(target.name, b64encode(target.read_bytes()).decode(), notes)

"""What the methods share in reading a user's table, and in what they return."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.outcomes.scoring import has_states, score
from analysis.outcomes.value_sets import ValueSet
from groundwork.errors import InputError
from groundwork.phrases import counted
from groundwork.tables.cells import Cells, as_number


@dataclass
class Outcome:
    """Tables by the name of their file, and what the reader should know."""

    tables: dict[str, pd.DataFrame]
    notes: list[str] = field(default_factory=list)


def raise_problems(cells: Cells, values: pd.Series | None = None) -> None:
    if cells.problems:
        raise InputError(*cells.problems)
    if cells.table.rows.empty:
        raise InputError(f"{cells.table.name} has no rows.")
    if values is not None and values.isna().all():
        raise InputError(
            f"{cells.table.name}: every row has a missing answer, so there is nothing to work on."
        )


def repeats_note(cells: Cells) -> list[str]:
    people = cells.codes("person")
    repeats = int((people.duplicated() & (people != "")).sum())
    if not repeats:
        return []
    return [f"Each row is taken as one person, but {counted(repeats, 'row')} repeat a person."]


def values_of(cells: Cells, value_set: ValueSet | None, column: str = "value") -> pd.Series:
    """The states, scored, or else the table's own numbers."""
    table = cells.table
    if value_set and (has_states(table.rows, value_set.instrument) or not table.has(column)):
        try:
            return score(table.rows, value_set, table.name)
        except InputError as error:
            cells.problems += error.problems
            return pd.Series(np.nan, index=table.rows.index)
    if not table.has(column):
        raise InputError(f"{table.name} needs a column {column}, or health states and --value-set.")
    return cells.numbers(column)


def visits_of(cells: Cells, time: str) -> pd.DataFrame:
    cells.table.require("person", time)
    visits = pd.DataFrame(
        {"person": cells.codes("person", required=True), "time": cells.numbers(time, required=True)}
    )
    cells.complain(
        time, visits.duplicated() & visits["time"].notna(), "is a second row for this person at this time"
    )
    return visits


def groups_of(cells: Cells, column: str) -> pd.Series:
    """Labels that differ only in letter case are one group, named as it first appears."""
    cells.table.require(column)
    labels = cells.codes(column)
    return labels.groupby(labels.str.casefold()).transform("first")


def covariates_of(cells: Cells, names: Sequence[str]) -> pd.DataFrame:
    """Numbers as they are, and a column of words as dummies. Missing stays missing."""
    cells.table.require(*names)
    columns = {}
    for name in names:
        labels = groups_of(cells, name)
        kinds = sorted(set(labels) - {""})
        if any(map(_is_a_number, kinds)):
            columns[name] = cells.numbers(name)
        else:
            columns |= {
                f"{name}={kind}": (labels == kind).astype(float).mask(labels == "") for kind in kinds[1:]
            }
    return pd.DataFrame(columns, index=cells.table.rows.index)


def _is_a_number(text: str) -> bool:
    try:
        as_number(text)
    except ValueError:
        return False
    return True


def missing_note(values: pd.Series) -> list[str]:
    missing = int(values.isna().sum())
    return (
        [f"{counted(missing, 'row')} of {len(values):,} had a missing answer, and got no value."]
        if missing
        else []
    )

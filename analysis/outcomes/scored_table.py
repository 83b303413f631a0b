"""A user's table, written back with its values."""

from pathlib import Path
from typing import IO

from analysis.outcomes.inputs import missing_note
from analysis.outcomes.scoring import score
from analysis.outcomes.value_sets import ValueSet
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted
from groundwork.tables.reader import Table
from groundwork.tables.writer import write_csv


def write_scored(
    table: Table, value_set: ValueSet, target: Path | IO[str], column: str = "value"
) -> list[str]:
    """Returns what the user should know."""
    if table.has(column):
        raise InputError(
            f"{table.name} already has a column {quoted(column)}. Rename it, or name another with --column."
        )
    if table.rows.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    rows = table.rows.rename(columns=table.headings)
    values = score(rows, value_set, table.name)
    write_csv(rows.assign(**{column: values}), target, as_read=list(rows))
    return [
        f"Scored {counted(int(values.count()), 'row')} with {value_set.name} "
        f"(worst state {value_set.instrument.worst}).",
        *missing_note(values),
        *value_set.notes,
    ]

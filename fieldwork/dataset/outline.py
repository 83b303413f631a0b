"""A table's outline, from which the form that builds a map makes its first guesses."""

from typing import NamedTuple

from fieldwork.dataset.headings import likeliest_heading
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, first_rows

SAMPLE_ROWS = 6
MOST_FILTER_VALUES = 6  # a column with more is not one that says what kind of row this is
# The most that a value can be on each scale, with room for rounding.
HIGHEST_UTILITY = 1.001
HIGHEST_DISUTILITY = 2.001


class Outline(NamedTuple):
    """All that the form needs of a table. It survives JSON, as a worker may have read the table."""

    headings: list[tuple[str, str]]  # as they are matched, and as they are written
    rows: int
    sample: list[list[str]]
    filters: list[tuple[str, str]]  # a heading, and one of its few values
    likely_scale: str


def outline_of(table: Table) -> Outline:
    return Outline(
        headings=list(table.headings.items()),
        rows=len(table.rows),
        sample=first_rows(table, SAMPLE_ROWS),
        filters=_filters(table),
        likely_scale=_likely_scale(table),
    )


def _filters(table: Table) -> list[tuple[str, str]]:
    filters = []
    for key, heading in table.headings.items():
        cells = table.shown(key).unique()
        if 1 < len(cells) <= MOST_FILTER_VALUES:
            filters += [(heading, cell.strip()) for cell in sorted(cells) if cell.strip()]
    return filters


def _likely_scale(table: Table) -> str:
    highest = Cells(table).numbers(likeliest_heading("ctto_value", table.headings)).max()
    if highest > HIGHEST_DISUTILITY:
        return "steps"
    if highest > HIGHEST_UTILITY:
        return "disutility"
    return "utility"

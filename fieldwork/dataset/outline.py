"""A table's outline, from which the form that builds a map makes its first guesses."""

from typing import NamedTuple

from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, first_rows

MOST_FILTER_VALUES = SAMPLE_ROWS = 6
# Each field's label, and the headings that usually mean it.
PERSON = {
    "interview": ("Interview or person id", "interview id person respondent_id pid subject"),
    "interviewer": ("Interviewer", "interviewer interviewer_id"),
    "age": ("Age", "age"),
    "sex": ("Sex", "sex gender"),
    "weight": ("Sampling weight", "weight wt weights"),
}
TRADE_OFF = {
    "value": ("Value", "value utility tto disutility"),
    "state": ("State, as one code", "state profile health_state state_b"),
    "position": ("Order of the task", "position order task"),
    "block": ("Block", "tto_block block"),
    "seconds": ("Seconds on the task", "seconds"),
}
CHOICE = {
    "choice": ("Choice", "choice"),
    "left": ("Left state", "left state_a"),
    "right": ("Right state", "right state_b"),
    "position": ("Order of the task", "position order task"),
    "block": ("Block", "dce_block block"),
    "state": ("Or, with a row per alternative: its state", ""),
    "chosen": ("And whether it was chosen (1 or 0)", "chosen"),
}


class Outline(NamedTuple):
    """All that the form needs of a table. It survives JSON, as a worker may have read the table."""

    headings: list[tuple[str, str]]  # as they are matched, and as they are written
    rows: int
    sample: list[list[str]]
    filters: list[tuple[str, str]]  # a heading, and one of its few values
    likely_scale: str


def outline_of(table: Table) -> Outline:
    filters = [
        (heading, cell.strip())
        for key, heading in table.headings.items()
        if 1 < len(cells := table.shown(key).unique()) <= MOST_FILTER_VALUES
        for cell in sorted(cells)
        if cell.strip()
    ]
    highest = Cells(table).numbers(guess_heading(table.headings, TRADE_OFF["value"][1])).max()
    scale = "steps" if highest > 2.001 else "disutility" if highest > 1.001 else "utility"
    sample = first_rows(table, SAMPLE_ROWS)
    return Outline(list(table.headings.items()), len(table.rows), sample, filters, scale)


def guess_heading(headings: dict[str, str], usual: str) -> str:
    return next((headings[key] for key in usual.split() if key in headings), "")

"""Designs as tables: a row for each state, or each pair, with its block."""

import pandas as pd

from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

STATE_COLUMNS = {"ctto": ["state"], "dce": ["state_a", "state_b"]}


def read_blocks(source: Source, part: str) -> list[str]:
    """The blocks in the protocol's notation, in the order of their numbers."""
    columns = STATE_COLUMNS[part]
    cells = Cells(read_table(source, expected=["block", *columns]))
    cells.table.require("block", *columns)
    if cells.table.rows.empty:
        raise InputError(f"{source.name} has a header but no rows.")
    blocks = cells.integers("block", required=True)
    states = [cells.codes(column, required=True) for column in columns]
    problems = cells.problems
    if problems:
        raise InputError(*problems)
    tasks = states[0] if part == "ctto" else states[0] + "/" + states[1]
    return [" ".join(block) for _, block in tasks.groupby(blocks)]


def as_table(blocks: list[str], part: str) -> pd.DataFrame:
    rows = [(number, *task.split("/")) for number, block in enumerate(blocks, 1) for task in block.split()]
    return pd.DataFrame(rows, columns=["block", *STATE_COLUMNS[part]])

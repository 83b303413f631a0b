"""A document's tables, unrounded, with a sheet for each."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from groundwork.arrays import python_rows
from groundwork.documents.model import Document, Table
from groundwork.tables.binary_writing import new_workbook, write_cell

TITLE_ROW = 0
HEADINGS_ROW = 1
FIRST_ROW = 2
# In characters.
WIDTH_OF_A_DECIMAL = 8
PADDING = 2
WIDEST_COLUMN = 60


def write_workbook(path: Path, document: Document, too_long_to_print: Sequence[Table] = ()) -> None:
    """A sheet is named by its table's label, or else its title. A table with nothing `unrounded` has none."""
    with new_workbook(path) as book:
        bold = book.add_format({"bold": True})
        for table in [*document.tables, *too_long_to_print]:
            if table.unrounded is None:
                continue
            title = table.heading
            if document.is_simulated:
                title += " (SIMULATED DATA)"
            sheet = book.add_worksheet(table.label or table.title)
            sheet.write_string(TITLE_ROW, 0, title, bold)
            sheet.freeze_panes(FIRST_ROW, 1)
            for column, heading in enumerate(table.unrounded):
                sheet.set_column(column, column, _width(heading, table.unrounded[heading]))
                sheet.write_string(HEADINGS_ROW, column, heading, bold)
            for row, cells in enumerate(python_rows(table.unrounded), FIRST_ROW):
                for column, cell in enumerate(cells):
                    write_cell(sheet, row, column, cell)


def _width(heading: str, cells: pd.Series) -> float:
    longest: float = WIDTH_OF_A_DECIMAL
    if cells.dtype.kind != "f":
        longest = cells.astype("str").str.len().fillna(0).max()
    return min(max(len(heading), longest) + PADDING, WIDEST_COLUMN)

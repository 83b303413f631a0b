"""The study report's tables, unrounded, with a sheet for each."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from groundwork.arrays import python_rows
from groundwork.tables.binary_writing import new_workbook, write_cell


def write_workbook(path: Path, sheets: Mapping[str, tuple[str, pd.DataFrame]]) -> None:
    """Each sheet has its title, and below it its table."""
    with new_workbook(path) as book:
        bold = book.add_format({"bold": True})
        for name, (title, table) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_string(0, 0, title, bold)
            sheet.freeze_panes(2, 1)
            for place, heading in enumerate(table):
                longest = (
                    8
                    if table[heading].dtype.kind == "f"
                    else table[heading].astype("str").str.len().fillna(0).max()
                )
                sheet.set_column(place, place, min(max(len(heading), longest) + 2, 60))
                sheet.write_string(1, place, heading, bold)
            for number, row in enumerate(python_rows(table), 2):
                for place, cell in enumerate(row):
                    write_cell(sheet, number, place, cell)

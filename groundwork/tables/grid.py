"""What every format is turned into: cells as text, with what else the file says about them."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import pandas as pd

from groundwork.errors import InputError

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 80_000_000
UNCALCULATED = "=…"  # stands for a formula with no stored result


@dataclass(frozen=True)
class Saved:
    """A column as a workbook, Stata or SPSS holds it, for writing it back."""

    cells: pd.Series  # by row number
    label: str = ""
    value_labels: dict[Any, str] = field(default_factory=dict)
    missing: list[Any] = field(default_factory=list)  # the codes or ranges that the file declares missing
    display: str = ""  # the program's own format
    program: str = ""

    def is_missing(self, cell: Any) -> bool:
        if self.program == "Stata":
            return cell in self.missing
        return any(span["lo"] <= cell <= span["hi"] for span in self.missing)


@dataclass(frozen=True)
class Grid:
    """Rows are indexed by their number in the file, and columns by their place."""

    cells: pd.DataFrame
    saved: dict[int, Saved] = field(default_factory=dict)
    separator: str = ""  # of delimited text


def refuse_if_too_big(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} has {rows:,} rows and {columns:,} columns. The limits are {MOST_ROWS:,} rows, "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells."
        )


def as_text(cell: Any, exact_below: float = 2**53) -> str:
    """A whole number too long for the format to hold exactly gets an exponent, so that it never passes for an id."""
    if isinstance(cell, str):
        return cell.replace("\0", "")
    if cell is None or cell is pd.NaT or cell != cell:
        return ""
    if type(cell) in (int, float) and cell % 1 == 0:
        return str(int(cell)) if abs(cell) < exact_below else f"{float(cell):.17E}"
    return cell.isoformat() if isinstance(cell, datetime) else str(cell)

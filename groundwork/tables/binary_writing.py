"""What it takes to write for Excel, Stata and SPSS."""

import re
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from groundwork.errors import InputError

EXCEL_ROWS = 1_048_576
EXCEL_CHARACTERS = 32_767
# Words that Stata or SPSS refuse as the name of a variable.
_RESERVED = re.compile(
    r"aggregate|all|and|array|boolean|break|by|byte|case|catch|class|colvector|complex|const|continue|default|delegate"
    r"|delete|do|double|else|eltypedef|end|enum|eq|explicit|export|external|float|for|friend|function|ge|global|goto|gt"
    r"|if|in|inline|int|le|local|long|lt|ne|not|or|pragma|protected|quad|rowvector|short|str[0-9]*|to|typedef|typename"
    r"|using|virtual|with"
)


def refuse_if_beyond_excel(name: str, frame: pd.DataFrame) -> None:
    texts = (frame[key].astype("str") for key in frame if frame[key].dtype in ("str", object))
    if len(frame) >= EXCEL_ROWS or any((text.str.len() > EXCEL_CHARACTERS).any() for text in texts):
        raise InputError(f"{name} has more rows, or a longer text, than Excel holds. Use CSV.")


def new_workbook(path: Path, dates: str = "yyyy-mm-dd") -> Any:
    return xlsxwriter.Workbook(
        path, {"constant_memory": True, "tmpdir": path.parent, "default_date_format": dates}
    )


def write_cell(sheet: Any, row: int, column: int, cell: object) -> None:
    """Never through `write`, which would turn a text that begins with = into a formula."""
    if isinstance(cell, date | datetime):
        sheet.write_datetime(row, column, cell)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, cell)
    elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
        sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:])  # or it is taken as XML
    elif cell not in (None, ""):
        sheet.write_string(row, column, str(cell))


def legal_names(names: list[str]) -> list[str]:
    """A name that both Stata and SPSS take is kept."""
    legal: list[str] = []
    for name in names:
        plain = re.sub(r"[^A-Za-z0-9_]+", "_", name).strip("_")
        if not plain[:1].isalpha() or _RESERVED.fullmatch(plain.lower()):
            plain = f"v_{plain}".rstrip("_")
        taken = {own.lower() for own in legal}
        candidates = (plain[:32] if n == 1 else f"{plain[:27]}_{n}" for n in range(1, len(names) + 2))
        legal.append(next(candidate for candidate in candidates if candidate.lower() not in taken))
    return legal

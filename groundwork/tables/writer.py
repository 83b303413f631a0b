"""Write CSV in which text stays text: in a spreadsheet, and when it is read back."""

import io
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

MISSING_WORDS = frozenset({"NA", "N/A", "n/a", "#N/A", "na", "NaN", "nan", "NULL", "null", "."})
# Offers begin with a minus sign, but are checked notation and never a user's text.
NOTATION_COLUMNS = frozenset({"path", "offer"})
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMULA = re.compile(r"[=+\-@\t\r]")


def escaped(text: str) -> str:
    """An apostrophe goes before a would-be formula or missing-value word, even one that has it already."""
    bare = text.lstrip("'")
    return "'" + text if _FORMULA.match(bare) or bare in MISSING_WORDS else text


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and escaped(cell) != cell else cell


def _each_once(column: pd.Series, write: Callable[[Any], str]) -> pd.Series:
    places, distinct = pd.factorize(column.array)
    written = np.array([*map(write, distinct.tolist()), None], dtype=object)  # a missing value's place is -1
    return pd.Series(written[places], column.index, dtype=object)


def _as_written(name: str, column: pd.Series) -> pd.Series:
    if pd.api.types.is_bool_dtype(column):
        return column.astype("Int8")
    if pd.api.types.is_datetime64_any_dtype(column):
        return column.dt.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3] + "Z"
    if pd.api.types.is_float_dtype(column):
        return _each_once(column, lambda value: repr(float(value) + 0.0).removesuffix(".0"))
    if pd.api.types.is_numeric_dtype(column) or name in NOTATION_COLUMNS:
        return column
    return _each_once(column, lambda text: escaped(str(text)))


def write_csv(
    frame: pd.DataFrame, target: Path | IO[str], header: bool = True, as_read: Collection[str] = ()
) -> None:
    """`as_read` names columns that hold only plain numbers as text, which need no escape."""
    columns = {name: frame[name] if name in as_read else _as_written(name, frame[name]) for name in frame}
    written = pd.DataFrame({escaped(name): column for name, column in columns.items()})
    # With CRLF as the line ending, a cell that holds either character is quoted.
    written.to_csv(target, index=False, header=header, lineterminator="\r\n", encoding="utf-8")


def as_csv(table: pd.DataFrame) -> str:
    write_csv(table, text := io.StringIO())
    return text.getvalue()

"""Tables with a column for each model, class or group."""

import math
from collections.abc import Mapping

import pandas as pd

from groundwork.documents.printed import Printed
from groundwork.phrases import UNKNOWN, number

MOST_ACROSS = 5  # on an A4 page, with a standard error beside each estimate

Cells = Mapping[str, str]  # of one column, by the labels of their rows


def side_by_side(corner: str, columns: Mapping[str, Cells]) -> list[Printed]:
    """In as few tables as fit the page, and with about as many columns in each."""
    names = list(columns)
    if not names:
        return []
    tables_needed = math.ceil(len(names) / MOST_ACROSS)
    across = math.ceil(len(names) / tables_needed)
    tables = []
    for start in range(0, len(names), across):
        shown = {name: columns[name] for name in names[start : start + across]}
        tables.append(Printed([corner, *shown], _rows(shown)))
    return tables


def _rows(columns: Mapping[str, Cells]) -> list[list[str]]:
    """Those with nothing known are left out."""
    labels: list[str] = []
    for column in columns.values():
        labels += [label for label in column if label not in labels]
    rows = []
    for label in labels:
        cells = [column.get(label, UNKNOWN) for column in columns.values()]
        if any(cell != UNKNOWN for cell in cells):
            rows.append([label, *cells])
    return rows


def with_errors(estimates: pd.DataFrame) -> Cells:
    """Each term's estimate, with its standard error in brackets."""
    return {
        row["term"]: f"{number(row['estimate'], 3)} ({number(row['se'], 3)})"
        for row in estimates.to_dict("records")
    }

"""A method's tables, plots and messages, as a page shows them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.method import ShownTable
from groundwork.documents.charts import as_address
from groundwork.documents.printed import Printed
from groundwork.phrases import UNKNOWN, is_unknown, number, p_value, percent, words

MOST_ROWS = 200
HEADINGS = {
    "low": "95% from",
    "high": "95% to",
    "p": "p",
    "t": "t",
    "r": "r",
    "df": "df",
    "loglik": "Log-likelihood",
}
_CAPITALS = re.compile(r"\b(auc|cfb|sd|se|mid|aic|bic|rmsea|cfi|srmsr|roc|dce|vas)\b", re.IGNORECASE)
_CODED_COLUMNS = {
    "measure",
    "method",
    "model",
    "source",
    "criterion",
    "change",
    "outcome",
    "direction",
    "between",
    "correlation",
}
# The field that does what a command's option does.
FIELDS = {
    "columns": "Columns",
    "value-set": "Value set",
    "crosswalk": "Value set",
    "missing": "Codes that mean missing",
    "level-names": "Names of the levels",
    "ranges": "Possible ranges",
    "time-unit": "Unit of time",
    "times": "Times of named visits",
    "wide": "Columns of the visits",
    "visits": "Planned visits",
    "categories": "Covariates that are categories",
    "quartiles": "Split it at its quartiles",
    "mid": "One MID for everyone",
    "factors": "Factors",
    "levels": "Worst state",
}


def on_a_page(messages: Iterable[str], elsewhere: str = "") -> list[str]:
    """A message names a command's option in brackets. Here it names the field instead, or where to find that."""

    def pointer(option: re.Match[str]) -> str:
        return f"({elsewhere or f'see “{FIELDS.get(option[1], words(option[1]))}”'})"

    return [re.sub(r"\(--([a-z-]+)[^()]*\)", pointer, message) for message in messages]


def _spelt(code: str) -> str:
    return re.sub("(?i)ctto", "cTTO", _CAPITALS.sub(lambda found: found[0].upper(), words(code))).replace(
        "qalys", "QALYs"
    )


def _cells(name: str, column: pd.Series, exactly: bool) -> list[str]:
    if pd.api.types.is_bool_dtype(column):
        return ["Yes" if cell else "No" for cell in column]
    if not pd.api.types.is_numeric_dtype(column):
        show = _spelt if name in _CODED_COLUMNS and not exactly else str
        return [UNKNOWN if is_unknown(cell) or cell == "" else show(cell) for cell in column]
    if name == "p" or name.startswith("p_against"):
        return [p_value(cell) for cell in column]
    if name.endswith("share") and not exactly:
        return [percent(cell, 1) for cell in column]
    decimals = (
        0 if (column.dropna() % 1 == 0).all() else 1 if column.abs().min() >= 100 or name == "df" else 3
    )
    return [number(cell, decimals) for cell in column]


def as_printed(table: pd.DataFrame, exactly: bool = False) -> dict[str, Any]:
    """`exactly` keeps every column under its own name, as for the user's own rows."""
    columns = {name: _cells(name, table[name].head(MOST_ROWS), exactly) for name in table}
    kept = [name for name, cells in columns.items() if exactly or set(cells) != {UNKNOWN}]
    if {"threshold", "low"} <= set(kept):  # so that a narrow screen shows the interval
        kept.sort(key=lambda name: name in ("sensitivity", "specificity", "auc", "draws"))
    return asdict(
        Printed(
            headings=[name if exactly else HEADINGS.get(name) or _spelt(name) for name in kept],
            rows=[list(row) for row in zip(*(columns[name] for name in kept), strict=True)],
            text_columns=[place for place, name in enumerate(kept) if table[name].dtype.kind not in "if"],
        )
    )


def as_result(outcome: Outcome, shown: Sequence[ShownTable], plots: dict[str, Figure]) -> dict[str, Any]:
    tables = [
        {
            "title": one.title,
            "caption": one.caption,
            "table": as_printed(table),
            "cut": len(table) > MOST_ROWS,
        }
        | {"is_main": one.is_main}
        for one in shown
        if len(table := outcome.tables.get(one.name, pd.DataFrame()))
    ]
    charts = [
        {"alt": f"Plot: {_spelt(name.replace('-', ' '))}", "address": as_address(own)}
        for name, own in plots.items()
    ]
    return {"notes": outcome.notes, "tables": tables, "charts": charts}

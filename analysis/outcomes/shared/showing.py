"""A method's tables, plots and messages, as a page shows them."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import TypedDict

import pandas as pd
from matplotlib.figure import Figure

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.method import ShownTable
from groundwork.documents.charts import as_address
from groundwork.documents.printed import Printed
from groundwork.messages import Level, Message, Naming, sentences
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
_AFTER_A_THRESHOLDS_INTERVAL = (
    "sensitivity",
    "specificity",
    "auc",
    "draws",
)  # so that a narrow screen shows it


class ShownNotes(TypedDict):
    """As `notes.html` takes them, and as a job stores them."""

    warnings: list[str]
    notes: list[str]


def shown_notes(messages: Sequence[Message], naming: Naming) -> ShownNotes:
    warnings = [message for message in messages if message.level is Level.WARNING]
    others = [message for message in messages if message.level is not Level.WARNING]
    return {"warnings": sentences(warnings, naming), "notes": sentences(others, naming)}


def _spelt(code: str) -> str:
    """A column's name or a code in it, in the field's own spelling."""
    spelt = _CAPITALS.sub(lambda found: found[0].upper(), words(code))
    return re.sub("(?i)ctto", "cTTO", spelt).replace("qalys", "QALYs")


def _decimals(name: str, column: pd.Series) -> int:
    if (column.dropna() % 1 == 0).all():
        return 0
    if name == "df" or column.abs().min() >= 100:
        return 1
    return 3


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
    decimals = _decimals(name, column)
    return [number(cell, decimals) for cell in column]


def as_printed(table: pd.DataFrame, exactly: bool = False) -> dict[str, object]:
    """`exactly` keeps every column under its own name, as for the user's own rows."""
    columns = {name: _cells(name, table[name].head(MOST_ROWS), exactly) for name in table}
    kept = [name for name, cells in columns.items() if exactly or set(cells) != {UNKNOWN}]
    if "threshold" in kept and "low" in kept:
        kept.sort(key=lambda name: name in _AFTER_A_THRESHOLDS_INTERVAL)
    headings = kept if exactly else [HEADINGS.get(name) or _spelt(name) for name in kept]
    rows = zip(*[columns[name] for name in kept], strict=True)
    text_columns = [place for place, name in enumerate(kept) if table[name].dtype.kind not in "if"]
    return asdict(Printed(headings=headings, rows=[list(row) for row in rows], text_columns=text_columns))


def as_result(
    outcome: Outcome, shown: Sequence[ShownTable], plots: dict[str, Figure], naming: Naming
) -> dict[str, object]:
    """What `jobs/outcome.html` shows."""
    tables = []
    for one in shown:
        table = outcome.tables.get(one.name)
        if table is None or not len(table):
            continue
        tables.append(
            {
                "title": one.title,
                "caption": one.caption,
                "table": as_printed(table),
                "cut": len(table) > MOST_ROWS,
                "is_main": one.is_main,
            }
        )
    charts = [
        {"alt": f"Plot: {_spelt(name.replace('-', ' '))}", "address": as_address(figure)}
        for name, figure in plots.items()
    ]
    return {**shown_notes(outcome.notes, naming), "tables": tables, "charts": charts}

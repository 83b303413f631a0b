"""Figures set out in rows and columns, ready for a page or a PDF."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from groundwork.phrases import UNKNOWN, duration, number, percent

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Column:
    heading: str
    show: Callable[[Row], str]
    is_text: bool = False  # numbers are aligned on the right


def text_column(heading: str, name: str) -> Column:
    return Column(heading, lambda row: row[name] or UNKNOWN, is_text=True)


def number_column(heading: str, name: str, decimals: int = 0) -> Column:
    return Column(heading, lambda row: number(row.get(name), decimals))


def percent_column(heading: str, name: str, decimals: int = 0) -> Column:
    return Column(heading, lambda row: percent(row.get(name), decimals))


def duration_column(heading: str, name: str) -> Column:
    return Column(heading, lambda row: duration(row[name]))


@dataclass(frozen=True)
class Printed:
    """The first column names the row. Finished jobs keep these as JSON, so a new field may be absent."""

    headings: list[str]
    rows: list[list[str]]
    footer: list[str] = field(default_factory=list)
    text_columns: list[int] = field(default_factory=list)


def printed(rows: Iterable[Row], columns: Sequence[Column], footer: Row | None = None) -> Printed | None:
    """Columns with nothing known are left out. None if no more than the first would remain."""
    rows = list(rows)
    everything = [*rows, footer] if footer else rows
    kept = [column for column in columns if any(column.show(row) != UNKNOWN for row in everything)]
    if len(kept) < 2 or not rows:
        return None
    return Printed(
        headings=[column.heading for column in kept],
        rows=[[column.show(row) for column in kept] for row in rows],
        footer=[column.show(footer) for column in kept] if footer else [],
        text_columns=[place for place, column in enumerate(kept) if column.is_text],
    )

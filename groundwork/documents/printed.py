"""A table that is ready to print, on a page or in a PDF."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from groundwork.phrases import UNKNOWN

Row = Mapping[str, Any]
Columns = Mapping[str, Callable[[Row], str]]


@dataclass(frozen=True)
class Printed:
    headings: list[str]
    rows: list[list[str]]
    footer: list[str] = field(default_factory=list)


def printed(rows: Iterable[Row], columns: Columns, footer: Row | None = None) -> Printed | None:
    """Columns with nothing known are left out. None if no more than the first would remain."""
    listed = [*rows, *([footer] if footer else [])]
    cells = {heading: [show(row) for row in listed] for heading, show in columns.items()}
    kept = {heading: column for heading, column in cells.items() if set(column) - {UNKNOWN}}
    lines = [list(line) for line in zip(*kept.values(), strict=True)]
    if len(kept) < 2 or len(lines) <= bool(footer):
        return None
    return Printed(list(kept), lines[:-1], lines[-1]) if footer else Printed(list(kept), lines)

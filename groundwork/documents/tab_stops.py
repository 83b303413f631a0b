"""Set a table's rows as lines with tab stops. WeasyPrint lays a whole line out as fast as one cell."""

import re
from typing import NamedTuple

from groundwork.documents.printed import Printed

ROOM = 581  # CSS pixels beside the first column, as `document.html` sets them
TYPE_SIZE = 9.6
TAB_STRETCH = 0.024  # WeasyPrint draws a tab 1024/1000 as wide as it lays it out
_NARROW = frozenset(" ,.:()·/il\u2008")
_LEADING_NUMBER = re.compile(r"−?[0-9]+(,[0-9]{3})*(?![0-9a-z])")


class Tabbed(NamedTuple):
    width: int  # of each column but the last; tab stops are whole pixels
    headings: list[tuple[str, float | None]]  # each with the width that keeps it above its column
    lines: list[tuple[str, str]]  # the first cell, and the rest


def _pixels(text: str) -> float:
    """A little over the width of figures and short words in the document's font."""
    return TYPE_SIZE * sum(0.28 if letter in _NARROW else 0.85 if letter in "%m" else 0.58 for letter in text)


def _aligned(column: tuple[str, ...]) -> list[str]:
    """Pad with spaces as wide as a digit or a comma, so that the units line up."""
    leads = [found[0] if (found := _LEADING_NUMBER.match(cell)) else "" for cell in column]
    padding = re.sub(r"[^,]", "\u2007", max(leads, key=len)).replace(",", "\u2008")
    return [
        padding[: len(padding) - len(lead)] * bool(lead) + cell
        for lead, cell in zip(leads, column, strict=True)
    ]


def tabbed(table: Printed) -> Tabbed | None:
    """None where a cell might run past its stop, or holds a name whose width cannot be told."""
    names, *columns = zip(*table.rows, *filter(None, [table.footer]), strict=True)
    aligned = [_aligned(column) for column in columns]
    *inner, last = (max(map(_pixels, column)) for column in aligned)
    width = min(ROOM / len(columns), (ROOM - last - 6) / max(len(inner), 1))
    lines = list(map("\t".join, zip(*aligned, strict=True)))
    if max(inner, default=0) > width - 5 or not re.fullmatch(r"[\t -~±·×–−\u2007\u2008]*", "".join(lines)):
        return None
    stop = int(width)
    drawn = [None, *(stop + TAB_STRETCH * (stop - text) for text in inner), None]
    return Tabbed(stop, list(zip(table.headings, drawn, strict=True)), list(zip(names, lines, strict=True)))

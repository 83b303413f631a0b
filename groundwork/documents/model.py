"""What a report is made of: sections of paragraphs, tables and figures.

A report lists its content as these blocks, and each kind of block has one template in `templates/documents`.
`write_document` prints a whole `Document`, and a page shows the same blocks with `documents/blocks.html`.
Every string in a block is text, and is escaped when it is shown.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, ClassVar

from groundwork.documents.printed import Column, Printed, printed

if TYPE_CHECKING:
    import pandas as pd


class Style(StrEnum):
    """Of a paragraph. The values are CSS classes, in the PDFs and on the pages."""

    PLAIN = ""
    SOFT = "soft"  # small print
    LEADS_IN = "leads-in"  # stays on the same page as what follows
    HOW_TO_READ = "how"  # small print that leads in to a table or a figure
    ASIDE = "missing"  # shaded: what could not be assessed, or a caveat
    NOTICE = "missing notice"
    WARNING = "missing notice warning"
    ANSWER = "answer"  # the researcher's own words, with their line breaks
    LACKING = "lacking"  # what the researcher has yet to supply


class Layout(StrEnum):
    """Of a table. The values are CSS classes, and finished jobs have stored them."""

    BY_CONTENT = ""
    EVEN = "even"
    LABELLED = "models"  # a third of the width for the first column
    LONG_LABELS = "wide-first"  # nearly half
    ROOMY = "roomy"
    PROSE = "roomy prose"  # of sentences, and not figures
    ROOMY_LONG_LABELS = "roomy wide-first"


@dataclass(frozen=True)
class Span:
    """Some words of a paragraph that stand out from the rest."""

    text: str
    kind: str


def strong(text: str) -> Span:
    return Span(text, "strong")


def soft(text: str) -> Span:
    return Span(text, "soft")


def code(text: str) -> Span:
    return Span(text, "code")


class Block:
    template: ClassVar[str]  # it gets the block as `item`


class Paragraph(Block):
    """Its spans follow each other with nothing between them."""

    template = "documents/paragraph.html"

    def __init__(self, *spans: str | Span, style: Style = Style.PLAIN) -> None:
        self.spans = spans
        self.style = style


def how_to_read(text: str) -> Paragraph:
    return Paragraph(text, style=Style.HOW_TO_READ)


def aside(text: str) -> Paragraph:
    return Paragraph(text, style=Style.ASIDE)


@dataclass(frozen=True)
class Bullets(Block):
    template = "documents/bullets.html"

    entries: Sequence[Paragraph]


@dataclass(frozen=True)
class Subheading(Block):
    template = "documents/subheading.html"

    text: str


@dataclass(frozen=True)
class Table(Block):
    """With nothing to print it is left out, together with its title and `how`."""

    template = "documents/table.html"

    parts: Sequence[Printed | None]  # several, where one would be too wide for the page
    title: str = ""
    how: str = ""  # to read it
    layout: Layout = Layout.BY_CONTENT
    label: str = ""  # such as "Table 1", in a report that numbers them
    unrounded: "pd.DataFrame | None" = None  # for the workbook

    @property
    def is_empty(self) -> bool:
        return not any(self.parts)

    @property
    def heading(self) -> str:
        return f"{self.label}. {self.title}" if self.label else self.title


def listing(
    rows: "pd.DataFrame",
    columns: Sequence[Column],
    title: str,
    how: str = "",
    layout: Layout = Layout.LABELLED,
) -> Table:
    """A frame as a table with a line for each of its rows."""
    return Table([printed(rows.to_dict("records"), columns)], title, how, layout, unrounded=rows)


@dataclass(frozen=True)
class Figure(Block):
    template = "documents/figure.html"

    picture: str  # from `as_address`, or from `places_for` on a page whose charts follow
    alt: str
    caption: str = ""


def figures(pictures: Sequence[str], alt: str, caption: str = "", otherwise: str = "") -> list[Block]:
    """A chart has several pictures where a page is too short for it. With no data it has none, and says `otherwise`."""
    if otherwise and not pictures:
        return [aside(otherwise)]
    return [Figure(picture, alt, caption) for picture in pictures]


@dataclass(frozen=True)
class Tile:
    figure: str
    meaning: str


@dataclass(frozen=True)
class Tiles(Block):
    """A few headline figures, side by side."""

    template = "documents/tiles.html"

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Commands(Block):
    """Lines to type or to compare. They break only between words, so that a copy of one still runs."""

    template = "documents/commands.html"

    lines: Sequence[str]


class PageBreak(Block):
    template = "documents/page_break.html"


@dataclass(frozen=True)
class Inset(Block):
    """A piece with a template of its own, for what the other blocks cannot say, such as links on a page."""

    template = "documents/inset.html"

    template_name: str
    context: Mapping[str, object]


@dataclass(frozen=True)
class Section(Block):
    template = "documents/section.html"

    title: str
    blocks: Sequence[Block]
    anchor: str = ""  # needed if it is listed in `Contents`


@dataclass(frozen=True)
class Contents(Block):
    """The sections' titles, with their page numbers."""

    template = "documents/contents.html"

    sections: Sequence[Section]


@dataclass(frozen=True)
class Document:
    kind: str  # such as "Study report". With the study's title, it is at the foot of every page.
    study_title: str
    is_simulated: bool  # every page and sheet then says so
    heading: str
    blocks: Sequence[Block]
    style: str = ""  # the template of a style sheet for its insets
    language: str = "en"
    direction: str = "ltr"

    @property
    def tables(self) -> list[Table]:
        return _tables_in(self.blocks)


def _tables_in(blocks: Sequence[Block]) -> list[Table]:
    tables = []
    for block in blocks:
        if isinstance(block, Section):
            tables += _tables_in(block.blocks)
        elif isinstance(block, Table):
            tables.append(block)
    return tables

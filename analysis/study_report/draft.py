"""The study report while it is being written.

It collects the document's blocks, numbers the tables and figures, and notes which items of the checklist each
block answers, and what the researcher has yet to say.
"""

from collections.abc import Sequence
from dataclasses import replace

import matplotlib.figure

from analysis.study_report.brief import Answers
from analysis.study_report.checklist import Checklist, Item, Source
from groundwork.documents.charts import ACCENT, as_svg, svg_address
from groundwork.documents.model import (
    Block,
    Commands,
    Figure,
    PageBreak,
    Paragraph,
    Section,
    Style,
    Table,
    strong,
)


class Draft:
    def __init__(self, answers: Answers, is_simulated: bool) -> None:
        self._answers = answers
        self._is_simulated = is_simulated
        self._tables = 0
        self._blocks: list[Block] = []  # of the latest section
        self.sections: list[Section] = []
        self.checklist = Checklist()
        self.missing: list[str] = []
        # These are also written as files of their own.
        self.figures: list[bytes] = []  # SVG
        self.lines_of_code: list[str] = []

    def _add(self, block: Block, items: Sequence[Item], source: Source = Source.DATA) -> None:
        self._blocks.append(block)
        for item in items:
            self.checklist.record(item, self.sections[-1].title, source)

    def section(self, title: str, on_a_new_page: bool = False) -> None:
        if on_a_new_page:
            self._blocks.append(PageBreak())
        self._blocks = []
        self.sections.append(Section(title, self._blocks))

    def say(self, text: str, *items: Item, lead: str = "") -> None:
        if lead:
            self._add(Paragraph(strong(f"{lead}."), f" {text}"), items)
        else:
            self._add(Paragraph(text), items)

    def code(self, *lines: str) -> None:
        self.lines_of_code += lines
        self._blocks.append(Commands(lines))

    def ask(self, question: str, *items: Item, is_needed: bool = True) -> None:
        """Prints the researcher's answer to this field of `Answers`, or marks it as missing."""
        title = str(Answers.model_fields[question].title)
        answer = getattr(self._answers, question).strip()
        if answer:
            self._add(
                Paragraph(strong(f"{title}."), f" {answer}", style=Style.ANSWER), items, Source.RESEARCHER
            )
        elif is_needed:
            self.lacks(title, *items)

    def lacks(self, what: str, *items: Item) -> None:
        self.missing.append(what)
        self._add(Paragraph(strong("Missing."), f" {what}.", style=Style.LACKING), items, Source.MISSING)

    def table(self, table: Table | None, *items: Item) -> None:
        """One with nothing to print takes no number, and answers nothing."""
        if not table or table.is_empty:
            return
        self._tables += 1
        self._add(replace(table, label=f"Table {self._tables}"), items)

    def figure(self, chart: matplotlib.figure.Figure, caption: str) -> None:
        if self._is_simulated:  # a figure's file travels alone
            corner = (0.995, 0.005)
            chart.text(
                *corner, "SIMULATED DATA", ha="right", va="bottom", color=ACCENT, weight="bold", size=6
            )
        svg = as_svg(chart)
        self.figures.append(svg)
        numbered = f"Figure {len(self.figures)}. {caption}"
        self._blocks.append(Figure(svg_address(svg), alt=numbered, caption=numbered))

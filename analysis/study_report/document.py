"""The study report as it is put together: its blocks in order, and what each checklist item rests on."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from analysis.modelling.exhibits import Exhibit
from analysis.study_report.brief import Answers
from groundwork.documents.charts import ACCENT, as_svg, svg_address
from groundwork.documents.printed import Printed

# The 21 items of CREATE (Xie et al. 2015), in its order and our words.
CHECKLIST = dict(
    enumerate(
        [
            "The instrument's dimensions",
            "Each dimension's levels",
            "How the valued states were selected",
            "How many states each person valued",
            "How states were assigned to people",
            "The reason for the sample size",
            "Whose values were sought",
            "How people were sampled, and why",
            "How people were recruited",
            "The response rate",
            "How the data was collected",
            "How the valuation tasks worked",
            "Why people or answers were left out",
            "Who the included people were",
            "Each model's outcome",
            "Each model's terms",
            "Each model's form",
            "How the models were estimated",
            "How well each model fits",
            "Why one model was chosen",
            "How to score a state",
        ],
        1,
    )
)
DATA, RESEARCHER, MISSING = "the data", "the researcher", "missing"


@dataclass
class Document:
    answers: Answers
    is_simulated: bool
    blocks: list[dict[str, Any]] = field(default_factory=list)
    tables: dict[str, Exhibit] = field(default_factory=dict)  # by label
    figures: list[bytes] = field(default_factory=list)  # SVG
    lines_of_code: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    _section: str = ""
    _sections: dict[int, str] = field(default_factory=dict)
    _sources: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))

    def _add(self, source: str, items: tuple[int, ...], **block: Any) -> None:
        self.blocks.append(block)
        for item in items:
            self._sections.setdefault(item, self._section)
            self._sources[item].add(source)

    def section(self, title: str) -> None:
        self._section = title
        self.blocks.append({"heading": title})

    def say(self, text: str, *items: int, lead: str = "") -> None:
        self._add(DATA, items, text=text, lead=lead)

    def code(self, *lines: str) -> None:
        self.lines_of_code += lines
        self.blocks.append({"code": lines})

    def ask(self, question: str, *items: int, is_needed: bool = True) -> None:
        title = str(Answers.model_fields[question].title)
        if answer := getattr(self.answers, question).strip():
            self._add(RESEARCHER, items, answer=answer, lead=title)
        elif is_needed:
            self.lacks(title, *items)

    def lacks(self, what: str, *items: int) -> None:
        self.missing.append(what)
        self._add(MISSING, items, missing=what)

    def table(self, exhibit: Exhibit | None, *items: int) -> None:
        if exhibit and any(exhibit.tables):
            self.tables[label := f"Table {len(self.tables) + 1}"] = exhibit
            self._add(DATA, items, exhibit=exhibit, label=label)

    def figure(self, figure: Figure, caption: str) -> None:
        if self.is_simulated:  # a figure's file travels alone
            figure.text(
                0.995, 0.005, "SIMULATED DATA", ha="right", va="bottom", color=ACCENT, weight="bold", size=6
            )
        self.figures.append(svg := as_svg(figure))
        self.blocks.append({"chart": svg_address(svg), "caption": f"Figure {len(self.figures)}. {caption}"})

    def checklist(self) -> Exhibit:
        def source(item: int) -> str:
            if (sources := self._sources[item]) <= {MISSING}:
                return "MISSING"
            return "PARTLY MISSING" if MISSING in sources else " and ".join(sorted(sources)).capitalize()

        headings = ["Item", "Section", "Answered by"]
        rows = [
            [f"{item}. {text}", self._sections.get(item, ""), source(item)]
            for item, text in CHECKLIST.items()
        ]
        return Exhibit(
            "The CREATE checklist",
            "Its items (Xie et al. 2015, doi 10.1007/s40273-015-0292-9), in our words. Answers are not judged.",
            pd.DataFrame(rows, columns=headings),
            [Printed(headings, rows, text_columns=[1, 2])],
            "roomy",
        )

"""The CREATE checklist (Xie et al. 2015), and where the study report answers each of its items."""

from collections import defaultdict
from enum import Enum

import pandas as pd

from groundwork.documents.model import Layout, Table
from groundwork.documents.printed import Printed


class Item(Enum):
    """All 21, in CREATE's order and our words."""

    DIMENSIONS = "The instrument's dimensions"
    LEVELS = "Each dimension's levels"
    SELECTION_OF_STATES = "How the valued states were selected"
    STATES_PER_PERSON = "How many states each person valued"
    ASSIGNMENT = "How states were assigned to people"
    SAMPLE_SIZE = "The reason for the sample size"
    POPULATION = "Whose values were sought"
    SAMPLING = "How people were sampled, and why"
    RECRUITMENT = "How people were recruited"
    RESPONSE_RATE = "The response rate"
    COLLECTION = "How the data was collected"
    TECHNIQUE = "How the valuation tasks worked"
    EXCLUSIONS = "Why people or answers were left out"
    RESPONDENTS = "Who the included people were"
    OUTCOME = "Each model's outcome"
    TERMS = "Each model's terms"
    FORM = "Each model's form"
    ESTIMATION = "How the models were estimated"
    GOODNESS_OF_FIT = "How well each model fits"
    CHOICE_OF_MODEL = "Why one model was chosen"
    SCORING = "How to score a state"


class Source(Enum):
    """Of an answer to an item."""

    DATA = "the data"
    RESEARCHER = "the researcher"
    MISSING = "missing"


class Checklist:
    def __init__(self) -> None:
        self._first_sections: dict[Item, str] = {}
        self._sources: dict[Item, set[Source]] = defaultdict(set)

    def record(self, item: Item, section: str, source: Source) -> None:
        self._first_sections.setdefault(item, section)
        self._sources[item].add(source)

    def _answered_by(self, item: Item) -> str:
        sources = self._sources[item]
        if not sources - {Source.MISSING}:
            return "MISSING"
        if Source.MISSING in sources:
            return "PARTLY MISSING"
        return " and ".join(source.value for source in Source if source in sources).capitalize()

    def table(self) -> Table:
        headings = ["Item", "Section", "Answered by"]
        rows = [
            [f"{number}. {item.value}", self._first_sections.get(item, ""), self._answered_by(item)]
            for number, item in enumerate(Item, 1)
        ]
        return Table(
            [Printed(headings, rows, text_columns=[1, 2])],
            title="The CREATE checklist",
            how="Its items (Xie et al. 2015, doi 10.1007/s40273-015-0292-9), in our words. Answers are not judged.",
            layout=Layout.ROOMY,
            unrounded=pd.DataFrame(rows, columns=headings),
        )

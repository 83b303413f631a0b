"""The form that builds a map, with a first guess at each column."""

from typing import Any, NamedTuple

from django import forms

from fieldwork.forms.files import level_names_field, missing_codes_field
from fieldwork.protocol.instrument import Instrument
from groundwork.phrases import comma_separated
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, first_rows

Content = dict[str, Any]
MOST_FILTER_VALUES = SAMPLE_ROWS = 6
# Each field's label, and the headings that usually mean it.
PERSON = {
    "interview": ("Interview or person id", "interview id person respondent_id pid subject"),
    "interviewer": ("Interviewer", "interviewer interviewer_id"),
    "age": ("Age", "age"),
    "sex": ("Sex", "sex gender"),
    "weight": ("Sampling weight", "weight wt weights"),
}
TRADE_OFF = {
    "value": ("Value", "value utility tto disutility"),
    "state": ("State, as one code", "state profile health_state state_b"),
    "position": ("Order of the task", "position order task"),
    "block": ("Block", "tto_block block"),
    "seconds": ("Seconds on the task", "seconds"),
}
CHOICE = {
    "choice": ("Choice", "choice"),
    "left": ("Left state", "left state_a"),
    "right": ("Right state", "right state_b"),
    "position": ("Order of the task", "position order task"),
    "block": ("Block", "dce_block block"),
    "state": ("Or, with a row per alternative: its state", ""),
    "chosen": ("And whether it was chosen (1 or 0)", "chosen"),
}
SCALES = [
    ("utility", "Utility: 1 is full health"),
    ("disutility", "Disutility: 0 is full health, 2 the lowest"),
    ("steps", "Steps from 0 to 20: 20 is full health"),
]


class Outline(NamedTuple):
    """All that the form needs of a table. It survives JSON, as a worker may have read the table."""

    headings: list[tuple[str, str]]  # as they are matched, and as they are written
    rows: int
    sample: list[list[str]]
    filters: list[tuple[str, str]]  # a heading, and one of its few values
    likely_scale: str


def outline_of(table: Table) -> Outline:
    filters = [
        (heading, cell.strip())
        for key, heading in table.headings.items()
        if 1 < len(cells := table.shown(key).unique()) <= MOST_FILTER_VALUES
        for cell in sorted(cells)
        if cell.strip()
    ]
    highest = Cells(table).numbers(_guess(table.headings, TRADE_OFF["value"][1])).max()
    scale = "steps" if highest > 2.001 else "disutility" if highest > 1.001 else "utility"
    sample = first_rows(table, SAMPLE_ROWS)
    return Outline(list(table.headings.items()), len(table.rows), sample, filters, scale)


def _guess(headings: dict[str, str], usual: str) -> str:
    return next((headings[key] for key in usual.split() if key in headings), "")


class MappingForm(forms.Form):
    def __init__(self, posted: Any, outline: Outline, instrument: Instrument) -> None:
        super().__init__(posted)
        self._headings, self._filters, self._codes = dict(outline.headings), outline.filters, instrument.codes
        for name, (label, usual) in PERSON.items():
            self._add_column(f"interviews_{name}", label, usual, required=name == "interview")
        self.fields["interviews_missing"] = missing_codes_field()
        self._add_filter("ctto_rows", "Rows that hold cTTO tasks", "All rows", ("tto", "ctto"))
        for name, (label, usual) in TRADE_OFF.items():
            self._add_column(f"ctto_{name}", label, usual)
        self.fields["ctto_scale"] = forms.ChoiceField(
            label="Scale of the value", choices=SCALES, initial=outline.likely_scale
        )
        self._add_filter("ctto_practice_rows", "Practice tasks", "None", ("practice",))
        for code in self._codes:
            self._add_column(f"ctto_level_{code}", f"Or the level of {code.upper()}", code)
        self.fields["ctto_levels"] = level_names_field()
        self._add_filter("dce_rows", "Rows that hold choices", "All rows", ("dce",))
        for name, (label, usual) in CHOICE.items():
            shares_a_column = name == "choice" and self.fields["dce_rows"].initial
            self._add_column(f"dce_{name}", label, f"{usual} value" if shares_a_column else usual)
        self.fields["dce_left_is"] = forms.CharField(
            label="The choice that means left", initial="1", required=False
        )

    def _add_column(self, name: str, label: str, usual: str, required: bool = False) -> None:
        guess = _guess(self._headings, usual)
        choices = [("", "–"), *((heading, heading) for heading in self._headings.values())]
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=guess, required=required)

    def _add_filter(self, name: str, label: str, nothing: str, usual: tuple[str, ...]) -> None:
        choices = [(str(n), f"{heading} is {cell}") for n, (heading, cell) in enumerate(self._filters)]
        guess = next((str(n) for n, (_, cell) in enumerate(self._filters) if cell.lower() in usual), "")
        self.fields[name] = forms.ChoiceField(
            label=label, choices=[("", nothing), *choices], initial=guess, required=False
        )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        titles = {"interviews": "People", "ctto": "cTTO values, if any", "dce": "Choices, if any"}
        return [
            (title, [field for field in self if field.name.startswith(part)])
            for part, title in titles.items()
        ]

    def _given(self, part: str) -> Content:
        given = {
            name.removeprefix(f"{part}_"): v
            for name, v in self.cleaned_data.items()
            if v and name.startswith(part)
        }
        for name in given.keys() & {"rows", "practice_rows"}:
            heading, cell = self._filters[int(given[name])]
            given[name] = {heading: cell}
        return given | {"interview": self.cleaned_data["interviews_interview"]}

    def content(self) -> Content:
        """The map, as a map file would hold it."""
        ctto, dce, people = self._given("ctto"), self._given("dce"), self._given("interviews")
        lists = {"levels": ctto.pop("levels", ""), "missing": people.pop("missing", "")}
        levels = [ctto.pop(f"level_{code}", "") for code in self._codes]
        if "state" not in ctto and all(levels):
            ctto["state"] = levels
        parts = {
            "ctto": ctto if "value" in ctto else None,
            "dce": dce if {"choice", "chosen"} & set(dce) else None,
        }
        content = (
            {name: comma_separated(text) for name, text in lists.items()} | parts | {"interviews": people}
        )
        return {name: part for name, part in content.items() if part}

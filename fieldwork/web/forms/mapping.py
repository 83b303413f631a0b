"""The form that builds a map, with a first guess at each column."""

from typing import Any

from django import forms

from fieldwork.dataset.outline import CHOICE, PERSON, TRADE_OFF, Outline, guess_heading
from fieldwork.protocol.instrument import Instrument
from fieldwork.web.forms.files import level_names_field, missing_codes_field
from groundwork.phrases import comma_separated

Content = dict[str, Any]
SCALES = [
    ("utility", "Utility: 1 is full health"),
    ("disutility", "Disutility: 0 is full health, 2 the lowest"),
    ("steps", "Steps from 0 to 20: 20 is full health"),
]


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
        guess = guess_heading(self._headings, usual)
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

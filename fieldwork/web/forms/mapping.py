"""The form that builds a map, with a first guess at each column.

A field's name is its part of the map and then its setting, as in `ctto_value`.
"""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.dataset.headings import likeliest_heading
from fieldwork.dataset.outline import Outline
from fieldwork.protocol.instrument import Instrument
from fieldwork.web.forms.files import level_names_field, missing_codes_field
from groundwork.phrases import comma_separated

Content = dict[str, Any]
PARTS = {"interviews": "People", "ctto": "cTTO values, if any", "dce": "Choices, if any"}
SCALES = [
    ("utility", "Utility: 1 is full health"),
    ("disutility", "Disutility: 0 is full health, 2 the lowest"),
    ("steps", "Steps from 0 to 20: 20 is full health"),
]


class MappingForm(forms.Form):
    def __init__(self, posted: QueryDict | None, outline: Outline, instrument: Instrument) -> None:
        super().__init__(posted)
        self._headings = dict(outline.headings)
        self._filters = outline.filters
        self._codes = instrument.codes
        self._add_people()
        self._add_ctto(outline.likely_scale)
        self._add_choices()

    def _add_people(self) -> None:
        self._add_column("interviews_interview", "Interview or person id", role="interview", required=True)
        self._add_column("interviews_interviewer", "Interviewer", role="interviewer")
        self._add_column("interviews_age", "Age", role="age")
        self._add_column("interviews_sex", "Sex", role="sex")
        self._add_column("interviews_weight", "Sampling weight", role="interview_weight")
        self.fields["interviews_missing"] = missing_codes_field()

    def _add_ctto(self, likely_scale: str) -> None:
        self._add_filter("ctto_rows", "Rows that hold cTTO tasks", "All rows", usual=("tto", "ctto"))
        self._add_column("ctto_value", "Value", role="ctto_value")
        self._add_column("ctto_state", "State, as one code", role="ctto_state")
        self._add_column("ctto_position", "Order of the task", role="task_position")
        self._add_column("ctto_block", "Block", role="ctto_block")
        self._add_column("ctto_seconds", "Seconds on the task", role="ctto_seconds")
        self.fields["ctto_scale"] = forms.ChoiceField(
            label="Scale of the value", choices=SCALES, initial=likely_scale
        )
        self._add_filter("ctto_practice_rows", "Practice tasks", "None", usual=("practice",))
        for code in self._codes:
            self._add_column(f"ctto_level_{code}", f"Or the level of {code.upper()}", role=code)
        self.fields["ctto_levels"] = level_names_field()

    def _add_choices(self) -> None:
        self._add_filter("dce_rows", "Rows that hold choices", "All rows", usual=("dce",))
        has_other_rows = bool(self.fields["dce_rows"].initial)
        self._add_column(
            "dce_choice", "Choice", role="dce_choice_among_ctto" if has_other_rows else "dce_choice"
        )
        self._add_column("dce_left", "Left state", role="dce_left")
        self._add_column("dce_right", "Right state", role="dce_right")
        self._add_column("dce_position", "Order of the task", role="task_position")
        self._add_column("dce_block", "Block", role="dce_block")
        self._add_column("dce_state", "Or, with a row per alternative: its state", role=None)
        self._add_column("dce_chosen", "And whether it was chosen (1 or 0)", role="dce_chosen")
        self.fields["dce_left_is"] = forms.CharField(
            label="The choice that means left", initial="1", required=False
        )

    def _add_column(self, name: str, label: str, role: str | None, required: bool = False) -> None:
        """With no role, there is no guess."""
        guess = likeliest_heading(role, self._headings) if role else ""
        choices = [("", "–")] + [(heading, heading) for heading in self._headings.values()]
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=guess, required=required)

    def _add_filter(self, name: str, label: str, unfiltered: str, usual: tuple[str, ...]) -> None:
        """A choice is a place among the outline's filters. The first whose cell is `usual` is the guess."""
        choices = [("", unfiltered)]
        guess = ""
        for place, (heading, cell) in enumerate(self._filters):
            choices.append((str(place), f"{heading} is {cell}"))
            if not guess and cell.lower() in usual:
                guess = str(place)
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=guess, required=False)

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (title, [field for field in self if field.name.startswith(part)]) for part, title in PARTS.items()
        ]

    def _given(self, part: str) -> Content:
        """The settings of one part that were not left empty."""
        given = {}
        for name, answer in self.cleaned_data.items():
            if answer and name.startswith(part):
                given[name.removeprefix(f"{part}_")] = answer
        for name in given.keys() & {"rows", "practice_rows"}:
            heading, cell = self._filters[int(given[name])]
            given[name] = {heading: cell}
        return given | {"interview": self.cleaned_data["interviews_interview"]}

    def content(self) -> Content:
        """The map, as a map file would hold it."""
        people = self._given("interviews")
        ctto = self._given("ctto")
        dce = self._given("dce")
        # The form asks for these two within a part, but they hold for the whole file.
        content: Content = {
            "levels": comma_separated(ctto.pop("levels", "")),
            "missing": comma_separated(people.pop("missing", "")),
        }
        level_columns = [ctto.pop(f"level_{code}", "") for code in self._codes]
        if "state" not in ctto and all(level_columns):
            ctto["state"] = level_columns
        if "value" in ctto:
            content["ctto"] = ctto
        if "choice" in dce or "chosen" in dce:
            content["dce"] = dce
        content["interviews"] = people
        return {name: part for name, part in content.items() if part}

"""The form that builds a map, with a first guess at each column.

A field's name is its part of the map and then its setting, as in `ctto_value`.
"""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.dataset.headings import heading_on_side, likeliest_heading
from fieldwork.dataset.outline import Outline
from fieldwork.protocol.schema import Protocol
from fieldwork.web.forms.files import level_names_field, missing_codes_field
from groundwork.phrases import comma_separated

Content = dict[str, Any]
PARTS = {"interviews": "People", "ctto": "cTTO values, if any", "dce": "Choices, if any"}
LAYOUTS = [
    ("pair_codes", "A row for each pair, with each state as one code"),
    ("pair_levels", "A row for each pair, with a column for each dimension"),
    ("row_codes", "Two rows for each pair, with the state as one code"),
    ("row_levels", "Two rows for each pair, with a column for each dimension"),
]
SCALES = [
    ("utility", "Utility: 1 is full health"),
    ("disutility", "Disutility: 0 is full health, 2 the lowest"),
    ("steps", "Steps from 0 to 20: 20 is full health"),
]


class MappingForm(forms.Form):
    def __init__(self, posted: QueryDict | None, outline: Outline, protocol: Protocol) -> None:
        super().__init__(posted)
        self._headings = dict(outline.headings)
        self._filters = outline.filters
        wording = next(iter(protocol.languages.values())).dimensions
        self._dimensions = {code: wording[code].name for code in protocol.instrument.codes}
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
        for code in self._dimensions:
            self._add_select(
                f"ctto_level_{code}", f"Or the level of {code.upper()}", self._level_heading(code, "state")
            )
        self.fields["ctto_levels"] = level_names_field()

    def _add_choices(self) -> None:
        self.fields["dce_layout"] = forms.ChoiceField(
            label="How they are written", choices=LAYOUTS, required=False
        )
        self._add_filter("dce_rows", "Rows that hold choices", "All rows", usual=("dce",))
        has_other_rows = bool(self.fields["dce_rows"].initial)
        self._add_column(
            "dce_choice", "Choice", role="dce_choice_among_ctto" if has_other_rows else "dce_choice"
        )
        self._add_column("dce_chosen", "Or whether this row was chosen (1 or 0)", role="dce_chosen")
        self._add_column("dce_side", "Side of this row, if the first is not the left", role="dce_side")
        self.fields["dce_left_is"] = forms.CharField(
            label="The choice that means left", initial="1", required=False
        )
        self._add_column("dce_position", "Order of the task", role="task_position")
        self._add_column("dce_block", "Block", role="dce_block")
        self._add_column("dce_seconds", "Seconds on the choice", role="dce_seconds")
        self._add_filter("dce_practice_rows", "Practice choices", "None", usual=("practice",))
        self._add_filter("dce_dominance_rows", "Dominance checks", "None", usual=("dominance", "dominant"))
        self._add_column("dce_left", "Left state", role="dce_left")
        self._add_column("dce_right", "Right state", role="dce_right")
        self._add_column("dce_state", "State of this row", role="ctto_state")
        for state, whose in (("left", "Left"), ("right", "Right"), ("state", "Level")):
            for code, name in self._dimensions.items():
                self._add_select(
                    f"dce_{state}_{code}_level", f"{whose}: {name}", self._level_heading(code, state)
                )
        self.fields["dce_levels"] = level_names_field()

        for name, field in self.fields.items():
            if self._layouts_of(name):
                field.widget.attrs["data-layouts"] = " ".join(self._layouts_of(name))
        self.fields["dce_layout"].initial = self._likely_layout()

    def _level_heading(self, code: str, state: str) -> str:
        """By the dimension's code, or else by its name."""
        for role in (code, self._dimensions[code]):
            if state == "state":
                heading = likeliest_heading(role, self._headings)
            else:
                heading = heading_on_side(role, state, self._headings)
            if heading:
                return heading
        return ""

    def _state_fields(self, layout: str) -> list[str]:
        states = ["left", "right"] if layout.startswith("pair_") else ["state"]
        if layout.endswith("_codes"):
            return [f"dce_{state}" for state in states]
        return [f"dce_{state}_{code}_level" for state in states for code in self._dimensions]

    def _layouts_of(self, name: str) -> list[str]:
        """In which of them a field is asked. None for one that does not depend on the layout."""
        if name in ("dce_chosen", "dce_side"):
            return ["row_codes", "row_levels"]
        if name == "dce_levels":
            return ["pair_levels", "row_levels"]
        return [layout for layout, _ in LAYOUTS if name in self._state_fields(layout)]

    def _likely_layout(self) -> str:
        for layout, _ in LAYOUTS:
            if all(self.fields[name].initial for name in self._state_fields(layout)):
                says_which_row = self.fields["dce_chosen"].initial or self.fields["dce_side"].initial
                if layout.startswith("pair_") or says_which_row:
                    return layout
        return "pair_codes"

    def _add_column(self, name: str, label: str, role: str, required: bool = False) -> None:
        self._add_select(name, label, likeliest_heading(role, self._headings), required)

    def _add_select(self, name: str, label: str, guess: str, required: bool = False) -> None:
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

    def _is_out_of_sight(self, name: str) -> bool:
        """A form that was filled in under an earlier release has no layout, and showed all its fields."""
        layout = self.cleaned_data.get("dce_layout")
        layouts = self._layouts_of(name)
        return bool(layout and layouts) and layout not in layouts

    def clean(self) -> None:
        given = self.cleaned_data
        layout = given.get("dce_layout")
        has_choices = given.get("dce_choice") or (
            given.get("dce_chosen") and not self._is_out_of_sight("dce_chosen")
        )
        if layout and has_choices:
            for name in self._state_fields(layout):
                if not given.get(name):
                    self.add_error(
                        name, "Choose its column, or say that the choices are written in another way."
                    )

    def _choices(self) -> Content:
        dce = self._given("dce")
        dce.pop("layout", None)
        for state in ("left", "right", "state"):
            level_columns = [dce.pop(f"{state}_{code}_level", "") for code in self._dimensions]
            if all(level_columns):
                dce[state] = level_columns
        if "chosen" in dce:
            dce.pop("choice", None)
        return dce

    def _given(self, part: str) -> Content:
        """The settings of one part that were not left empty."""
        given = {}
        for name, answer in self.cleaned_data.items():
            if answer and name.startswith(part) and not self._is_out_of_sight(name):
                given[name.removeprefix(f"{part}_")] = answer
        for name in given.keys() & {"rows", "practice_rows", "dominance_rows"}:
            heading, cell = self._filters[int(given[name])]
            given[name] = {heading: cell}
        return given | {"interview": self.cleaned_data["interviews_interview"]}

    def content(self) -> Content:
        """The map, as a map file would hold it."""
        people = self._given("interviews")
        ctto = self._given("ctto")
        dce = self._choices()
        # Either part may ask for the levels' names. If both were typed, the fuller list counts.
        level_names = [ctto.pop("levels", ""), dce.pop("levels", "")]
        # The form asks for these two within a part, but they hold for the whole file.
        content: Content = {
            "levels": comma_separated(max(level_names, key=len)),
            "missing": comma_separated(people.pop("missing", "")),
        }
        level_columns = [ctto.pop(f"level_{code}", "") for code in self._dimensions]
        if "state" not in ctto and all(level_columns):
            ctto["state"] = level_columns
        if "value" in ctto:
            content["ctto"] = ctto
        if "choice" in dce or "chosen" in dce:
            content["dce"] = dce
        content["interviews"] = people
        return {name: part for name, part in content.items() if part}

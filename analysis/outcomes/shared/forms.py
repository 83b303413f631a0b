"""The form that every method's form extends. It asks for the value set, the columns and how the file is written."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, ClassVar, TypedDict

from django import forms

from analysis.loading import value_set_choices
from analysis.outcomes.shared.fields import (
    LABELS,
    HeadingField,
    HeadingsField,
    choice_field,
    text_field,
    value_set_field,
)
from analysis.outcomes.shared.method import Method
from analysis.own_files.layout import YEARS_IN, Layout, entries
from analysis.own_files.states import state_roles
from fieldwork.models import Study
from fieldwork.protocol.instrument import Instrument
from fieldwork.web.forms.files import level_names_field, missing_codes_field
from groundwork.messages import Naming, Option, Pointer
from groundwork.phrases import words

COLUMN = "column_"  # with a role, the name of the field that says which column has that role
NO_COLUMN = "(none)"
ROLE_LABELS = {
    "state": "Health state, as 21345",
    "mo": "Or the level of mobility",
    "sc": "Self-care",
    "ua": "Usual activities",
    "pd": "Pain or discomfort",
    "ad": "Anxiety or depression",
    "value": "Or the value itself",
    "score": "Or the score itself",
    "time": "Time or date of the visit",
}
INSTEAD_OF_STATES = ("value", "score")  # their fields follow those of the health state
TIME_UNITS = {
    "": "As the file says",
    **{unit: words(unit) for unit in YEARS_IN},
    "dates-dmy": "Dates, day first",
    "dates-mdy": "Dates, month first",
}


class Settings(TypedDict):
    """A form's answers, as a job stores them."""

    method: str
    value_set: str | None  # a key of `value_set_choices`
    layout: dict[str, Any]  # the arguments of `Layout`
    options: dict[str, Any]  # the method's own


class MethodForm(forms.Form):
    """A subclass declares a field for each of its method's own options, under that option's name."""

    outcome_method: ClassVar[Method]
    title: ClassVar[str]
    needs: ClassVar[str]  # what the file must hold
    role_labels: ClassVar[dict[str, str]] = {}  # for the method's roles whose names do not say enough
    lists: ClassVar[tuple[str, ...]] = ()  # options that are typed with commas
    takes_a_value_set: ClassVar[bool] = True
    takes_ranges: ClassVar[bool] = True

    def __init__(self, given: Mapping[str, Any], study: Study, headings: list[str]) -> None:
        super().__init__(given)
        self._option_names = list(self.fields)
        columns = [(heading, heading) for heading in headings]
        for field in self.fields.values():
            if isinstance(field, HeadingsField):
                field.choices = columns
            elif isinstance(field, HeadingField):
                field.choices = [("", "–"), *columns]
        if self.takes_a_value_set:
            self.fields = {"value_set": value_set_field(value_set_choices(study))} | self.fields
        self._add_column_fields(columns)
        self._add_layout_fields()

    def _add_column_fields(self, columns: list[tuple[str, str]]) -> None:
        first = [role for role in self.outcome_method.roles if role not in INSTEAD_OF_STATES]
        last = [role for role in self.outcome_method.roles if role in INSTEAD_OF_STATES]
        labels = ROLE_LABELS | self.role_labels
        for role in [*first, *state_roles(Instrument()), *last]:
            self.fields[COLUMN + role] = forms.ChoiceField(
                label=labels.get(role, words(role)),
                choices=[("", "Find it by its heading"), (NO_COLUMN, "There is none"), *columns],
                required=False,
            )

    def _add_layout_fields(self) -> None:
        self.fields["missing"] = missing_codes_field()
        self.fields["missing"].help_text = "Such as -99, 999; or age=99 for one column"
        self.fields["level_names"] = level_names_field()
        if self.takes_ranges:
            self.fields["ranges"] = text_field(LABELS["ranges"], "Such as score=0:100")
        if "time" in self.outcome_method.roles:
            self.fields["time_unit"] = choice_field(LABELS["time-unit"], TIME_UNITS)
            self.fields["times"] = text_field(LABELS["times"], "Such as Post=12. Screening= leaves it out")
            self.fields["wide"] = text_field(
                LABELS["wide"], "With a row for each person, such as eq_start=0, eq_end=12"
            )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        """The fields under the page's headings."""
        settings = []
        columns = []
        layout = []
        for field in self:
            if field.name == "value_set" or field.name in self._option_names:
                settings.append(field)
            elif field.name.startswith(COLUMN):
                columns.append(field)
            else:
                layout.append(field)
        return [("Settings", settings), (LABELS["columns"], columns), ("How the file is written", layout)]

    def settings(self) -> Settings:
        """A field that is left empty is left out, and so takes the method's default."""
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "", [])}
        options = {name: given[name] for name in self._option_names if name in given}
        for name in options.keys() & self.lists:
            options[name] = entries(options[name])
        return {
            "method": self.outcome_method.name,
            "value_set": given.get("value_set"),
            "layout": _layout_arguments(given),
            "options": options,
        }


class FieldNaming(Naming):
    """Where a command's message names an option, a method's page names the field that does the same."""

    def __init__(self, form: type[MethodForm]) -> None:
        self._labels = dict(LABELS)
        for name, field in form.base_fields.items():
            self._labels[name.replace("_", "-")] = str(field.label)

    def _label(self, option_name: str) -> str:
        return self._labels.get(option_name, words(option_name))

    def option(self, option: Option) -> str:
        return f"“{self._label(option.name)}”"

    def pointer(self, pointer: Pointer) -> str:
        return f"(see “{self._label(pointer.name)}”)"


def _layout_arguments(given: dict[str, Any]) -> dict[str, Any]:
    layout: dict[str, Any] = {}
    for field in fields(Layout):
        if field.name in given:
            typed = given[field.name]
            layout[field.name] = typed if field.type is str else entries(typed)
    layout["columns"] = []
    for name, choice in given.items():
        if name.startswith(COLUMN):
            heading = "" if choice == NO_COLUMN else choice
            layout["columns"].append(f"{name.removeprefix(COLUMN)}={heading}")
    return layout

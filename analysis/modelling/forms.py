"""The forms of the Models page."""

from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from analysis.estimation.checks import refuse_redundant_terms
from analysis.estimation.covariates import variable_label
from analysis.estimation.forms import form_for
from analysis.estimation.mixed_logit import random_terms
from analysis.estimation.options import Model
from analysis.estimation.options.catalogue import DECLARATIONS
from analysis.estimation.options.declaration import (
    Choice,
    Declaration,
    Number,
    Section,
    Switch,
    TermNames,
    VariableNames,
    WholeNumber,
)
from analysis.estimation.options.recipes import RECIPES
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.messages import Naming, Option

# Django's forms have attributes called data and errors, so those two options' fields go by other names.
_FIELD_NAMES = {"data": "answers", "errors": "distribution"}


class Preset(NamedTuple):
    title: str
    options: dict[str, Any]


COMMON = [
    Preset("Hybrid", {}),
    Preset("Censored hybrid", {"censor": True}),
    Preset("Heteroscedastic censored hybrid", {"censor": True, "heteroscedastic": True}),
    Preset("CALE censored hybrid", {"censor": True, "form": "cale"}),
    Preset("cTTO, least squares", {"data": "ctto"}),
    Preset("cTTO, Tobit", {"data": "ctto", "censor": True}),
    Preset(
        "cTTO, random-intercept Tobit",
        {"data": "ctto", "censor": True, "intercept": True, "random_intercept": True},
    ),
    Preset("Choices, on the worst state's value", {"data": "dce", "anchor": "worst-state"}),
    Preset("Censored hybrid, two classes of people", {"censor": True, "classes": 2}),
]
PUBLISHED = [Preset(recipe.title, {"recipe": name}) for name, recipe in RECIPES.items()]


def _tick_boxes(label: str, presets: list[Preset]) -> forms.Field:
    choices = [(preset.title, preset.title) for preset in presets]
    return forms.MultipleChoiceField(
        label=label, choices=choices, widget=forms.CheckboxSelectMultiple, required=False
    )


def _labelled(variables: list[str]) -> list[tuple[str, str]]:
    return [(name, variable_label(name)) for name in variables]


class PickForm(forms.Form):
    common = _tick_boxes("Common models", COMMON)
    published = _tick_boxes("Published analyses, each with its own cleaning rules", PUBLISHED)
    raw = forms.BooleanField(label="Use raw data, with no cleaning", required=False)
    sensitivity = forms.BooleanField(
        label="Fit again under each cleaning rule, and without flagged interviews", required=False
    )

    def __init__(self, given: QueryDict | None, variables: list[str]) -> None:
        super().__init__(given, initial={"common": ["Hybrid", "Censored hybrid"]})
        self.fields["subgroups"] = forms.ChoiceField(
            label="Compare value sets between groups of",
            choices=[("", "No groups"), *_labelled(variables)],
            required=False,
        )

    def ticked(self) -> list[Preset]:
        presets = {preset.title: preset for preset in COMMON + PUBLISHED}
        return [presets[title] for title in self.cleaned_data["common"] + self.cleaned_data["published"]]

    def for_every_model(self) -> dict[str, object]:
        """The options that are added to each model's own."""
        names = ("subgroups", "sensitivity")
        return {name: self.cleaned_data[name] for name in names if self.cleaned_data[name]}


class FieldLabels(Naming):
    """Names a model's option by its field on the page."""

    def option(self, option: Option) -> str:
        declared = DECLARATIONS.get(option.name.replace("-", "_"))
        if not declared:
            return super().option(option)
        if option.value and isinstance(declared, Choice):
            return f"“{declared.label}: {declared.choices[option.value]}”"
        return f"“{declared.label}”"


class OwnModelForm(forms.Form):
    """A field for each of the options that are declared."""

    prefix = "own"

    def __init__(self, given: QueryDict | None, variables: list[str]) -> None:
        super().__init__(given)
        for name, declared in DECLARATIONS.items():
            self.fields[_field_name(name)] = _field_for(declared, variables)
        # The page sends this form even when it is left closed, so it needs a way to ask for no model.
        data = DECLARATIONS["data"]
        assert isinstance(data, Choice)
        with_none = replace(data, choices={"": "No model of my own", **data.choices})
        self.fields[_field_name("data")] = _field_for(with_none, variables)

    @property
    def groups(self) -> dict[str, list[list[forms.BoundField]]]:
        """Under each heading, its rows of fields."""
        return {section.value: self._rows(section) for section in Section}

    def _rows(self, section: Section) -> list[list[forms.BoundField]]:
        """Fields that look alike share a row."""
        inputs = []
        switches = []
        lists = []
        for name, declared in DECLARATIONS.items():
            if declared.section is not section:
                continue
            field = self[_field_name(name)]
            match declared:
                case Switch():
                    switches.append(field)
                case VariableNames():
                    lists.append(field)
                case _:
                    inputs.append(field)
        rows = [inputs, switches, lists]
        if section is Section.READING:  # nearly everyone wants a switch there, and few their own limits
            rows = [switches, inputs, lists]
        return [row for row in rows if row]

    def options(self, instrument: Instrument) -> dict[str, object] | None:
        """None if no model is asked for. Refuses at once what could not be fitted to any data."""
        values = {name: self.cleaned_data[_field_name(name)] for name in DECLARATIONS}
        given = {name: value for name, value in values.items() if _is_given(value)}
        if given.get("mixed"):
            given.setdefault("data", "dce")
        model = Model(**given)
        form = form_for(instrument, model)
        # Selection passes over a redundant term, and a mapping's intercept is no term of the choices.
        if not (model.stepwise or model.backward or model.anchor == "mapping"):
            refuse_redundant_terms(form)
        random_terms(form.columns, model)
        if "data" in given:
            return model.chosen
        if model.chosen:
            raise InputError("Under your own model, choose which answers it fits.")
        return None


def _field_name(name: str) -> str:
    return _FIELD_NAMES.get(name, name)


def _field_for(declared: Declaration, variables: list[str]) -> forms.Field:
    shared: dict[str, Any] = {
        "label": declared.label,
        "help_text": declared.hint.format(default=declared.default),
        "required": False,
    }
    match declared:
        case Switch():
            return forms.BooleanField(**shared)
        case Choice():
            return forms.ChoiceField(choices=list(declared.choices.items()), **shared)
        case WholeNumber():
            return forms.IntegerField(**shared)
        case Number():
            return forms.FloatField(**shared)
        case TermNames():
            return forms.CharField(max_length=declared.longest, **shared)
        case VariableNames():
            return forms.MultipleChoiceField(
                choices=_labelled(variables), widget=forms.CheckboxSelectMultiple, **shared
            )
    raise TypeError(declared)


def _is_given(value: object) -> bool:
    """A limit of 0 is given, though it is false."""
    return value is not False and value not in (None, "", [])

"""The forms of the Models page."""

from typing import Any, NamedTuple

from django import forms

from analysis.estimation.checks import refuse_redundant_terms
from analysis.estimation.covariates import variable_label
from analysis.estimation.forms import form_for
from analysis.estimation.mixed_logit import random_terms
from analysis.estimation.options import RECIPES, Model
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError

# Each title's rows of fields.
_GROUPS = {
    "What is fitted": ["answers anchor", "weights"],
    "Reading cTTO values": ["censor censor_top censor_zero intervals", "censor_below censor_above"],
    "The mean": ["form terms", "intercept rescale monotone stepwise backward"],
    "The errors": ["distribution link tune", "heteroscedastic heteroscedastic_choices robust_regression"],
    "People differ": [
        "mixed draws classes starts",
        "correlated random_intercept",
        "covariates variance_covariates",
    ],
    "Uncertainty": ["se bootstrap seed"],
}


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


def _ticks(label: str, presets: list[Preset]) -> forms.Field:
    choices = [(preset.title, preset.title) for preset in presets]
    return forms.MultipleChoiceField(
        label=label, choices=choices, widget=forms.CheckboxSelectMultiple, required=False
    )


def _named(variables: list[str]) -> list[tuple[str, str]]:
    return [(name, variable_label(name)) for name in variables]


def _offer(field: forms.Field, choices: list[tuple[str, str]]) -> None:
    assert isinstance(field, forms.ChoiceField)
    field.choices = choices


class PickForm(forms.Form):
    common = _ticks("Common models", COMMON)
    published = _ticks("Published analyses, each with its own cleaning rules", PUBLISHED)
    raw = forms.BooleanField(label="Use raw data, with no cleaning", required=False)
    sensitivity = forms.BooleanField(
        label="Fit again under each cleaning rule, and without flagged interviews", required=False
    )
    subgroups = forms.ChoiceField(label="Compare value sets between groups of", required=False)

    def __init__(self, given: Any, variables: list[str], **more: Any) -> None:
        super().__init__(given, **more)
        _offer(self.fields["subgroups"], [("", "No groups"), *_named(variables)])


def _choice(label: str, **choices: str) -> forms.Field:
    return forms.ChoiceField(
        label=label,
        choices=[(key.replace("_", "-").strip("-"), text) for key, text in choices.items()],
        required=False,
    )


def _tick(label: str) -> forms.Field:
    return forms.BooleanField(label=label, required=False)


def _is_given(value: Any) -> bool:
    """A limit of 0 is given, though it is false."""
    return value is not False and value not in (None, "", [])


class OwnModelForm(forms.Form):
    prefix = "own"
    answers = _choice(
        "Answers", _="No model of my own", hybrid="cTTO and choices", ctto="cTTO only", dce="Choices only"
    )
    form = _choice("Form", main="Main effects", cale="CALE")
    distribution = _choice("cTTO errors", normal="Normal", logistic="Logistic")
    link = _choice("Choices", logit="Logit", probit="Probit")
    anchor = _choice(
        "Anchor for choices only",
        _="None: a latent scale",
        worst_state="Worst state's value",
        dead="Dead",
        dead_wtd="Dead, if ever preferred",
        mapping="Mapping onto cTTO means",
    )
    se = _choice(
        "Standard errors",
        clustered="Clustered by person",
        information="Observed information",
        opg="Outer product",
        robust="Robust",
    )
    bootstrap = forms.IntegerField(label="Or bootstrap draws", min_value=2, required=False)
    terms = forms.CharField(
        label="Extra terms", required=False, max_length=200, help_text="Such as N45, D1, K45^2, MO*AD"
    )
    censor = _tick("Censor at the floor")
    censor_top = _tick("Censor at 1")
    censor_zero = _tick("Censor 0 where lead time was not shown")
    intervals = _tick("Intervals from paths")
    heteroscedastic = _tick("Heteroscedastic cTTO")
    heteroscedastic_choices = _tick("Heteroscedastic choices")
    random_intercept = _tick("Random intercept")
    intercept = _tick("Intercept")
    rescale = _tick("Rescale by the intercept")
    stepwise = _tick("Stepwise selection")
    monotone = _tick("Monotone")
    weights = _tick("Sampling weights")
    robust_regression = _tick("Robust regression")
    tune = forms.FloatField(
        label="Tuning constant", required=False, help_text="Of robust regression; 7 if empty"
    )
    seed = forms.IntegerField(required=False, help_text="Of a bootstrap, draws or starts")
    censor_below = forms.FloatField(
        label="Censor at or below", required=False, help_text="A value, such as -0.5"
    )
    censor_above = forms.FloatField(
        label="Censor at or above", required=False, help_text="A value, such as 0.95"
    )
    backward = _tick("Backward selection")
    mixed = forms.CharField(
        label="Mixed logit",
        required=False,
        max_length=400,
        help_text="Its random terms: all, or such as MO5, PD5",
    )
    draws = forms.IntegerField(label="Draws", required=False, help_text="Of a mixed logit; 500 if empty")
    correlated = _tick("Correlated random terms")
    classes = forms.IntegerField(label="Latent classes", required=False, help_text="2 to 6")
    starts = forms.IntegerField(label="Starts", required=False, help_text="Of latent classes; 20 if empty")
    covariates = _ticks("Covariates, cTTO mean", [])
    variance_covariates = _ticks("Covariates, variance", [])

    def __init__(self, given: Any, variables: list[str]) -> None:
        super().__init__(given)
        for name in ("covariates", "variance_covariates"):
            _offer(self.fields[name], _named(variables))

    @property
    def groups(self) -> dict[str, list[list[forms.BoundField]]]:
        return {
            title: [[self[name] for name in row.split()] for row in rows] for title, rows in _GROUPS.items()
        }

    def options(self, instrument: Instrument) -> dict[str, Any] | None:
        # A form has attributes called data and errors, so those two fields go by other names.
        names = {"answers": "data", "distribution": "errors"}
        given = {
            names.get(name, name): value for name, value in self.cleaned_data.items() if _is_given(value)
        }
        if given.get("mixed"):
            given.setdefault("data", "dce")
        model = Model(**given)
        form = form_for(instrument, model)
        if not (model.stepwise or model.backward or model.anchor == "mapping"):
            refuse_redundant_terms(form)
        random_terms(form.columns, model)
        if model.chosen and "data" not in given:
            raise InputError("Under your own model, choose which answers it fits.")
        return model.chosen if "data" in given else None

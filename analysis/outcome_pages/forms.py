"""The forms of the Outcomes page. A method's form has a field for each of its command's options."""

from dataclasses import fields
from typing import Any, ClassVar

from django import forms

from analysis.loading import Choices, value_set_choices
from analysis.methods.catalogue import METHODS
from analysis.outcome_pages.showing import FIELDS
from analysis.outcomes.anchor_mid.correlations import CORRELATIONS
from analysis.own_files.layout import YEARS_IN, Layout, entries
from analysis.own_files.states import state_roles
from fieldwork.models import Study
from fieldwork.protocol.instrument import Instrument
from fieldwork.web.forms.files import encoding_field, level_names_field, missing_codes_field, sheet_field
from groundwork.phrases import words

ROLES = {
    "state": "Health state, as 21345",
    "mo": "Or the level of mobility",
    "sc": "Self-care",
    "ua": "Usual activities",
    "pd": "Pain or discomfort",
    "ad": "Anxiety or depression",
    "value": "Or the value itself",
    "score": "Or the score itself",
    "time": "Time or date of the visit",
    "start": "Starting date",
    "dead": "Dead by this visit",
    "death_time": "Time or date of death",
    "weight": "Sampling weight",
    "vas": "Own health, 0 to 100",
}
NO_COLUMN = "(none)"
UNITS = [
    ("", "As the file says"),
    *((unit, words(unit)) for unit in YEARS_IN),
    ("dates-dmy", "Dates, day first"),
    ("dates-mdy", "Dates, month first"),
]


def _text(label: str, help_text: str) -> forms.Field:
    return forms.CharField(label=label, help_text=help_text, required=False)


def _choice(label: str, choices: dict[str, str]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, required=False)


def _draws(label: str, usual: int, least: int, most: int, help_text: str = "") -> forms.Field:
    widget = forms.NumberInput({"placeholder": usual})
    return forms.IntegerField(
        label=label, min_value=least, max_value=most, help_text=help_text, required=False, widget=widget
    )


def _share(label: str, help_text: str) -> forms.Field:
    return forms.FloatField(label=label, min_value=0, max_value=1, required=False, help_text=help_text)


class _Headings(forms.MultipleChoiceField):
    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False, widget=forms.CheckboxSelectMultiple({"class": "many"}))


class _Heading(forms.ChoiceField):
    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False)


def _value_set_field(value_sets: Choices) -> forms.Field:
    choices = [("", "None"), *value_sets]
    return forms.ChoiceField(label=FIELDS["value-set"], choices=choices, required=False)


class MethodForm(forms.Form):
    title: ClassVar[str]
    needs: ClassVar[str]
    takes_a_value_set = True
    lists: ClassVar[tuple[str, ...]] = ()  # options that are typed with commas

    def __init__(self, given: Any, name: str, study: Study, headings: list[str]) -> None:
        super().__init__(given)
        self.name, self._own = name, list(self.fields)
        columns = [(heading, heading) for heading in headings]
        for field in self.fields.values():
            if isinstance(field, _Headings | _Heading):
                field.choices = columns if isinstance(field, _Headings) else [("", "–"), *columns]
        if self.takes_a_value_set:
            self.fields = {"value_set": _value_set_field(value_set_choices(study))} | self.fields
        roles = [role for role in METHODS[name].roles if role not in ("value", "score")]
        for role in dict.fromkeys([*roles, *state_roles(Instrument()), *METHODS[name].roles]):
            self.fields[f"column_{role}"] = forms.ChoiceField(
                label=ROLES.get(role, words(role)),
                choices=[("", "Find it by its heading"), (NO_COLUMN, "There is none"), *columns],
                required=False,
            )
        self.fields |= {"missing": missing_codes_field(), "level_names": level_names_field()}
        self.fields["missing"].help_text = "Such as -99, 999; or age=99 for one column"
        if name != "score":
            self.fields["ranges"] = _text(FIELDS["ranges"], "Such as score=0:100")
        if "time" in roles:
            self.fields["time_unit"] = forms.ChoiceField(
                label=FIELDS["time-unit"], choices=UNITS, required=False
            )
            self.fields["times"] = _text(FIELDS["times"], "Such as Post=12. Screening= leaves it out")
            self.fields["wide"] = _text(
                FIELDS["wide"], "With a row for each person, such as eq_start=0, eq_end=12"
            )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        own = ["value_set", *self._own]
        columns = [name for name in self.fields if name.startswith("column_")]
        return [
            ("Settings", [field for field in self if field.name in own]),
            (FIELDS["columns"], [self[name] for name in columns]),
            ("How the file is written", [field for field in self if field.name not in own + columns]),
        ]

    def settings(self) -> dict[str, Any]:
        """A field that is left empty takes the method's default."""
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "", [])}
        layout: dict[str, Any] = {
            field.name: given[field.name] if field.type is str else entries(given[field.name])
            for field in fields(Layout)
            if field.name in given
        }
        layout["columns"] = [
            f"{name.removeprefix('column_')}={'' if heading == NO_COLUMN else heading}"
            for name, heading in given.items()
            if name.startswith("column_")
        ]
        options = {
            name: entries(given[name]) if name in self.lists else given[name]
            for name in self._own
            if name in given
        }
        return {
            "method": self.name,
            "value_set": given.get("value_set"),
            "layout": layout,
            "options": options,
        }


class QalysForm(MethodForm):
    title, needs = "QALYs", "a trial's visits, with person, arm and time"
    lists = ("visits",)
    reference = _text("Arm to compare with", "Otherwise the first in the alphabet")
    visits = _text(FIELDS["visits"], "Such as 0, 6, 12. Otherwise they are found in the file")
    discount = _text("Yearly discount", "Such as 3.5%. The first year is not discounted")
    impute = _draws("Imputations", 0, 0, 1000, "0 for complete cases only; 50 is usual")
    variant = _choice(
        "MID of the baseline state", {"all": "From all moves", "without_largest": "Without largest steps"}
    )
    mid = _share(FIELDS["mid"], "In place of the baseline state's")
    covariates = _Headings("Adjust for baseline and")
    categories = _Headings(FIELDS["categories"])


class AnchorMidForm(MethodForm):
    title, needs = "Anchor-based MID", "a cohort's visits, with person, time and anchors"
    lists = ("anchors",)
    anchors = _text("Anchors", "Their headings. With pain:1:2, a change of 1 to 2 points is a small one")
    correlation = _choice(
        "Screen them by",
        {name: f"{words(name)} ({'ours' if name == 'pearson' else 'Musoro'})" for name in CORRELATIONS},
    )
    since = _choice("Change is rated since", {"baseline": "Baseline", "previous": "The visit before"})
    by = _Heading("Also by subgroup")
    reliability = _share("Reliability of the score", "For the detectable change")
    bootstrap = _draws("Bootstrap draws", 1000, 2, 10_000)
    lower_is_better = forms.BooleanField(label="A lower score is better", required=False)
    covariates = _Headings("Adjust the regression for")
    categories = _Headings(FIELDS["categories"])


class KnownGroupsForm(MethodForm):
    title, needs = "Known groups", "people with a group, or a measure to split them by"
    quartiles = forms.BooleanField(
        label=FIELDS["quartiles"],
        required=False,
        help_text="If the group's column is a measure, such as a VAS",
    )


class NormsForm(MethodForm):
    title, needs = "Norms", "people with age and sex"


class SummaryScoreForm(MethodForm):
    title, needs = "Derived score", "patients' own health states; an experimental 0–100 score"
    takes_a_value_set = False
    lists = ("factors",)
    method = _choice(
        "Derive it from",
        {"irt": "IRT, one factor", "mirt": "IRT, several factors", "ratings": "Rating scales"},
    )
    factors = _text(FIELDS["factors"], "For several, such as body=mo+sc+ua, pain=pd+hurt, mood=ad+sad")
    levels = _text("Worst state", "For IRT with another instrument, such as 33333")
    reversed = _choice(
        "Drop reversed raters by", {"mild": "The mild rule", "strong": "The strong rule", "none": "No rule"}
    )


class DescriptionForm(MethodForm):
    title, needs = "Description", "health states; levels by group, common profiles, floor and ceiling"
    group = _Headings("Split it by")
    levels = _text("Worst state", "For another instrument, such as 33333. A value set also says which it is")

    def __init__(self, given: Any, name: str, study: Study, headings: list[str]) -> None:
        super().__init__(given, name, study, headings)
        del self.fields["column_group"], self.fields["ranges"]


class ScoreForm(MethodForm):
    title, needs = "Scoring", "health states; you get the file back with their values"


FORMS: dict[str, type[MethodForm]] = {
    "qalys": QalysForm,
    "anchor_mid": AnchorMidForm,
    "known_groups": KnownGroupsForm,
    "norms": NormsForm,
    "derive_score": SummaryScoreForm,
    "describe": DescriptionForm,
    "score": ScoreForm,
}


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text="CSV, Excel, Stata or SPSS. This study's managers and researchers can open it."
    )
    analysis = forms.ChoiceField(
        choices=[(name, f"{form.title}: {form.needs}") for name, form in FORMS.items()],
        widget=forms.RadioSelect,
        initial="qalys",
    )

    def __init__(self, posted: Any, files: Any, value_sets: Choices) -> None:
        super().__init__(posted, files)
        self.fields |= {
            "value_set": _value_set_field(value_sets),
            "sheet": sheet_field(),
            "encoding": encoding_field(),
        }


class ThresholdForm(forms.Form):
    prefix = "threshold"

    def __init__(self, posted: Any, value_sets: Choices) -> None:
        super().__init__(posted)
        self.fields = {
            "value_set": forms.ChoiceField(label="Set to test", choices=value_sets),
            "bootstrap": _draws("Bootstrap draws", 200, 0, 10_000, "For the intervals. McClure used 1,000"),
            "raw": forms.BooleanField(label="Use raw data, with no cleaning", required=False),
        }

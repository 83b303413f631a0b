"""The kinds of field that the methods' forms are made of. One that is left empty takes the method's default."""

from django import forms

from analysis.loading import Choices

# The labels of the fields that are not one method's own, by the option that does the same in a command.
LABELS = {
    "columns": "Columns",
    "value-set": "Value set",
    "crosswalk": "Value set",  # crosswalks are among that field's choices
    "missing": "Codes that mean missing",
    "level-names": "Names of the levels",
    "ranges": "Possible ranges",
    "time-unit": "Unit of time",
    "times": "Times of named visits",
    "wide": "Columns of the visits",
}


class HeadingField(forms.ChoiceField):
    """One of the file's columns. The form fills in the choices."""

    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False)


class HeadingsField(forms.MultipleChoiceField):
    """Any of the file's columns. The form fills in the choices."""

    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False, widget=forms.CheckboxSelectMultiple({"class": "many"}))


def categories_field() -> forms.Field:
    return HeadingsField("Covariates that are categories")


def text_field(label: str, help_text: str) -> forms.Field:
    return forms.CharField(label=label, help_text=help_text, required=False)


def choice_field(label: str, choices: dict[str, str]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, required=False)


def draws_field(label: str, *, usual: int, least: int, most: int, help_text: str = "") -> forms.Field:
    widget = forms.NumberInput({"placeholder": usual})
    return forms.IntegerField(
        label=label, min_value=least, max_value=most, help_text=help_text, required=False, widget=widget
    )


def share_field(label: str, help_text: str) -> forms.Field:
    return forms.FloatField(label=label, min_value=0, max_value=1, required=False, help_text=help_text)


def value_set_field(value_sets: Choices) -> forms.Field:
    choices = [("", "None"), *value_sets]
    return forms.ChoiceField(label=LABELS["value-set"], choices=choices, required=False)

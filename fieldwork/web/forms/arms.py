"""The form for one arm, and the list of them."""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.protocol.codes import plain_words
from fieldwork.protocol.schema import MOST_DOMINANCE_CHECKS, ArmLimits
from fieldwork.protocol.texts import Content
from fieldwork.web.forms import procedure
from fieldwork.web.forms.rows import NamedRows, filled_rows
from groundwork.forms import PlainFloatField

AS_STUDY = [("", "As the study")]
LONGEST_NAME = 28
ON_OTHER_PAGES = ("design", "quotas", "languages")
LIMITS = tuple(ArmLimits.model_fields)
IN_VIEW = ("name", "share", "target", "ctto_years", "tasks", "self_completed")
EDITABLE_IN_FIELDWORK = ("was", "target", *LIMITS)


def _as_study_or(label: str, choices: list[tuple[str, str]]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=AS_STUDY + choices, required=False)


def _yes_no_or_inherited(label: str) -> forms.Field:
    choices = [*AS_STUDY, ("True", "Yes"), ("False", "No")]
    return forms.TypedChoiceField(label=label, choices=choices, coerce="True".__eq__, required=False)


def _limit_field(label: str, lowest: float, highest: float) -> forms.Field:
    widget = forms.NumberInput({"placeholder": "As the study"})
    return PlainFloatField(label=label, min_value=lowest, max_value=highest, required=False, widget=widget)


class ArmForm(forms.Form):
    was = forms.CharField(required=False, widget=forms.HiddenInput)  # its stored name
    name = forms.CharField(help_text="Such as ten years")
    share = forms.IntegerField(
        min_value=1, max_value=20, required=False, help_text="Of the draw. 1 if empty; 2 gets twice as many."
    )
    target = forms.IntegerField(
        min_value=1, max_value=1_000_000, required=False, help_text="Online, it is also a limit."
    )
    ctto_years = forms.TypedChoiceField(
        label="Years in the state", choices=[*AS_STUDY, *procedure.YEARS], coerce=int, required=False
    )
    tasks = _as_study_or("Tasks", procedure.TASKS)
    self_completed = _yes_no_or_inherited("Self-completed online")
    order = _as_study_or("Order of the tasks", procedure.ORDERS)
    version = _as_study_or("Version", procedure.VERSIONS)
    tto = _as_study_or("Time trade-off", procedure.METHODS)
    ranking = _as_study_or("Ranking", procedure.RANKINGS)
    dce_dead = _yes_no_or_inherited("Choices against dead")
    dce_grey_equal = _yes_no_or_inherited("Grey equal rows")
    dce_bold = _as_study_or("Bold in choices", procedure.BOLD)
    interval_moves = procedure.moves_field("Interval after moves", required=False)
    interval_circling = _yes_no_or_inherited("Interval on circling")
    dominance_checks = procedure.checks_field()
    example_seconds = _limit_field("Shortest examples, in seconds", 0, 7200)
    ctto_seconds = _limit_field("Shortest main tasks, in seconds", 0, 7200)
    inconsistency = _limit_field("Severe inconsistency", 0.01, 3)
    speeder_seconds = _limit_field("Shortest choices, in seconds", 0, 7200)
    dominance_fails_at = forms.IntegerField(
        label="Wrong checks that fail",
        min_value=1,
        max_value=MOST_DOMINANCE_CHECKS,
        required=False,
        widget=forms.NumberInput({"placeholder": "As the study"}),
    )

    def __init__(self, *given: Any, is_frozen: bool = False, **named: Any) -> None:
        super().__init__(*given, **named)
        for name, field in self.fields.items():
            field.disabled = is_frozen and name not in EDITABLE_IN_FIELDWORK

    def clean_name(self) -> str:
        typed = self.cleaned_data["name"]
        if typed == self.cleaned_data.get("was"):
            return typed
        name = "_".join(plain_words(typed))
        if not name:
            raise forms.ValidationError("This names the arm in the data, so use Latin letters or digits.")
        if not name[0].isalpha():
            name = f"arm_{name}"
        if len(name) > LONGEST_NAME:
            raise forms.ValidationError(
                f"This names the arm in the data, so keep it to {LONGEST_NAME} characters."
            )
        return name

    def in_view(self) -> list[forms.BoundField]:
        return [self[name] for name in IN_VIEW]

    def folded(self) -> list[tuple[str, list[forms.BoundField], bool]]:
        """Each group's title and fields, and whether it holds anything that must be seen."""
        others = [name for name in self.fields if name not in (*IN_VIEW, *LIMITS, "was", "DELETE")]
        groups = []
        for title, names in (("More about its tasks", others), ("Its own QC limits", LIMITS)):
            fields = [self[name] for name in names]
            groups.append((title, fields, any(field.value() not in (None, "") for field in fields)))
        return groups


def arm_rows(stored: list[Content], posted: QueryDict, *, is_frozen: bool) -> Any:
    spare = 1 if stored else 2
    rows: Any = forms.formset_factory(
        ArmForm, NamedRows, extra=0 if is_frozen else spare, can_delete=not is_frozen, can_delete_extra=False
    )
    initial = [arm | arm.get("qc", {}) | {"was": arm["name"]} for arm in stored]
    if posted and not is_frozen:
        return rows(posted)
    return rows(posted or None, initial=initial, form_kwargs={"is_frozen": is_frozen})


def arm_changes(rows: Any, content: Content) -> Content:
    """The sections that saving these rows changes. An arm's waves follow its name, and go with it."""
    by_name = {arm["name"]: arm for arm in content["arms"]}
    arms = []
    new_names = {None: None}  # a wave that names no arm stays so
    for row in filled_rows(rows):
        was = row.pop("was", "")
        new_names[was] = row["name"]
        before = by_name.get(was, {})
        limits = {name: row.pop(name) for name in LIMITS if name in row}
        arms.append(row | {"qc": limits} | {name: before[name] for name in ON_OTHER_PAGES if name in before})
    waves = [
        wave | {"arm": new_names[wave.get("arm")]}
        for wave in content["waves"]
        if wave.get("arm") in new_names
    ]
    return {"arms": arms, "waves": waves}

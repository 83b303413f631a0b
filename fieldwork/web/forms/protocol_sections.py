"""A form for each section of the protocol. Each reads from, and writes to, the protocol's content."""

from dataclasses import dataclass
from typing import Any, get_args

from django import forms
from django.http import QueryDict

from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.protocol.attention import is_judged_in
from fieldwork.protocol.schema import (
    ETHICS_FACTS,
    LONGEST_FACT,
    MOST_DOMINANCE_CHECKS,
    MOST_MONTHS,
    Protocol,
    Thresholds,
    Weekday,
)
from fieldwork.web.forms.arms import ArmForm
from fieldwork.web.forms.procedure import ProcedureForm
from fieldwork.web.forms.questions import QuestionForm
from fieldwork.web.forms.rows import filled_rows
from groundwork.merging_forms import merged_form


class LinesField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 12, "class": "code", "wrap": "off"})

    def prepare_value(self, value: object) -> object:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


class DesignForm(forms.Form):
    ctto = LinesField(
        label="cTTO blocks", required=False, help_text="One block a line; states separated by spaces."
    )
    dce = LinesField(
        label="Choice blocks", required=False, help_text="One block a line; pairs written 21345/33211."
    )


class QuotaForm(forms.Form):
    name = forms.CharField(max_length=60)
    target = forms.IntegerField(min_value=1)
    age_min = forms.IntegerField(label="From age", min_value=0, required=False)
    age_max = forms.IntegerField(label="To age", min_value=0, required=False)
    sex = forms.ChoiceField(
        choices=[("", "Any"), *((s, s.title()) for s in ("female", "male", "other"))], required=False
    )
    question = forms.CharField(label="Own question", required=False, help_text="Its name, such as region")
    answer = forms.CharField(label="With the option", required=False, help_text="As under Own questions")


RESPONDENT_LIMITS = ("speeder_seconds", "dominance_fails_at")


class ThresholdsForm(forms.Form):
    example_seconds = forms.FloatField(label="Shortest time for the examples, in seconds", min_value=0)
    ctto_seconds = forms.FloatField(label="Shortest time for the main cTTO tasks, in seconds", min_value=0)
    inconsistency = forms.FloatField(
        label="Severe inconsistency: the worst state this far above the lowest value"
    )
    batch_size = forms.IntegerField(label="Interviews in a batch", min_value=2)
    batch_fails_at = forms.IntegerField(label="A batch fails with this many flagged", min_value=1)
    value_margin = forms.FloatField(label="Target precision: ± this for a state's value, on average")
    speeder_seconds = forms.FloatField(
        label="A speeder takes less than this over the choices, in seconds", min_value=0, required=False
    )
    dominance_fails_at = forms.IntegerField(
        label="A respondent fails with this many dominance checks wrong",
        min_value=1,
        max_value=MOST_DOMINANCE_CHECKS,
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        """A limit on respondents that was not given stays as it is."""
        for name in RESPONDENT_LIMITS:
            if self.cleaned_data.get(name) is None:
                self.cleaned_data[name] = self.initial.get(name, getattr(Thresholds(), name))
        return self.cleaned_data

    def hide_unused(self, protocol: Protocol) -> None:
        if not is_judged_in(protocol):
            for name in RESPONDENT_LIMITS:
                self.fields[name].widget = forms.HiddenInput()


class ScheduleForm(forms.Form):
    weekly = forms.BooleanField(label="Make a report every week", required=False)
    weekday = forms.ChoiceField(choices=[(day, day.title()) for day in get_args(Weekday)])
    daily = forms.BooleanField(
        label="Make a report every day", required=False, help_text="Useful while new interviewers learn."
    )
    hour = forms.IntegerField(min_value=0, max_value=23, help_text="In the study's time zone.")


class CleaningForm(forms.Form):
    rules = forms.MultipleChoiceField(
        label="Also leave out",
        choices=list(RULE_NAMES.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    include_pilot = forms.BooleanField(
        label="Count the pilot's interviews with those of fieldwork",
        required=False,
        help_text="One whose tasks or design differ from the study's is held apart until you count it.",
    )


def _months_field(label: str, help_text: str = "") -> forms.Field:
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=0, max_value=MOST_MONTHS, required=False
    )


class RetentionForm(forms.Form):
    call_backs_months = _months_field("Months to keep the call-backs")
    sample_list_months = _months_field(
        "Months to keep the sample list", "It goes with the codes at the latest."
    )
    codes_months = _months_field(
        "Months to keep respondents' codes", "Once they are erased, nobody can withdraw."
    )
    study_months = _months_field("Months to keep the whole study", "Ten years are 120 months.")


def _fact_field(name: str, help_text: str) -> forms.Field:
    return forms.CharField(
        label=ETHICS_FACTS[name], help_text=help_text, max_length=LONGEST_FACT, required=False
    )


class EthicsForm(forms.Form):
    institution = _fact_field("institution", "The controller of the data.")
    contact = _fact_field(
        "contact", "Respondents get this. Add your data-protection officer, if you have one."
    )
    approval = _fact_field("approval", "The committee and its reference, or that it has been applied for.")
    legal_basis = _fact_field("legal_basis", "On which health data is processed, such as explicit consent.")
    hosting = _fact_field("hosting", "The organisation and the country. Ask your administrator.")
    sharing = _fact_field(
        "sharing",
        "Outside the team, and in what form; or nobody. If anyone does, add that to the information sheet.",
    )


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    form: type[forms.Form]
    is_list: bool = False
    back_to: str = "protocol"  # the route of the page that it is reached from

    def bound(self, current: Any, posted: QueryDict) -> Any:
        if not self.is_list:
            return merged_form(lambda given: self.form(given, initial=current), posted)
        rows: Any = forms.formset_factory(self.form, extra=1, can_delete=True, can_delete_extra=False)
        return rows(posted) if posted else rows(initial=current)

    def content(self, form: Any) -> Any:
        if not self.is_list:
            return form.cleaned_data
        return filled_rows(form)


SECTIONS = {
    "interview": Section("Interview", "Which tasks are asked, and how.", ProcedureForm),
    "arms": Section(
        "Arms",
        "An arm is a group of respondents, chosen by chance, who get their own form of the interview.",
        ArmForm,
        is_list=True,
    ),
    "design": Section("Designs", "The blocks of states and of pairs.", DesignForm),
    "questions": Section(
        "Own questions",
        "Asked at the end, or first if they screen for a quota.",
        QuestionForm,
        is_list=True,
    ),
    "quotas": Section("Quotas", "Targets for groups of respondents.", QuotaForm, is_list=True),
    "qc": Section("QC thresholds", "When an interview is flagged and a batch fails.", ThresholdsForm),
    "reports": Section("Scheduled reports", "When the QC report is made.", ScheduleForm),
    "cleaning": Section("Cleaning", "The optional rules that cleaned data follows.", CleaningForm),
    "retention": Section(
        "Retention",
        "How long data is kept after the study is closed. An empty box sets no period. No part is kept "
        "for longer than the whole study.",
        RetentionForm,
        back_to="ethics",
    ),
    "ethics": Section(
        "Ethics", "What the ethics pack says of who is responsible.", EthicsForm, back_to="ethics"
    ),
}

"""The form for how the interview runs, and the choices that it shares with an arm's."""

from typing import Any, get_args

from django import forms

from fieldwork.protocol.schema import MOST_DOMINANCE_CHECKS, CttoYears, Procedure


class WordsField(forms.CharField):
    """A list, typed with spaces or commas between its items."""

    def prepare_value(self, value: object) -> object:
        return " ".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        return super().clean(value).replace(",", " ").split()


def moves_field(label: str, **options: Any) -> forms.Field:
    def enough(moves: int) -> None:
        if moves in (1, 2):
            raise forms.ValidationError("Use 3 or more, or 0.")

    return forms.IntegerField(label=label, min_value=0, max_value=15, validators=[enough], **options)


def checks_field(help_text: str = "") -> forms.Field:
    return forms.IntegerField(
        label="Dominance checks",
        min_value=0,
        max_value=MOST_DOMINANCE_CHECKS,
        required=False,
        help_text=help_text,
    )


VERSIONS = [
    ("2.1", "2.1: adds a second example"),
    ("2.0", "2.0: adds feedback"),
    ("1.1", "1.1: adds practice and confirmation"),
    ("1.0", "1.0: one example, then the tasks"),
]
TASKS = [("both", "cTTO and choices"), ("ctto", "cTTO only"), ("dce", "Choices only")]
METHODS = [("composite", "Composite"), ("lead_time", "Lead-time, 10 + 5 years")]
ORDERS = [("ctto_first", "cTTO, then choices"), ("dce_first", "Choices, then cTTO")]
YEARS = [(years, f"{years} years") for years in get_args(CttoYears)]
RANKINGS = [("none", "No ranking"), ("rank", "Rank first"), ("sort", "Rank, then value in that order")]
BOLD = [("none", "Nothing"), ("differences", "The levels that differ"), ("marked", "The marked words")]


class ProcedureForm(forms.Form):
    version = forms.ChoiceField(label="Protocol version", choices=VERSIONS)
    tasks = forms.ChoiceField(choices=TASKS)
    order = forms.TypedChoiceField(
        label="Order of the tasks", choices=ORDERS, required=False, empty_value="ctto_first"
    )
    tto = forms.ChoiceField(label="Time trade-off", choices=METHODS)
    ctto_years = forms.TypedChoiceField(
        label="Years in the state",
        choices=YEARS,
        coerce=int,
        required=False,
        help_text="For the composite task. The lead time and the steps grow with them.",
    )
    ranking = forms.ChoiceField(choices=RANKINGS)
    practice_states = WordsField(
        required=False, help_text="Each as its levels in order, with spaces between the states."
    )
    dce_dead = forms.BooleanField(
        label="After each choice, ask whether the states are worse than dead", required=False
    )
    dce_grey_equal = forms.BooleanField(
        label="In a choice, grey the rows that are the same in both states", required=False
    )
    dce_bold = forms.TypedChoiceField(
        label="In a choice, show in bold",
        choices=BOLD,
        required=False,
        empty_value="none",
        help_text="Grey and bold change what people choose. Words are marked under each language.",
    )
    interval_moves = moves_field(
        "End a task with an interval after this many moves", help_text="0 for never."
    )
    interval_circling = forms.BooleanField(
        label="End a task with an interval once the offers circle within a year", required=False
    )
    dominance_checks = checks_field("Added choices in which one state is plainly the better. 0 for none.")
    self_completed = forms.BooleanField(
        label="Respondents answer online by themselves",
        required=False,
        help_text="With no interviewer, so only choices can be asked. For a part of the sample, use an arm.",
    )

    def clean_dominance_checks(self) -> int:
        return self.cleaned_data["dominance_checks"] or 0

    def clean_ctto_years(self) -> int:
        """A page that was opened under an earlier release sends none."""
        return self.cleaned_data["ctto_years"] or Procedure().ctto_years

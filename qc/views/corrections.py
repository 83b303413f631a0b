"""An interview's details: how they were corrected, and the manager's form for doing so once it is over."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fieldwork.actions.corrections import BY_A_MANAGER, correct_details, details_of
from fieldwork.models import Interview, Study
from fieldwork.protocol.details import DETAILS, LONGEST_RESPONDENT_CODE, MODE_NAMES
from fieldwork.protocol.events import Event
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.forms import problems_shown, require_valid
from groundwork.merging_forms import merged_form
from qc.clicks import screen_name

TRAINING_NAMES = {"0": "Real interview", "1": "Training"}
_NAMES_OF_VALUES = {"interview_mode": MODE_NAMES, "training": TRAINING_NAMES}


class Correction(NamedTuple):
    detail: str
    before: str
    after: str
    screen: str  # empty if a manager made it


def corrections_in(interview: Interview, events: Sequence[Event]) -> list[Correction]:
    """Each correction in the log, with the value that it replaced."""
    latest = {}  # each detail's value so far
    if interview.plan:  # the draw sets the training mark, and no event does
        latest["training"] = str(int(interview.drawn_for_training))
    found = []
    for event in events:
        detail = event.control
        if detail not in DETAILS:
            continue
        if event.kind == "answer" and event.task == "welcome":  # the first screen sets the other details
            latest[detail] = event.value
        elif event.kind == "correct":
            before = _in_words(detail, latest.get(detail, ""))
            after = _in_words(detail, event.value)
            screen = "" if event.input == BY_A_MANAGER else screen_name(interview.plan, event.task)
            found.append(Correction(DETAILS[detail], before, after, screen))
            latest[detail] = event.value
    return found


def _in_words(detail: str, value: str) -> str:
    return _NAMES_OF_VALUES.get(detail, {}).get(value, value)


class _DetailsForm(forms.Form):
    respondent = forms.CharField(label=DETAILS["respondent"], max_length=LONGEST_RESPONDENT_CODE)
    language = forms.ChoiceField()
    interview_mode = forms.ChoiceField(label=DETAILS["interview_mode"], required=False)
    training = forms.ChoiceField(label="Counts as", choices=list(TRAINING_NAMES.items()))

    def __init__(self, posted: QueryDict | None, interview: Interview) -> None:
        super().__init__(posted, initial=details_of(interview))
        assert interview.drawn_from  # the version of the protocol; only an imported interview has none
        languages = interview.drawn_from.protocol.languages
        fields: dict[str, Any] = self.fields  # the type checker does not know that these have choices
        fields["language"].choices = [(code, language.name) for code, language in languages.items()]
        fields["respondent"].required = bool(interview.respondent)  # the study may have erased its codes
        unknown = [] if interview.interview_mode else [("", "Not recorded")]
        fields["interview_mode"].choices = [*unknown, *MODE_NAMES.items()]


def details_form(interview: Interview, posted: QueryDict) -> forms.Form:
    """It keeps any change that was made elsewhere since the page was shown."""
    return merged_form(lambda given: _DetailsForm(given, interview), posted)


@study_view(MANAGERS)
@require_POST
def correct(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    found = get_object_or_404(study.interviews.exclude(drawn_from=None), id=interview_id)
    form = details_form(found, request.POST)
    with problems_shown(request):
        require_valid(form)
        # A mode that was never recorded may stay so.
        given = {name: value for name, value in form.cleaned_data.items() if value}
        correct_details(interview=found, details=given, by=request.user)
        messages.success(request, "The correction is recorded.")
    return redirect("interview", study.slug, found.id)

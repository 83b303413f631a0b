"""Where a study stands in its life, and the steps that lead on from there."""

from typing import NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fieldwork.actions.phases import set_phase
from fieldwork.models import Role, Study, User
from fieldwork.protocol.phases import StudyPhase, last_working_phase
from fieldwork.queries.devices import devices_with_work
from fieldwork.web.views.access import READERS, SignedInRequest, only_for, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_confirmation

MEANINGS = {
    StudyPhase.SET_UP: "Everything can be edited. Interviewers can do training interviews only.",
    StudyPhase.PILOT: "Real people are interviewed, and the design can still change. Their interviews keep the "
    "protocol that they were done with, and stay out of the cleaned data.",
    StudyPhase.FIELDWORK: "Interviews count. The instrument, interview, arms and designs are fixed as soon as a "
    "device takes stock.",
    StudyPhase.PAUSED: "No interview can be started on a device that has been online since. Devices keep their "
    "stock, and what was done offline is still taken in.",
    StudyPhase.CLOSED: "Interviewing is over, and the periods for keeping data have begun. What was done offline "
    "is still taken in. Cleaning and analysis go on.",
    StudyPhase.ARCHIVED: "The study can be read and exported, respondents can withdraw, and its data can be "
    "erased or deleted. Nothing else changes, and only an administrator can take it back.",
}
BUTTONS = {
    StudyPhase.SET_UP: "Go back to set-up",
    StudyPhase.PILOT: "Start the pilot",
    StudyPhase.FIELDWORK: "Start fieldwork",
    StudyPhase.PAUSED: "Pause",
    StudyPhase.CLOSED: "Close the study",
    StudyPhase.ARCHIVED: "Archive the study",
}


class NextStep(NamedTuple):
    phase: StudyPhase
    button: str

    @property
    def meaning(self) -> str:
        return MEANINGS[self.phase]

    @property
    def is_final(self) -> bool:
        return self.phase == StudyPhase.ARCHIVED


def _step_to(phase: StudyPhase) -> NextStep:
    return NextStep(phase, BUTTONS[phase])


def next_steps(study: Study, user: User) -> list[NextStep]:
    """The usual ones. The command can make any change."""
    match study.phase:
        case StudyPhase.SET_UP:
            return [_step_to(StudyPhase.PILOT), _step_to(StudyPhase.FIELDWORK)]
        case StudyPhase.PILOT:
            return [_step_to(StudyPhase.FIELDWORK), _step_to(StudyPhase.PAUSED), _step_to(StudyPhase.SET_UP)]
        case StudyPhase.FIELDWORK:
            steps = [_step_to(StudyPhase.PAUSED), _step_to(StudyPhase.CLOSED)]
            if not study.interviews.started().of_fieldwork().exists():
                steps.append(NextStep(StudyPhase.PILOT, "Go back to a pilot"))
            return steps
        case StudyPhase.PAUSED:
            return [NextStep(last_working_phase(study.history), "Resume"), _step_to(StudyPhase.CLOSED)]
        case StudyPhase.CLOSED if study.erased:
            return [_step_to(StudyPhase.ARCHIVED)]
        case StudyPhase.CLOSED:
            return [_step_to(StudyPhase.ARCHIVED), NextStep(last_working_phase(study.history), "Reopen")]
        case StudyPhase.ARCHIVED if user.is_superuser:
            return [NextStep(StudyPhase.CLOSED, "Take it out of the archive")]
    return []


def _take_step(request: SignedInRequest, study: Study) -> None:
    steps = {step.phase.value: step for step in next_steps(study, request.user)}
    step = steps.get(request.POST.get("phase", ""))
    if not step or request.POST.get("from") != study.phase:
        raise InputError("Nothing was changed, as the study has moved on since that page was opened.")
    if step.is_final:
        require_confirmation(request)
    set_phase(study=study, phase=step.phase, by=request.user)
    messages.success(request, f"The phase is now: {step.phase.label.lower()}.")


@study_view(READERS, works_in_an_archive=True)
def phase(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        only_for(request, Role.MANAGER)
        with problems_shown(request):
            _take_step(request, study)
        return redirect("phase", study.slug)
    context = {
        "phases": list(StudyPhase),
        "meaning": MEANINGS[study.phase],
        "steps": next_steps(study, request.user),
        "devices": devices_with_work(study),
    }
    return render(request, "fieldwork/phase.html", context)

"""One interview: its page, its replay, and what a manager can decide about it."""

from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.corrections import can_be_corrected
from fieldwork.actions.withdrawal import keep_as_another_persons, withdraw_person
from fieldwork.models import ChoiceResponse, Interview, Study, TradeOffResponse
from fieldwork.models.interviews import OVER
from fieldwork.protocol.activity import LATE_AFTER_HOURS, breaks_in, hours_to_arrive
from fieldwork.protocol.attention import DOMINANCE, chose_the_dominated
from fieldwork.protocol.details import MODE_NAMES
from fieldwork.protocol.events import as_sent
from fieldwork.protocol.panels import OUTCOMES
from fieldwork.protocol.script import script_for
from fieldwork.queries.belonging import answers_fit, held_apart, is_frozen, is_self_completed, why_held_apart
from fieldwork.queries.event_log import practice_for, stored_events
from fieldwork.queries.same_person import with_a_withdrawn_code, with_the_same_code
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_typed
from groundwork.phrases import counted
from groundwork.release import VERSION
from qc.actions import admit_interview, decide_on_interview
from qc.background import answers_in_words
from qc.call_backs import not_listed
from qc.clicks import PathChart, clicks_in_words, path_chart, screen_name
from qc.erasing import erase_older_reports, in_older_reports
from qc.training.feedback import feedback_on
from qc.views.corrections import corrections_in, details_form
from qc.views.interview_list import flags_of
from qc.views.versions import comparison


def _why_apart(study: Study, interview: Interview) -> dict[str, object] | None:
    if not interview.drawn_from or not held_apart(study).filter(id=interview.id).exists():
        return None
    then = interview.drawn_from.protocol
    now = study.protocol
    return {"why": why_held_apart(then, now), "fits": answers_fit(then, now), "is_frozen": is_frozen(study)}


def _tasks(study: Study, interview: Interview) -> list[tuple[TradeOffResponse, int, PathChart | None]]:
    """Each trade-off, with its number among the examples, the practice or the main tasks, and its chart."""
    protocol = interview.drawn_from.protocol if interview.drawn_from else study.protocol
    rows = []
    for _, of_one_role in groupby(interview.ctto.order_by("id"), key=lambda task: task.role):
        for number, task in enumerate(of_one_role, 1):
            rows.append((task, number, path_chart(task.path, protocol.lowest_value)))
    return rows


def _choices(interview: Interview) -> list[tuple[ChoiceResponse, bool]]:
    """Each with whether it is a dominance check that was answered wrongly."""
    rows = []
    for row in interview.dce.order_by("id"):
        rows.append((row, row.role == DOMINANCE and chose_the_dominated(row.left, row.right, row.choice)))
    return rows


@study_view(READERS)
def interview_page(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    interview = get_object_or_404(study.interviews, id=interview_id)
    events = stored_events(interview.id)
    context: dict[str, object] = {
        "interview": interview,
        "flags": flags_of(study, study.interviews.filter(id=interview.id)).get(interview.code),
        "tasks": _tasks(study, interview),
        "choices": _choices(interview),
        "is_self_completed": is_self_completed(interview),
        "outcome": OUTCOMES.get(interview.online_outcome, interview.online_outcome),
        "ranking": interview.ranking.order_by("id"),
        "exclusions": interview.exclusions.filter(lifted_at=None),
        "apart": _why_apart(study, interview),
        "decisions": interview.decisions.select_related("by"),
        "versions": comparison(interview),
        "mode": MODE_NAMES.get(interview.interview_mode, interview.interview_mode),
        "corrections": corrections_in(interview, events),
        "details_form": details_form(interview, QueryDict()) if can_be_corrected(interview) else None,
        "may_call_back": not_listed(study).filter(id=interview.id).exists(),
        "has_events": bool(events),
        "breaks": [(pause, screen_name(interview.plan, pause.task)) for pause in breaks_in(events)],
        "answers": answers_in_words(interview, study.protocol),
        "sync_hours": hours_to_arrive(interview.activity, interview.received_at),
        "late_after": LATE_AFTER_HOURS,
        "same_code": with_the_same_code(interview).defer("plan"),
        "has_withdrawn_code": with_a_withdrawn_code(study).filter(id=interview.id).exists(),
    }
    if interview.training and interview.status in OVER and not context["is_self_completed"]:
        context["feedback"] = feedback_on(interview)
    if interview.status == "withdrawn":
        context |= {"is_erasing": study.erasures.exists(), "in_older_reports": in_older_reports(interview)}
    return render(request, "qc/interview.html", context)


@study_view(READERS)
def replay(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    """An imported interview has no plan, so its clicks are listed without the screens."""
    interview = get_object_or_404(study.interviews, id=interview_id)
    events = stored_events(interview.id)
    clicks = clicks_in_words(events)
    context: dict[str, object] = {"interview": interview, "clicks": clicks}
    if interview.drawn_from and interview.plan and events and "list" not in request.GET:
        context["replay"] = {
            "interview": {
                "plan": interview.plan,
                "script": script_for(interview.drawn_from.protocol, interview.arm),
                "training": interview.drawn_for_training,
                "practice": practice_for(interview),
            },
            "events": [as_sent(event) for event in events],
            "clicks": [click._asdict() for click in clicks],
        }
        context["release_now"] = VERSION
        return render(request, "qc/replay.html", context)
    return render(request, "qc/clicks.html", context)


@study_view(MANAGERS, works_in_an_archive=True)
@require_POST
def decide(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    interview = get_object_or_404(study.interviews.started(), id=interview_id)
    with problems_shown(request):
        _carry_out(request, interview)
    return redirect("interview", study.slug, interview.id)


def _withdraw(request: SignedInRequest, interview: Interview) -> None:
    require_typed(request, "erase", "Nothing was erased. Type the word erase to confirm.")
    is_the_same_person = {}
    for other in with_the_same_code(interview).values_list("id", flat=True):
        answer = request.POST.get(f"whose_{other}")
        if answer in ("same", "another"):
            is_the_same_person[other] = answer == "same"
    erased = withdraw_person(interview=interview, is_the_same_person=is_the_same_person, by=request.user)
    where = f", in {counted(erased, 'interview')}" if erased > 1 else ""
    messages.success(request, f"The respondent's answers have been erased{where}.")


def _carry_out(request: SignedInRequest, interview: Interview) -> None:
    action = request.POST.get("action")
    reason = request.POST.get("reason", "")
    if action == "withdraw":
        _withdraw(request, interview)
    elif interview.status == "withdrawn":
        if action != "erase_reports":
            raise InputError("This respondent has withdrawn, so nothing is left to decide.")
        erase_older_reports(withdrawn=interview, by=request.user)
    elif action == "another_person":
        keep_as_another_persons(interview=interview, by=request.user)
        messages.success(request, "The interview is kept. If its code was mistyped, correct it.")
    elif action == "admit":
        admit_interview(interview=interview, reason=reason, by=request.user)
        messages.success(request, "The interview is no longer held apart.")
    elif action == "exclude":
        decide_on_interview(interview=interview, exclude=True, reason=reason, by=request.user)
        messages.success(request, "The interview is excluded from cleaned data.")
    else:
        decide_on_interview(interview=interview, exclude=False, reason=reason, by=request.user)
        messages.success(request, "The interview is restored.")

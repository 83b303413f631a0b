"""The list of interviews, one interview, and its replay."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, F, Q, QuerySet
from django.db.models.functions import Lower
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.corrections import can_be_corrected
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Interview, Study
from fieldwork.protocol.activity import LATE_AFTER_HOURS, breaks_in, hours_to_arrive
from fieldwork.protocol.details import MODE_NAMES
from fieldwork.protocol.events import as_sent
from fieldwork.protocol.script import script_for
from fieldwork.queries.belonging import answers_fit, held_apart, is_frozen, why_held_apart
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown
from qc.actions import admit_interview, decide_on_interview
from qc.background import answers_in_words
from qc.call_backs import callable_interviews
from qc.clicks import clicks_in_words, path_chart, screen_name
from qc.erasing import erase_older_reports, in_older_reports
from qc.figures.interviews import flag_interviews
from qc.figures.review import NO_INTERVIEWER
from qc.indicators import FLAGS
from qc.loading import interviews_by
from qc.views.corrections import corrections_in, details_form
from qc.views.scope import ScopeForm
from qc.views.versions import comparison

PER_PAGE = 50
KINDS = [
    ("", "All"),
    ("flagged", "Flagged"),
    ("excluded", "Excluded"),
    ("held_apart", "Held apart"),
    ("unfinished", "Not complete"),
    ("training", "Training"),
    ("marked", "With the training mark changed"),
    ("late", "Synced late"),
    ("unsettled", "With versions to compare"),
    ("set_aside", "With events set aside"),
    ("repeated", "With a code used twice"),
]


class ListForm(ScopeForm):
    search = forms.CharField(label="Respondent or id", required=False, max_length=100)
    show = forms.ChoiceField(choices=KINDS, required=False)

    def __init__(self, given: Any, study: Study) -> None:
        super().__init__(given, study)
        names = set(study.interviews.started().values_list("interviewer", flat=True).distinct())
        choices = [
            ("", "All"),
            *((name, name) for name in sorted({name or NO_INTERVIEWER for name in names})),
        ]
        self.fields["name"] = forms.ChoiceField(label="Interviewer", choices=choices, required=False)


def _flags_of(study: Study, interviews: QuerySet[Interview]) -> dict[str, dict[str, Any]]:
    """Training interviews are assessed here too, though they stay out of the cycle."""
    rows = flag_interviews(load_dataset(study, interviews.filter(status="complete"))).to_dict("records")
    return {
        row["interview"]: row | {"rules": [(flag.title, row[flag.column]) for flag in FLAGS]} for row in rows
    }


def _filtered(study: Study, wanted: dict[str, Any]) -> QuerySet[Interview]:
    found = (interviews_by(study, wanted["name"]) if "name" in wanted else study.interviews.all()).started()
    lookups = {
        "since": "started_utc__date__gte",
        "until": "started_utc__date__lte",
        "arm": "arm",
        "training": "training",
    }
    found = found.filter(**{lookup: wanted[name] for name, lookup in lookups.items() if name in wanted})
    if text := wanted.get("search"):
        found = found.filter(Q(respondent__icontains=text) | Q(code__istartswith=text))
    real = study.interviews.filter(training=False).exclude(respondent="").annotate(key=Lower("respondent"))
    twice = real.values("key").annotate(times=Count("id")).filter(times__gt=1).values("key")
    conditions = {
        "excluded": Q(id__in=study.interviews.excluded()),
        "held_apart": Q(id__in=held_apart(study)),
        "unfinished": ~Q(status="complete"),
        "training": Q(training=True),
        "marked": Q(id__in=study.interviews.with_changed_training_mark()),
        "unsettled": Q(id__in=study.interviews.awaiting_review()),
        "set_aside": Q(set_aside__isnull=False),
        "repeated": Q(id__in=real.filter(key__in=twice).values("id")),
    }
    if wanted.get("show") == "flagged":
        found = found.filter(
            code__in=[code for code, row in _flags_of(study, found).items() if row["flagged"] == 1]
        )
    elif wanted.get("show") == "late":
        arrivals = found.values_list("id", "activity", "received_at")
        late = [key for key, activity, at in arrivals if hours_to_arrive(activity, at) > LATE_AFTER_HOURS]
        found = found.filter(id__in=late)
    elif "show" in wanted:
        # Stock whose very first event was set aside has not started, but must be seen.
        among = study.interviews.all() if wanted in ({"show": "set_aside"}, {"show": "unsettled"}) else found
        found = among.filter(id__in=study.interviews.filter(conditions[wanted["show"]]).values("id"))
    return found.defer("plan").order_by(F("started_utc").desc(nulls_last=True), "id")


def listed_rows(study: Study, listed: Sequence[Interview]) -> list[tuple[Interview, Any, str]]:
    """Each with its flags, and what keeps it out of cleaned data."""
    shown = study.interviews.filter(id__in=[interview.id for interview in listed])
    flags = _flags_of(study, shown)
    out = dict.fromkeys(shown.excluded().values_list("id", flat=True), "Excluded")
    out |= dict.fromkeys(held_apart(study).values_list("id", flat=True), "Held apart")
    return [(interview, flags.get(interview.code), out.get(interview.id, "")) for interview in listed]


@study_view(READERS)
def interviews(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ListForm(request.GET, study)
    page = Paginator(_filtered(study, form.chosen()), PER_PAGE).get_page(request.GET.get("page"))
    return render(
        request, "qc/interviews.html", {"form": form, "page": page, "rows": listed_rows(study, page)}
    )


def _why_apart(study: Study, interview: Interview) -> dict[str, Any] | None:
    if not (interview.drawn_from and held_apart(study).filter(id=interview.id).exists()):
        return None
    then, now = interview.drawn_from.protocol, study.protocol
    return {"why": why_held_apart(then, now), "fits": answers_fit(then, now), "is_frozen": is_frozen(study)}


@study_view(READERS)
def interview(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    found = get_object_or_404(study.interviews, id=interview_id)
    lowest, events = (found.drawn_from or study).protocol.lowest_value, stored_events(found.id)
    context: dict[str, Any] = {
        "interview": found,
        "flags": _flags_of(study, study.interviews.filter(id=found.id)).get(found.code),
        "tasks": [
            (task, number, path_chart(task.path, lowest))
            for _, alike in groupby(found.ctto.order_by("id"), key=lambda task: task.role)
            for number, task in enumerate(alike, 1)
        ],
        "choices": found.dce.order_by("id"),
        "ranking": found.ranking.order_by("id"),
        "exclusions": found.exclusions.filter(lifted_at=None),
        "apart": _why_apart(study, found),
        "decisions": found.decisions.select_related("by"),
        "versions": comparison(found),
        "mode": MODE_NAMES.get(found.interview_mode, found.interview_mode),
        "corrections": corrections_in(found, events),
        "details_form": details_form(found, QueryDict()) if can_be_corrected(found) else None,
        "may_call_back": callable_interviews(study).filter(id=found.id, call_back=None).exists(),
        "has_events": bool(events),
        "breaks": [(one, screen_name(found.plan, one.task)) for one in breaks_in(events)],
        "answers": answers_in_words(found, study.protocol),
        "sync_hours": hours_to_arrive(found.activity, found.received_at),
        "late_after": LATE_AFTER_HOURS,
    }
    if found.status == "withdrawn":
        context |= {"is_erasing": study.erasures.exists(), "in_older_reports": in_older_reports(found)}
    return render(request, "qc/interview.html", context)


@study_view(READERS)
def replay(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    """An imported interview has no plan, so its clicks are listed without the screens."""
    found = get_object_or_404(study.interviews, id=interview_id)
    events = stored_events(found.id)
    clicks = clicks_in_words(events)
    context: dict[str, Any] = {"interview": found, "clicks": clicks}
    if found.drawn_from and found.plan and events and "list" not in request.GET:
        context["replay"] = {
            "interview": {
                "plan": found.plan,
                "script": script_for(found.drawn_from.protocol, found.arm),
                "training": found.drawn_for_training,
            },
            "events": [as_sent(event) for event in events],
            "clicks": [click._asdict() for click in clicks],
        }
        return render(request, "qc/replay.html", context)
    return render(request, "qc/clicks.html", context)


@study_view(MANAGERS)
@require_POST
def decide(request: SignedInRequest, study: Study, interview_id: int) -> HttpResponse:
    found = get_object_or_404(study.interviews.started(), id=interview_id)
    with problems_shown(request):
        if request.POST.get("action") == "withdraw":
            if request.POST.get("confirmation", "").strip().lower() != "erase":
                raise InputError("Nothing was erased. Type the word erase to confirm.")
            withdraw(interview=found, by=request.user)
            messages.success(request, "The respondent's answers have been erased.")
        elif found.status == "withdrawn":
            if request.POST.get("action") != "erase_reports":
                raise InputError("This respondent has withdrawn, so nothing is left to decide.")
            erase_older_reports(withdrawn=found, by=request.user)
        elif request.POST.get("action") == "admit":
            admit_interview(interview=found, reason=request.POST.get("reason", ""), by=request.user)
            messages.success(request, "The interview is no longer held apart.")
        else:
            exclude = request.POST.get("action") == "exclude"
            decide_on_interview(
                interview=found, exclude=exclude, reason=request.POST.get("reason", ""), by=request.user
            )
            messages.success(
                request,
                "The interview is excluded from cleaned data." if exclude else "The interview is restored.",
            )
    return redirect("interview", study.slug, found.id)

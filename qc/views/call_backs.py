"""The list of respondents to ring."""

from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fieldwork.models import Study
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from groundwork.forms import problems_shown, require_valid, ticked_ids
from groundwork.phrases import counted
from qc.call_backs import USUAL_PERCENT, add_call_backs, call_backs_of, draw_call_backs, record_call_back
from qc.figures.call_backs import CALL_OUTCOMES, WAITING
from qc.figures.calls import MATTERS
from qc.loading import interviews_by, load_checks
from qc.report.sections.sample import call_backs_table

PER_PAGE = 40
AGREES = {"yes": True, "no": False}  # anything else means that it was not asked


class _Tab(NamedTuple):
    label: str
    condition: Q


TABS = {
    "waiting": _Tab("To call", Q(outcome__in=WAITING)),
    "failed": _Tab("Failed", Q(outcome="denied") | Q(age_agrees=False) | Q(sex_agrees=False)),
    "all": _Tab("All", Q()),
}


class DrawForm(forms.Form):
    percent = forms.IntegerField(
        label="Percent for each interviewer", min_value=1, max_value=100, initial=USUAL_PERCENT
    )


@study_view(READERS)
def call_backs(request: SignedInRequest, study: Study) -> HttpResponse:
    show = request.GET.get("show", "")
    if show not in TABS:
        show = "waiting"
    listed = call_backs_of(study).filter(TABS[show].condition)
    if show != "all":
        listed = listed.needed()
    name = request.GET.get("name", "").replace("\0", "")
    if name:
        listed = listed.filter(interview__in=interviews_by(study, name))
    listed = (
        listed.select_related("interview", "by")
        .defer("interview__plan")
        .order_by("interview__started_utc", "id")
    )
    context = {
        "page": Paginator(listed, PER_PAGE).get_page(request.GET.get("page")),
        "show": show,
        "not_needed": set(call_backs_of(study).no_longer_needed().values_list("id", flat=True)),
        "shown": [(key, tab.label) for key, tab in TABS.items()],
        "name": name,
        "form": DrawForm(),
        "outcomes": CALL_OUTCOMES.items(),
        "counts": call_backs_table(load_checks(study)),
    }
    return render(request, "qc/call_backs.html", context)


@study_view(MANAGERS)
@require_POST
def add(request: SignedInRequest, study: Study) -> HttpResponse:
    """At random, or the interviews that are ticked."""
    with problems_shown(request):
        if "percent" in request.POST:
            form = DrawForm(request.POST)
            require_valid(form)
            count = draw_call_backs(study=study, by=request.user, **form.cleaned_data)
        else:
            why = MATTERS.get(request.POST.get("alert", ""), "Added by a manager")
            count = add_call_backs(
                study=study, interviews=ticked_ids(request, "interview"), why=why, by=request.user
            )
        if count:
            messages.success(request, f"Added {counted(count, 'respondent')} to call.")
        else:
            messages.success(request, "Nobody more is needed.")
    return redirect("call_backs", study.slug)


@study_view(MANAGERS)
@require_POST
def record(request: SignedInRequest, study: Study, call_back_id: int) -> HttpResponse:
    call_back = get_object_or_404(call_backs_of(study), id=call_back_id)
    with problems_shown(request):
        record_call_back(
            call_back=call_back,
            outcome=request.POST.get("outcome", ""),
            age_agrees=AGREES.get(request.POST.get("age_agrees", "")),
            sex_agrees=AGREES.get(request.POST.get("sex_agrees", "")),
            seen=request.POST.get("seen"),
            by=request.user,
        )
        messages.success(request, "The call is recorded.")
    return redirect(reverse("call_backs", args=[study.slug], query=request.GET))

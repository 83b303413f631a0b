"""The list of respondents to ring."""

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
from groundwork.forms import problems_shown, require_valid
from groundwork.phrases import counted
from qc.call_backs import USUAL_PERCENT, add_call_backs, call_backs_of, draw_call_backs, record_call_back
from qc.figures.call_backs import CALL_OUTCOMES, WAITING
from qc.figures.calls import MATTERS
from qc.loading import interviews_by, load_checks
from qc.report.sections.sample import call_backs_table

PER_PAGE = 40
SHOWN = {
    "waiting": ("To call", Q(outcome__in=WAITING)),
    "failed": ("Failed", Q(outcome="denied") | Q(age_agrees=False) | Q(sex_agrees=False)),
    "all": ("All", Q()),
}


class DrawForm(forms.Form):
    percent = forms.IntegerField(
        label="Percent for each interviewer", min_value=1, max_value=100, initial=USUAL_PERCENT
    )


@study_view(READERS)
def call_backs(request: SignedInRequest, study: Study) -> HttpResponse:
    show = request.GET["show"] if request.GET.get("show") in SHOWN else "waiting"
    found = (
        call_backs_of(study).filter(SHOWN[show][1]).select_related("interview", "by").defer("interview__plan")
    )
    if name := request.GET.get("name", "").replace("\0", ""):
        found = found.filter(interview__in=interviews_by(study, name))
    context = {
        "page": Paginator(found.order_by("interview__started_utc", "id"), PER_PAGE).get_page(
            request.GET.get("page")
        ),
        "show": show,
        "shown": [(key, label) for key, (label, _) in SHOWN.items()],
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
            require_valid(form := DrawForm(request.POST))
            count = draw_call_backs(study=study, by=request.user, **form.cleaned_data)
        else:
            ticked = [
                int(key) for key in request.POST.getlist("interview") if key.isdecimal() and len(key) < 16
            ]
            why = MATTERS.get(request.POST.get("alert", ""), "Added by a manager")
            count = add_call_backs(study=study, interviews=ticked[:900], why=why, by=request.user)
        messages.success(
            request, f"Added {counted(count, 'respondent')} to call." if count else "Nobody more is needed."
        )
    return redirect("call_backs", study.slug)


@study_view(MANAGERS)
@require_POST
def record(request: SignedInRequest, study: Study, call_back_id: int) -> HttpResponse:
    found = get_object_or_404(call_backs_of(study), id=call_back_id)
    agrees = {
        name: {"yes": True, "no": False}.get(request.POST.get(name, ""))
        for name in ("age_agrees", "sex_agrees")
    }
    with problems_shown(request):
        seen = request.POST.get("seen")
        record_call_back(
            call_back=found, outcome=request.POST.get("outcome", ""), seen=seen, by=request.user, **agrees
        )
        messages.success(request, "The call is recorded.")
    return redirect(reverse("call_backs", args=[study.slug], query=request.GET))

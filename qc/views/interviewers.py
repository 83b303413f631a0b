from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fieldwork.models import Study
from fieldwork.views.access import MANAGERS, STAFF, SignedInRequest, study_view
from groundwork.documents.pages import render_with_charts
from groundwork.errors import InputError
from groundwork.forms import problems_shown
from qc.actions import decide_on_interviewer, fingerprint, reverse_decision
from qc.figures.calls import open_steps, step_in_words
from qc.figures.cycle import Step
from qc.figures.review import Scope
from qc.loading import load_review
from qc.report.charts import interviewer_charts
from qc.report.feedback import beside_the_team
from qc.views.scope import ScopeForm


def _page_of(study: Study, name: str) -> HttpResponse:
    # The name is a query parameter, since an imported one may hold any character.
    return redirect(reverse("interviewer", args=[study.slug], query={"name": name}))


@study_view(STAFF)
def interviewer(request: SignedInRequest, study: Study) -> HttpResponse:
    name, form = request.GET.get("name", ""), ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    if name not in review.cycles:
        raise Http404
    cycle, decided = review.cycles[name], review.decided.steps.get(name, set())
    prints = {batch.number: fingerprint(batch) for batch in cycle.batches if batch.is_full}
    recommended = open_steps(review, name)
    latest = max(prints, default=0)
    possible = [
        Step("retrain", latest),
        *(Step("drop_batch", number) for number in prints),
        Step("remove", latest),
    ]

    def options(steps: list[Step]) -> list[tuple[str, str]]:
        return [
            (f"{step.kind} {prints.get(step.batch, '')}", step_in_words(step).capitalize()) for step in steps
        ]

    context = {
        "name": name,
        "form": form,
        "cycle": cycle,
        "is_removed": review.is_removed(name),
        "batches": [(batch, Step("drop_batch", batch.number) in decided) for batch in cycle.batches],
        "alerts": review.alerts.get(name, []),
        "recommended": options(recommended),
        "possible": options([step for step in possible if step not in decided and step not in recommended]),
        "decisions": study.decisions.filter(interviewer=name).select_related(
            "by", "reversed_by", "interview"
        ),
    }
    if name not in review.names:  # none of their interviews is within the filter
        return render(request, "qc/interviewer.html", context)
    context["comparison"] = beside_the_team(review, name, heading=name)
    return render_with_charts(request, "qc/interviewer.html", context, interviewer_charts(review, name))


@study_view(MANAGERS)
@require_POST
def decide(request: SignedInRequest, study: Study) -> HttpResponse:
    name, reason = request.POST.get("name", "").replace("\0", ""), request.POST.get("reason", "")
    with problems_shown(request):
        if not (steps := request.POST.getlist("step")):
            raise InputError("Tick what you have decided.")
        with transaction.atomic():
            for kind, _, batch in (step.partition(" ") for step in steps):
                decide_on_interviewer(
                    study=study, interviewer=name, kind=kind, batch=batch, reason=reason, by=request.user
                )
        messages.success(request, "Your decision is recorded, and cleaned data follows it from now on.")
    return _page_of(study, name)


@study_view(MANAGERS)
@require_POST
def reverse_one(request: SignedInRequest, study: Study, decision_id: int) -> HttpResponse:
    decision = get_object_or_404(study.decisions, id=decision_id)
    with problems_shown(request):
        reverse_decision(decision=decision, reason=request.POST.get("reason", ""), by=request.user)
        messages.success(request, "The decision is reversed.")
    return _page_of(study, decision.interviewer)

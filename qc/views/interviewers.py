"""One interviewer, and the evidence behind an alert or a batch of theirs."""

import json
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fieldwork.models import Study
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from groundwork.documents.pages import render_with_charts
from qc.call_backs import callable_interviews
from qc.figures.call_backs import CALL_BACKS
from qc.figures.calls import matters_in_words, reasons_to_call, retraining_in_words
from qc.figures.review import Review, Scope
from qc.loading import interviews_by, load_review
from qc.models import Decision
from qc.report.charts import evidence as pictures
from qc.report.charts import interviewer_charts
from qc.report.feedback import beside_the_team
from qc.report.sections.compliance import variation_warnings
from qc.report.strips import marks_of, strip
from qc.views.decisions import options_for, page_of
from qc.views.interviews import listed_rows
from qc.views.scope import ScopeForm


def _asked_for(request: SignedInRequest, study: Study) -> tuple[str, ScopeForm, Review]:
    """Someone who has only trained so far gets the review of their training."""
    name, form = request.GET.get("name", "").replace("\0", ""), ScopeForm(request.GET, study)
    kinds = set(interviews_by(study, name).filter(status="complete").values_list("training", flat=True))
    scope = Scope(**form.chosen())
    return name, form, load_review(study, replace(scope, training=True) if kinds == {True} else scope)


@study_view(READERS)
def interviewer(request: SignedInRequest, study: Study) -> HttpResponse:
    name, form, review = _asked_for(request, study)
    if name not in review.cycles:
        if not (interviews_by(study, name).exists() or study.members.filter(user__username=name).exists()):
            raise Http404
        return render(request, "qc/no_interviews.html", {"name": name, "review": review})
    cycle, alerts, is_in_scope = review.cycles[name], review.alerts.get(name, []), name in review.names
    charts = {f"alert-{alert.alarm.column}": [pictures.for_alert(review, alert)] for alert in alerts}

    def context() -> dict[str, Any]:
        marks, so_far = marks_of(review), review.so_far.interviews
        decisions = study.decisions.filter(interviewer=name).select_related("by", "reversed_by", "interview")
        excluded = set(review.flags.index[review.flags["excluded_reason"] != ""])
        return {
            "name": name,
            "form": form,
            "review": review,
            "cycle": cycle,
            "is_removed": review.is_removed(name),
            "has_trained": interviews_by(study, name).filter(training=True, status="complete").exists(),
            "batches": [
                (batch, strip([batch], marks), len(excluded.intersection(batch.interviews)))
                for batch in cycle.batches
            ],
            "retraining": retraining_in_words(review, name),
            "alerts": [(alert, f"alert-{alert.alarm.column}/0") for alert in alerts],
            "matters": [reason for reason in reasons_to_call(review, name) if reason.matter],
            "outcomes": [(kind.value, kind.label) for kind in Decision.NOTES],
            "seen": json.dumps(so_far.index[so_far["interviewer"] == name].tolist()),
            "decisions": [(decision, matters_in_words(decision.matters)) for decision in decisions],
            "own": review.team.get(name),
            "varying": variation_warnings(review).get(name),
            "comparison": beside_the_team(review, name, heading=name) if is_in_scope else None,
        } | options_for(review, name)

    more = interviewer_charts(review, name) if is_in_scope else {}
    return render_with_charts(request, "qc/interviewer.html", context, {**charts, **more})


@study_view(READERS)
def evidence(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.GET.get("alert") == CALL_BACKS:
        wanted = {"show": "failed", "name": request.GET.get("name", "")}
        return redirect(reverse("call_backs", args=[study.slug], query=wanted))
    name, _, review = _asked_for(request, study)
    alert = next(
        (own for own in review.alerts.get(name, []) if own.alarm.column == request.GET.get("alert")), None
    )
    batches = review.cycles[name].batches if name in review.cycles else []
    batch = next((own for own in batches if str(own.number) == request.GET.get("batch")), None)
    if alert:
        codes, charts = alert.behind, [pictures.for_alert(review, alert)]
        measures = dict(
            zip(review.so_far.interviews.index, map(alert.track.show, alert.track.measure), strict=True)
        )
    elif batch:
        codes, charts, measures = list(batch.interviews), pictures.for_batch(review, name, batch), {}
    else:
        messages.info(request, "That alert or batch does not stand any more.")
        return page_of(study, name)

    def context() -> dict[str, Any]:
        shown = list(study.interviews.filter(code__in=codes).defer("plan").order_by("started_utc", "id"))
        rows = [(*row, measures.get(row[0].code)) for row in listed_rows(study, shown)]
        uncalled = (
            callable_interviews(study).filter(code__in=codes, call_back=None).order_by("started_utc", "id")
        )
        return {
            "name": name,
            "alert": alert,
            "batch": batch,
            "rows": rows,
            "uncalled": uncalled.values_list("id", "respondent"),
        }

    return render_with_charts(request, "qc/evidence.html", context, {"evidence": charts})

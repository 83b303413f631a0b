"""One interviewer, and the evidence behind an alert or a batch of theirs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fieldwork.models import Study
from fieldwork.queries.belonging import real_interviews
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from groundwork.documents.charts import Chart
from groundwork.documents.pages import render_with_charts
from qc.actions import may_be_cleared_again
from qc.call_backs import not_listed
from qc.figures.call_backs import CALL_BACKS
from qc.figures.calls import matters_in_words, reasons_to_call, retraining_in_words
from qc.figures.cycle import Batch
from qc.figures.review import Review, Scope
from qc.indicators.watch import Alert
from qc.loading import interviews_by, load_review
from qc.models import Decision
from qc.report.charts import evidence as pictures
from qc.report.charts import interviewer_charts
from qc.report.feedback import beside_the_team
from qc.report.sections.compliance import variation_warnings
from qc.report.silence import silent_alerts_of
from qc.report.strips import Mark, Strip, marks_of, strip
from qc.views.decisions import Seen, options_for, page_of
from qc.views.interview_list import listed_rows
from qc.views.scope import ScopeForm


def _name(request: SignedInRequest) -> str:
    return request.GET.get("name", "").replace("\0", "")  # PostgreSQL refuses that character


def _review_for(study: Study, name: str, form: ScopeForm) -> Review:
    """Someone who has only trained or piloted so far gets the review of that."""
    scope = Scope(**form.chosen())
    complete = interviews_by(study, name).filter(status="complete")
    if set(complete.values_list("training", flat=True)) == {True}:
        scope = replace(scope, training=True)
    elif complete.of_the_pilot().exists() and not (complete & real_interviews(study)).exists():
        scope = replace(scope, pilot=True)
    return load_review(study, scope)


@study_view(READERS)
def interviewer(request: SignedInRequest, study: Study) -> HttpResponse:
    name = _name(request)
    form = ScopeForm(request.GET, study)
    review = _review_for(study, name, form)
    if name not in review.cycles:
        is_known = interviews_by(study, name).exists() or study.members.filter(user__username=name).exists()
        if not is_known:
            raise Http404
        return render(request, "qc/no_interviews.html", {"name": name, "review": review})

    charts: dict[str, Sequence[Chart]] = {}
    for alert in review.alerts.get(name, []):
        charts[_chart_name(alert)] = [pictures.for_alert(review, alert)]
    if name in review.names:  # they have interviews in the period
        charts.update(interviewer_charts(review, name))
    return render_with_charts(
        request, "qc/interviewer.html", lambda: _about(study, review, name) | {"form": form}, charts
    )


def _chart_name(alert: Alert) -> str:
    return f"alert-{alert.alarm.column}"


class _BatchRow(NamedTuple):
    batch: Batch
    strip: Strip
    excluded: int
    is_dropped: bool


def _batch_row(batch: Batch, marks: Mapping[str, Mark], excluded: set[str]) -> _BatchRow:
    count = len(excluded.intersection(batch.interviews))
    is_dropped = count > 0 and count + batch.gone == len(batch.interviews)
    return _BatchRow(batch, strip([batch], marks), count, is_dropped)


def _about(study: Study, review: Review, name: str) -> dict[str, object]:
    cycle = review.cycles[name]
    marks = marks_of(review)
    excluded = set(review.flags.index[review.flags["excluded_reason"] != ""])
    decisions = study.decisions.filter(interviewer=name).select_related("by", "reversed_by", "interview")
    reasons = reasons_to_call(review, name)
    return {
        "name": name,
        "review": review,
        "cycle": cycle,
        "is_removed": review.is_removed(name),
        "may_be_cleared_again": may_be_cleared_again(study, name) is not None,
        "has_trained": interviews_by(study, name).filter(training=True, status="complete").exists(),
        "batches": [_batch_row(batch, marks, excluded) for batch in cycle.batches],
        "retraining": retraining_in_words(review, name),
        "alerts": [(alert, f"{_chart_name(alert)}/0") for alert in review.alerts.get(name, [])],
        "silent_alerts": silent_alerts_of(review, name),
        "matters": [reason for reason in reasons if reason.matter],
        "outcomes": [(kind.value, kind.label) for kind in Decision.NOTES],
        "seen": Seen.on_the_page(review, name).model_dump_json(),
        "failed_call_backs": [reason for reason in reasons if reason.matter == CALL_BACKS],
        "decisions": [(decision, matters_in_words(decision.matters)) for decision in decisions],
        "figures": review.team.get(name),
        "varying": variation_warnings(review).get(name),
        "comparison": beside_the_team(review, name, heading=name) if name in review.names else None,
        **options_for(review, name),
    }


@study_view(READERS)
def evidence(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.GET.get("alert") == CALL_BACKS:
        wanted = {"show": "failed", "name": request.GET.get("name", "")}
        return redirect(reverse("call_backs", args=[study.slug], query=wanted))
    name = _name(request)
    review = _review_for(study, name, ScopeForm(request.GET, study))
    alert = _find_alert(review, name, request.GET.get("alert"))
    batch = _find_batch(review, name, request.GET.get("batch"))
    measures = {}
    if alert:
        codes = alert.behind
        charts = [pictures.for_alert(review, alert)]
        for code, measure in zip(review.so_far.interviews.index, alert.track.measure, strict=True):
            measures[code] = alert.track.show(measure)
    elif batch:
        codes = list(batch.interviews)
        charts = pictures.for_batch(review, name, batch)
    else:
        messages.info(request, "That alert or batch does not stand any more.")
        return page_of(study, name)

    def context() -> dict[str, object]:
        shown = list(study.interviews.filter(code__in=codes).defer("plan").order_by("started_utc", "id"))
        uncalled = not_listed(study).filter(code__in=codes).order_by("started_utc", "id")
        return {
            "name": name,
            "alert": alert,
            "batch": batch,
            "rows": [
                row._replace(measure=measures.get(row.interview.code)) for row in listed_rows(study, shown)
            ],
            "uncalled": uncalled.values_list("id", "respondent"),
        }

    return render_with_charts(request, "qc/evidence.html", context, {"evidence": charts})


def _find_alert(review: Review, name: str, column: str | None) -> Alert | None:
    for alert in review.alerts.get(name, []):
        if alert.alarm.column == column:
            return alert
    return None


def _find_batch(review: Review, name: str, number: str | None) -> Batch | None:
    if name not in review.cycles:
        return None
    for batch in review.cycles[name].batches:
        if str(batch.number) == number:
            return batch
    return None

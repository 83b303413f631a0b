"""What has changed since the last report. Only reports of the whole study are compared."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.models import Job, Study
from qc.figures.calls import Call, Reported, whom_to_call
from qc.figures.review import Review, Scope
from qc.models import ReportRecord


def _reported(record: ReportRecord) -> Reported:
    return {(own["interviewer"], own["key"]): datetime.fromisoformat(own["since"]) for own in record.reasons}


def calls_and_news(study: Study, review: Review, earlier: QuerySet[ReportRecord]) -> dict[str, Any]:
    """Against the latest of the `earlier` reports. Without one, `news` is absent."""
    if review.scope != Scope() or not (last := earlier.first()):
        return {"calls": whom_to_call(review)}
    calls = whom_to_call(review, _reported(last))
    standing = {(call.interviewer, reason.key) for call in calls for reason in call.reasons}
    news = {
        "at": last.at,
        "complete": len(review.interviews) - last.complete,
        "flagged": int(review.overall["flagged"]) - last.flagged,
        "new": sum(reason.is_new for call in calls for reason in call.reasons),
        "gone": [own for own in last.reasons if (own["interviewer"], own["key"]) not in standing],
        "decisions": study.decisions.filter(at__gt=last.at).select_related("by").defer("seen").order_by("id"),
    }
    return {"calls": calls, "news": news}


def record_report(study: Study, review: Review, calls: list[Call], job: Job | None = None) -> None:
    if review.scope != Scope():
        return
    now = timezone.now()
    reasons = [
        {
            "interviewer": call.interviewer,
            "key": reason.key,
            "headline": reason.headline,
            "since": (reason.since or now).isoformat(),
        }
        for call in calls
        for reason in call.reasons
    ]
    said = {
        "at": now,
        "complete": len(review.interviews),
        "flagged": int(review.overall["flagged"]),
        "reasons": reasons,
    }
    if job:
        study.report_records.update_or_create(job=job, defaults=said)
    else:
        study.report_records.create(**said)

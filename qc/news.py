"""What has changed since the last report. Only reports of the whole study are compared."""

from datetime import datetime
from typing import NotRequired, TypedDict

from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.models import Job, Study
from qc.figures.calls import Call, Reported, whom_to_call
from qc.figures.review import Review, Scope
from qc.models import Decision, ReportRecord


class StoredReason(TypedDict):
    """A reason to call, as a `ReportRecord` keeps it."""

    interviewer: str
    key: str
    headline: str
    since: str  # when a report first listed it, in ISO format


class News(TypedDict):
    at: datetime  # of the last report
    complete: int  # more than there were then
    flagged: int  # likewise
    new: int  # reasons to call
    gone: list[StoredReason]
    decisions: QuerySet[Decision]


class CallsAndNews(TypedDict):
    calls: list[Call]
    news: NotRequired[News]


def _is_of_the_whole_study(review: Review) -> bool:
    return review.scope == Scope()


def _reported(reasons: list[StoredReason]) -> Reported:
    return {
        (reason["interviewer"], reason["key"]): datetime.fromisoformat(reason["since"]) for reason in reasons
    }


def calls_and_news(study: Study, review: Review, earlier: QuerySet[ReportRecord]) -> CallsAndNews:
    """Against the latest of the `earlier` reports. Without one, `news` is absent."""
    last = earlier.first() if _is_of_the_whole_study(review) else None
    if last is None:
        return {"calls": whom_to_call(review)}

    calls = whom_to_call(review, _reported(last.reasons))
    listed_now = set()
    new = 0
    for call in calls:
        for reason in call.reasons:
            listed_now.add((call.interviewer, reason.key))
            new += reason.is_new
    news = News(
        at=last.at,
        complete=len(review.interviews) - last.complete,
        flagged=int(review.overall["flagged"]) - last.flagged,
        new=new,
        gone=[reason for reason in last.reasons if (reason["interviewer"], reason["key"]) not in listed_now],
        decisions=study.decisions.filter(at__gt=last.at).select_related("by").defer("seen").order_by("id"),
    )
    return {"calls": calls, "news": news}


def record_report(study: Study, review: Review, calls: list[Call], job: Job | None = None) -> None:
    if not _is_of_the_whole_study(review):
        return
    now = timezone.now()
    reasons = []
    for call in calls:
        for reason in call.reasons:
            since = reason.since or now
            reasons.append(
                StoredReason(
                    interviewer=call.interviewer,
                    key=reason.key,
                    headline=reason.headline,
                    since=since.isoformat(),
                )
            )
    fields = {
        "at": now,
        "complete": len(review.interviews),
        "flagged": int(review.overall["flagged"]),
        "reasons": reasons,
    }
    if job:  # it may be run twice
        study.report_records.update_or_create(job=job, defaults=fields)
    else:
        study.report_records.create(**fields)

"""What has changed since the last report. Only reports of the whole study are compared."""

from datetime import datetime
from typing import NamedTuple, NotRequired, TypedDict

import pandas as pd
from django.db.models import Q, QuerySet
from django.utils import timezone

from fieldwork.models import Job, Study
from fieldwork.protocol.panels import FAILED
from qc.figures.calls import Call, Reported, whom_to_call
from qc.figures.review import Review, Scope
from qc.models import Decision, ReportRecord


class StoredReason(TypedDict):
    """A reason to call, as a `ReportRecord` keeps it."""

    interviewer: str
    key: str
    headline: str
    since: str  # when a report first listed it, in ISO format


class Movements(NamedTuple):
    """How many interviews have come and gone since the last report. None of these is a balance."""

    added: int
    flagged: int  # of those added
    excluded: int
    restored: int
    gone: int  # withdrawn, marked as training, or of an import that was undone
    usable_then: int
    usable_now: int


class News(TypedDict):
    at: datetime  # of the last report
    movements: Movements | None  # unknown after a report by release 0.2.0
    balance: int  # of complete interviews
    new: int  # reasons to call
    gone: list[StoredReason]
    decisions: QuerySet[Decision]  # that were taken or reversed since


class CallsAndNews(TypedDict):
    calls: list[Call]
    news: NotRequired[News]


def _is_of_the_whole_study(review: Review) -> bool:
    return review.scope == Scope()


def _reported(reasons: list[StoredReason]) -> Reported:
    return {
        (reason["interviewer"], reason["key"]): datetime.fromisoformat(reason["since"]) for reason in reasons
    }


def _counted(review: Review) -> pd.DataFrame:
    """The complete interviews. Those that failed online never counted, so they are no news."""
    people = review.data.interviews
    return people[people["online_outcome"] != FAILED]


def _excluded(review: Review) -> set[str]:
    people = _counted(review)
    return set(people["interview"][people["excluded_reason"] != ""])


def _movements(review: Review, last: ReportRecord) -> Movements | None:
    if last.interviews is None or last.excluded is None:
        return None
    then = set(last.interviews)
    excluded_then = set(last.excluded)
    now = set(_counted(review)["interview"])
    excluded_now = _excluded(review)
    added = now - then
    return Movements(
        added=len(added),
        flagged=int(review.interviews["flagged"].reindex(list(added)).sum()),
        excluded=len(excluded_now - excluded_then),
        restored=len((excluded_then & now) - excluded_now),
        gone=len(then - now),
        usable_then=len(then - excluded_then),
        usable_now=len(now - excluded_now),
    )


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
    decided = study.decisions.filter(Q(at__gt=last.at) | Q(reversed_at__gt=last.at))
    news = News(
        at=last.at,
        movements=_movements(review, last),
        balance=len(_counted(review)) - last.complete,
        new=new,
        gone=[reason for reason in last.reasons if (reason["interviewer"], reason["key"]) not in listed_now],
        decisions=decided.select_related("by", "reversed_by").defer("seen").order_by("id"),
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
        "complete": len(_counted(review)),
        "flagged": int(review.overall["flagged"]),
        "reasons": reasons,
        "interviews": _counted(review)["interview"].tolist(),
        "excluded": sorted(_excluded(review)),
    }
    if job:  # it may be run twice
        study.report_records.update_or_create(job=job, defaults=fields)
    else:
        study.report_records.create(**fields)

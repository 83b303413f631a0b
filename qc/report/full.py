from datetime import timedelta
from pathlib import Path
from typing import Any

from django.utils import timezone

from fieldwork.models import Job, Study
from groundwork.documents.charts import as_address, drawn
from groundwork.documents.pdf import write_pdf
from groundwork.progress import Progress, unwatched
from qc.figures.calls import Call
from qc.figures.review import Review
from qc.news import calls_and_news
from qc.report import sections
from qc.report.charts import evidence, study_charts

# The room for calls on the first page, in lines of about this many characters.
LINES_FOR_CALLS = 29
CHARACTERS_PER_LINE = 95
ALERTS_DRAWN = 12


def write_report(
    study: Study, review: Review, folder: Path, progress: Progress = unwatched, job: Job | None = None
) -> list[Call]:
    """Returns the calls that it lists."""
    # A job may run twice, and is not compared with itself.
    earlier = study.report_records.exclude(job=job) if job else study.report_records.all()
    context = sections.summary(review) | sections.details(review) | calls_and_news(study, review, earlier)
    calls = context["calls"]
    progress(0.2, "Drawing the charts")
    context |= {"charts": drawn(study_charts(review)), "evidence": _evidence(review, calls)}
    fitting = _calls_that_fit(calls)
    context |= {"first_calls": calls[:fitting], "later_calls": calls[fitting:]}
    starts = review.data.interviews["started_utc"].dropna()
    context["last_week"] = (starts > timezone.now() - timedelta(days=7)).sum() if len(starts) else None
    progress(0.55, "Laying out the pages")
    write_pdf(folder / "qc-report.pdf", "qc/report.html", context | {"study": study}, study.zone)
    return calls


def _evidence(review: Review, calls: list[Call]) -> list[dict[str, Any]]:
    """Each interviewer's strongest alert, since the rest mostly tell the same story."""
    names = [call.interviewer for call in calls if not review.is_removed(call.interviewer)]
    strongest = [(name, alert) for name in names for alert in review.alerts[name][:1]]
    return [
        {"name": name, "alert": alert, "chart": as_address(evidence.for_alert(review, alert)())}
        for name, alert in strongest[:ALERTS_DRAWN]
    ]


def _calls_that_fit(calls: list[Call]) -> int:
    lines = 0.0
    for count, call in enumerate(calls):
        own = sum(
            1 + len(f"New {reason.headline}. {reason.evidence}") // CHARACTERS_PER_LINE
            for reason in call.leading
        )
        lines += 0.6 + max(own + bool(call.further) + bool(call.latest), 2 + len(call.interviewer) // 18)
        if lines > LINES_FOR_CALLS:
            return count
    return len(calls)

from datetime import timedelta
from pathlib import Path

from django.utils import timezone

from fieldwork.models import Study
from groundwork.documents.charts import drawn
from groundwork.documents.pdf import write_pdf
from groundwork.progress import Progress, unwatched
from qc.figures.calls import Call, whom_to_call
from qc.figures.review import Review
from qc.report import sections
from qc.report.charts import study_charts

# The room for calls on the first page, in lines of about this many characters.
LINES_FOR_CALLS = 27
CHARACTERS_PER_LINE = 95


def write_report(study: Study, review: Review, folder: Path, progress: Progress = unwatched) -> None:
    context = sections.summary(review) | sections.details(review)
    progress(0.2, "Drawing the charts")
    context["charts"] = drawn(study_charts(review))
    calls = whom_to_call(review)
    fitting = _calls_that_fit(calls)
    context |= {"calls": calls, "first_calls": calls[:fitting], "later_calls": calls[fitting:]}
    starts = review.data.interviews["started_utc"].dropna()
    context["last_week"] = (starts > timezone.now() - timedelta(days=7)).sum() if len(starts) else None
    progress(0.55, "Laying out the pages")
    write_pdf(folder / "qc-report.pdf", "qc/report.html", context | {"study": study}, study.zone)


def _calls_that_fit(calls: list[Call]) -> int:
    lines = 0.0
    for count, call in enumerate(calls):
        own = sum(
            1 + len(f"{reason.headline}. {reason.evidence}") // CHARACTERS_PER_LINE for reason in call.reasons
        )
        lines += 0.6 + max(own, 2 + len(call.interviewer) // 18)
        if lines > LINES_FOR_CALLS:
            return count
    return len(calls)

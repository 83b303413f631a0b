"""The QC report as a job, which a manager or the weekly schedule starts."""

from datetime import date
from pathlib import Path

from fieldwork.models import Job
from groundwork.documents.pdf import NoPangoError
from groundwork.progress import Progress, within
from qc.figures.review import Scope
from qc.loading import load_review
from qc.news import record_report
from qc.report.extras import extras_of
from qc.report.feedback import write_feedback_sheets
from qc.report.files import write_figures, write_tables
from qc.report.full import write_report


def _day(written: str | None) -> date | None:
    return date.fromisoformat(written) if written else None


def build_report(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    """Returns the interviewers' `sheets`, or under `no_pdf` why there are only tables."""
    scope = Scope(
        since=_day(job.options.get("since")),
        until=_day(job.options.get("until")),
        arm=job.options.get("arm", ""),
        training=job.options.get("training", False),
        pilot=job.options.get("pilot", False),
    )
    progress(0.05, "Reading the study")
    review = load_review(job.study, scope)
    extras = extras_of(review)
    write_tables(review, folder)
    write_figures(review, extras, folder)

    with_feedback = job.options.get("feedback")
    report_ends = 0.5 if with_feedback else 1
    try:
        calls = write_report(job.study, review, extras, folder, within(progress, 0, report_ends), job)
    except NoPangoError as error:
        return {"no_pdf": str(error)}
    result: dict[str, object] = {}
    if with_feedback:
        result["sheets"] = write_feedback_sheets(job.study, review, folder, within(progress, report_ends, 1))
    record_report(job.study, review, calls, job)
    return result

from datetime import date
from pathlib import Path
from typing import Any

from fieldwork.models import Job
from groundwork.documents.pdf import NoPangoError
from groundwork.progress import Progress
from qc.figures.review import Scope
from qc.loading import load_review
from qc.news import record_report
from qc.report.feedback import write_feedback_sheets
from qc.report.files import write_figures, write_tables
from qc.report.full import write_report


def build_report(job: Job, folder: Path, progress: Progress) -> dict[str, Any]:
    since, until = (
        date.fromisoformat(day) if (day := job.options.get(end)) else None for end in ("since", "until")
    )
    progress(0.05, "Reading the study")
    scope = Scope(since, until, job.options.get("arm", ""), job.options.get("training", False))
    review = load_review(job.study, scope)
    result: dict[str, Any] = {}
    write_tables(review, folder)
    write_figures(review, folder)
    parts = 2 if job.options.get("feedback") else 1
    try:
        calls = write_report(
            job.study, review, folder, lambda share, doing: progress(share / parts, doing), job
        )
    except NoPangoError as error:
        return result | {"no_pdf": str(error)}
    if job.options.get("feedback"):
        result["sheets"] = write_feedback_sheets(
            job.study, review, folder, lambda share, doing: progress((1 + share) / 2, doing)
        )
    record_report(job.study, review, calls, job)
    return result

"""A two-page sheet for each interviewer. It compares them with the whole team, and names nobody else."""

from pathlib import Path
from typing import Any

from django.utils.text import slugify

from fieldwork.models import Study
from groundwork.documents.pdf import write_pdf
from groundwork.documents.printed import Printed
from groundwork.phrases import UNKNOWN, is_unknown
from groundwork.progress import Progress, unwatched
from qc.figures.review import Review
from qc.figures.saved import progress as study_progress
from qc.report import charts
from qc.report.columns import COMPARISON
from qc.report.sections import flagged_interviews

FLAGGED_LISTED = 6
ADVICE = {
    "no_lead_time": "Always show the worse-than-dead part in an example. People who have not seen it do not use it.",
    "short_example": "Give the examples more time. Show both halves of the scale, and let the respondent try.",
    "short_ctto": "Slow down in the main tasks. Have each state read in full, and ask at every step.",
    "severe_inconsistency": "If the worst state is valued above a milder one, check that the task is understood. "
    "Never change an opinion.",
}


def own_figures(review: Review, name: str) -> dict[str, Any]:
    """Also shown on the interviewer's page for managers."""
    own = review.interviewers.set_index("interviewer").loc[name].to_dict()
    rows = [[measure, show(own), show(review.overall)] for measure, show in COMPARISON.items()]
    by_name = review.distributions("interviewer")
    values = {"All states": by_name.loc[name]} if name in by_name.index else {}
    return {
        "own": own,
        "comparison": [row for row in rows if row[1] != UNKNOWN],
        "times_chart": charts.own_times(review, name),
        "values_chart": values and charts.values_side_by_side(values, behind=review.distributions().iloc[0]),
    }


def write_feedback_sheets(
    study: Study, review: Review, folder: Path, progress: Progress = unwatched
) -> dict[str, str]:
    """Returns each interviewer's file name."""
    files = {}
    for place, name in enumerate(review.names):
        progress(place / len(review.names), "Writing the feedback sheets")
        figures = own_figures(review, name)
        own = figures["own"]
        interviews = review.interviews[review.interviews["interviewer"] == name]
        context = figures | {
            "study": study,
            "name": name,
            "progress": study_progress(review),
            "comparison": Printed(["Measure", "You", "Whole team"], figures["comparison"]),
            "advice": [(own[rule], text) for rule, text in ADVICE.items() if own[rule] > 0],
            "is_fully_assessed": not any(is_unknown(own[rule]) for rule in ADVICE),
            "flagged": flagged_interviews(review, interviews, FLAGGED_LISTED, with_names=False),
        }
        files[name] = f"feedback-{place + 1:02}-{slugify(name, allow_unicode=True)[:40]}.pdf"
        write_pdf(folder / files[name], "qc/feedback.html", context, study.zone)
    return files

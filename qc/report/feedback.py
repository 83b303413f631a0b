"""A two-page sheet for each interviewer. It compares them with the whole team, and names nobody else."""

from pathlib import Path

from django.utils.text import slugify

from fieldwork.models import Study
from groundwork.documents.charts import drawn
from groundwork.documents.pdf import write_pdf
from groundwork.documents.printed import Printed
from groundwork.phrases import UNKNOWN, is_unknown
from groundwork.progress import Progress, unwatched
from qc.figures.review import Review
from qc.figures.saved import interview_counts
from qc.indicators import FLAGS
from qc.report.charts import interviewer_charts
from qc.report.columns import COMPARISON
from qc.report.sections import flagged_interviews

FLAGGED_LISTED = 6


def beside_the_team(review: Review, name: str, heading: str) -> Printed:
    """Also shown on the interviewer's page for managers."""
    own = review.team[name]
    rows = [[measure.heading, measure.show(own), measure.show(review.overall)] for measure in COMPARISON]
    return Printed(["Measure", heading, "Whole team"], [row for row in rows if row[1] != UNKNOWN])


def write_feedback_sheets(
    study: Study, review: Review, folder: Path, progress: Progress = unwatched
) -> dict[str, str]:
    """Returns each interviewer's file name."""
    files = {}
    for place, name in enumerate(review.names):
        progress(place / len(review.names), "Writing the feedback sheets")
        own = review.team[name]
        interviews = review.interviews[review.interviews["interviewer"] == name]
        context = {
            "study": study,
            "name": name,
            "own": own,
            "progress": interview_counts(review),
            "comparison": beside_the_team(review, name, "You"),
            "charts": drawn(interviewer_charts(review, name)),
            "advice": [(own[flag.column], flag.advice) for flag in FLAGS if own[flag.column] > 0],
            "is_fully_assessed": not any(is_unknown(own[flag.column]) for flag in FLAGS),
            "flagged": flagged_interviews(review, interviews, FLAGGED_LISTED, with_names=False),
        }
        files[name] = f"feedback-{place + 1:02}-{slugify(name, allow_unicode=True)[:40]}.pdf"
        write_pdf(folder / files[name], "qc/feedback.html", context, study.zone)
    return files

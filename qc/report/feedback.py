"""A two-page sheet for each interviewer. It compares them with the whole team, and names nobody else."""

from pathlib import Path

from django.utils import timezone
from django.utils.text import Truncator, slugify

from fieldwork.models import Study
from groundwork.documents.charts import drawn
from groundwork.documents.dates import long_date
from groundwork.documents.model import (
    Block,
    Bullets,
    Document,
    Layout,
    PageBreak,
    Paragraph,
    Section,
    Style,
    Table,
    Tile,
    Tiles,
    aside,
    figures,
    soft,
)
from groundwork.documents.pdf import write_document
from groundwork.documents.printed import Printed, Row
from groundwork.phrases import UNKNOWN, is_unknown, number, percent
from groundwork.progress import Progress, unwatched
from qc.figures.review import Review
from qc.indicators import FLAGS
from qc.report.charts import interviewer_charts
from qc.report.columns import COMPARISON
from qc.report.period import period_in_words
from qc.report.sections.compliance import flagged_interviews

# With more than these, the first page could run over.
FLAGGED_LISTED = 6
LONGEST_NAME = 60
LONGEST_NAME_IN_A_FILE_NAME = 40

A_GOOD_INTERVIEW = [
    "Show both halves of the scale in the examples, and make a few moves in each.",
    "Have every state read in full before the first choice.",
    "Ask at each step, and keep a neutral face and voice.",
    "Press Pause for any break, and let the respondent set the pace.",
]


def write_feedback_sheets(
    study: Study, review: Review, folder: Path, progress: Progress = unwatched
) -> dict[str, str]:
    """Returns each interviewer's file name."""
    files = {}
    for index, name in enumerate(review.names):
        progress(index / len(review.names), "Writing the feedback sheets")
        heading = Truncator(name).chars(LONGEST_NAME)
        blocks = [*_first_page(review, name), PageBreak(), *_second_page(review, name)]
        document = Document("Interviewer feedback", study.title, study.simulated, heading, blocks)
        # The number keeps apart names that give the same slug, or none.
        slug = slugify(name, allow_unicode=True)[:LONGEST_NAME_IN_A_FILE_NAME]
        files[name] = f"feedback-{index + 1:02}-{slug}.pdf"
        write_document(folder / files[name], document, study.zone)
    return files


def beside_the_team(review: Review, name: str, heading: str) -> Printed:
    """Also shown on the interviewer's page for managers."""
    rows = []
    for measure in COMPARISON:
        theirs = measure.show(review.team[name])
        if theirs != UNKNOWN:
            rows.append([measure.heading, theirs, measure.show(review.overall)])
    return Printed(["Measure", heading, "Whole team"], rows)


def _first_page(review: Review, name: str) -> list[Block]:
    theirs = review.team[name]
    today = timezone.localdate(timezone=review.zone)
    tiles = [
        Tile(number(theirs["interviews"]), "complete interviews"),
        Tile(number(theirs["flagged"]), f"flagged for a closer look ({percent(theirs['flagged_share'])})"),
    ]
    comparison = Table(
        [beside_the_team(review, name, "You")],
        how="Times are in minutes and seconds. Respondents differ, so small differences mean little.",
        layout=Layout.ROOMY_LONG_LABELS,
    )
    blocks = [
        Paragraph(f"{period_in_words(review)} Made on {long_date(today)}.", style=Style.SOFT),
        Tiles(tiles),
        Section("What to work on", _advice(theirs)),
        Section("You and the team", [comparison]),
    ]
    interviews = review.interviews[review.interviews["interviewer"] == name]
    flagged = flagged_interviews(review, interviews, FLAGGED_LISTED, with_names=False)
    if flagged:
        blocks.append(Section("Your latest flagged interviews", [Table([flagged])]))
    return blocks


def _advice(theirs: Row) -> list[Block]:
    entries = []
    for flag in FLAGS:
        count = theirs[flag.column]
        if count > 0:
            entries.append(Paragraph(f"{flag.advice} ", soft(f"({number(count)} of your interviews)")))
    blocks: list[Block] = []
    if entries:
        blocks.append(Bullets(entries))
    else:
        blocks.append(Paragraph("None of your interviews was flagged. Thank you for your care."))
    if any(is_unknown(theirs[flag.column]) for flag in FLAGS):
        blocks.append(aside("Some rules were not assessed, because the data lacks their inputs."))
    return blocks


def _second_page(review: Review, name: str) -> list[Block]:
    pictures = drawn(interviewer_charts(review, name))
    pace = figures(
        pictures["times"],
        alt="Time in each interview",
        caption="Each mark is one of your interviews. It is easy to speed up as the script grows familiar, "
        "but each respondent hears it for the first time.",
        otherwise="The data holds no times.",
    )
    values = figures(
        pictures["values"],
        alt="Distribution of values",
        caption="Dark bars are your respondents' answers, over the whole team's in grey. "
        "There are no right values: never steer anyone towards the team's.",
        otherwise="The data holds no cTTO values.",
    )
    return [
        Section("Your pace", pace),
        Section("Your respondents' values", values),
        Section("A good interview", [Bullets([Paragraph(advice) for advice in A_GOOD_INTERVIEW])]),
    ]

"""A two-page sheet for each interviewer. It compares them with the whole team, and names nobody else."""

from pathlib import Path

from django.utils import timezone
from django.utils.text import Truncator, slugify
from django.utils.translation import gettext

from fieldwork.models import Study
from fieldwork.own_language import is_model_translated, now_speaking, own_date, speaking
from groundwork.documents.charts import drawn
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
from groundwork.phrases import UNKNOWN, is_unknown, number, percent, translatable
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
    translatable("Show both halves of the scale in the examples, and make a few moves in each."),
    translatable("Have every state read in full before the first choice."),
    translatable("Ask at each step, and keep a neutral face and voice."),
    translatable("Press Pause for any break, and let the respondent set the pace."),
]


def write_feedback_sheets(
    study: Study, review: Review, folder: Path, progress: Progress = unwatched
) -> dict[str, str]:
    """Returns each interviewer's file name."""
    languages = dict(study.members.values_list("user__username", "user__language"))
    periods: dict[str, str] = {}  # by language
    files = {}
    for index, name in enumerate(review.names):
        progress(index / len(review.names), "Writing the feedback sheets")
        # The number keeps apart names that give the same slug, or none.
        slug = slugify(name, allow_unicode=True)[:LONGEST_NAME_IN_A_FILE_NAME]
        files[name] = f"feedback-{index + 1:02}-{slug}.pdf"
        language = languages.get(name, "")
        with speaking(language):
            if language not in periods:
                periods[language] = _period(review)
            write_document(folder / files[name], _sheet(study, review, name, periods[language]), study.zone)
    return files


def _period(review: Review) -> str:
    today = own_date(timezone.localdate(timezone=review.zone))
    made = gettext("Made on {day}.").format(day=today)
    return f"{period_in_words(review)} {made}"


def _sheet(study: Study, review: Review, name: str, period: str) -> Document:
    blocks = [Paragraph(period, style=Style.SOFT), *_first_page(review, name), PageBreak()]
    blocks += _second_page(review, name)
    language = now_speaking()
    if is_model_translated(language.code):
        caveat = gettext("This page is model-translated from English, and has not been checked.")
        blocks.append(Paragraph(caveat, style=Style.SOFT))
    return Document(
        kind=gettext("Interviewer feedback"),
        study_title=study.title,
        is_simulated=study.simulated,
        heading=Truncator(name).chars(LONGEST_NAME),
        blocks=blocks,
        language=language.code,
        direction=language.direction,
    )


def beside_the_team(review: Review, name: str, heading: str) -> Printed:
    """Also shown on the interviewer's page for managers."""
    rows = []
    for measure in COMPARISON:
        theirs = measure.show(review.team[name])
        if theirs != UNKNOWN:
            rows.append([gettext(measure.heading), theirs, measure.show(review.overall)])
    return Printed([gettext("Measure"), heading, gettext("Whole team")], rows)


def _first_page(review: Review, name: str) -> list[Block]:
    theirs = review.team[name]
    flagged_share = gettext("flagged for a closer look ({share})").format(
        share=percent(theirs["flagged_share"])
    )
    tiles = [
        Tile(number(theirs["interviews"]), gettext("complete interviews")),
        Tile(number(theirs["flagged"]), flagged_share),
    ]
    comparison = Table(
        [beside_the_team(review, name, gettext("You"))],
        how=gettext(
            "Times are in minutes and seconds. Respondents differ, so small differences mean little."
        ),
        layout=Layout.ROOMY_LONG_LABELS,
    )
    blocks: list[Block] = [
        Tiles(tiles),
        Section(gettext("What to work on"), _advice(theirs)),
        Section(gettext("You and the team"), [comparison]),
    ]
    interviews = review.interviews[review.interviews["interviewer"] == name]
    flagged = flagged_interviews(review, interviews, FLAGGED_LISTED, with_names=False)
    if flagged:
        blocks.append(Section(gettext("Your latest flagged interviews"), [Table([flagged])]))
    return blocks


def _advice(theirs: Row) -> list[Block]:
    entries = []
    for flag in FLAGS:
        count = theirs[flag.column]
        if count > 0:
            how_many = gettext("({count} of your interviews)").format(count=number(count))
            entries.append(Paragraph(f"{gettext(flag.advice)} ", soft(how_many)))
    blocks: list[Block] = []
    if entries:
        blocks.append(Bullets(entries))
    elif theirs["assessable"]:
        blocks.append(Paragraph(gettext("None of your interviews was flagged. Thank you for your care.")))
    if any(is_unknown(theirs[flag.column]) for flag in FLAGS):
        blocks.append(aside(gettext("Some rules were not assessed, because the data lacks their inputs.")))
    return blocks


def _second_page(review: Review, name: str) -> list[Block]:
    # An interviewer who saw how near each interview came to a limit would learn to work to it.
    pictures = drawn(interviewer_charts(review, name, with_limits=False))
    pace = figures(
        pictures["times"],
        alt=gettext("Time in each interview"),
        caption=gettext(
            "Each mark is one of your interviews. It is easy to speed up as the script grows familiar, "
            "but each respondent hears it for the first time."
        ),
        otherwise=gettext("The data holds no times."),
    )
    values = figures(
        pictures["values"],
        alt=gettext("Distribution of values"),
        caption=gettext(
            "Dark bars are your respondents' answers, over the whole team's in grey. "
            "There are no right values: never steer anyone towards the team's."
        ),
        otherwise=gettext("The data holds no cTTO values."),
    )
    return [
        Section(gettext("Your pace"), pace),
        Section(gettext("Your respondents' values"), values),
        Section(
            gettext("A good interview"),
            [Bullets([Paragraph(gettext(advice)) for advice in A_GOOD_INTERVIEW])],
        ),
    ]

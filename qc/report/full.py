"""The QC report's PDF: one page that says whom to call, the evidence for that, and then every section."""

from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from django.utils import timezone
from django.utils.text import Truncator, capfirst

from fieldwork.dataset.pooling import pooling_warning
from fieldwork.models import Job, Study
from groundwork.documents.charts import as_address, drawn
from groundwork.documents.dates import long_date
from groundwork.documents.model import (
    Block,
    Contents,
    Document,
    Figure,
    PageBreak,
    Paragraph,
    Section,
    Style,
    Subheading,
    Tile,
    Tiles,
    how_to_read,
    strong,
)
from groundwork.documents.pdf import write_document
from groundwork.phrases import UNKNOWN, counted, number, out_of, percent, short_id
from groundwork.progress import Progress, unwatched
from qc.figures.calls import Call
from qc.figures.respondents import RULES, breaks_any
from qc.figures.review import Review
from qc.figures.sample import repeated_respondents
from qc.figures.saved import interview_counts
from qc.indicators.watch import Alert
from qc.news import News, calls_and_news
from qc.report.calls import (
    call_list,
    calls_on_first_page,
    first_calls,
    news_in_brief,
    news_in_full,
    single_test,
)
from qc.report.charts import evidence, study_charts
from qc.report.extras import Extra
from qc.report.period import period_in_words
from qc.report.sections import all_sections
from qc.report.sections.compliance import rules
from qc.report.sections.respondents import attention_in_brief
from qc.report.silence import silence_in_brief

ALERTS_DRAWN = 12  # the section's first sentence gives this number
INTERVIEWS_CITED = 8  # for each alert
# Repeated respondent codes get one line of the first page.
CODES_LISTED = 5
ROOM_FOR_CODES = 90  # characters


def write_report(
    study: Study,
    review: Review,
    extras: Sequence[Extra],
    folder: Path,
    progress: Progress = unwatched,
    job: Job | None = None,
) -> list[Call]:
    """Returns the calls that it lists."""
    # A job may run twice, and is not compared with itself.
    earlier = study.report_records.exclude(job=job) if job else study.report_records.all()
    compared = calls_and_news(study, review, earlier)
    calls: list[Call] = compared["calls"]
    news = compared.get("news")
    if review.has_interviewers:
        heading = "Whom to call today"
        blocks = _first_page(review, calls, news)
    else:
        heading = "How the respondents answer"
        blocks = _opening_without_interviewers(review, news)
    if not review.data.interviews.empty:
        progress(0.2, "Drawing the charts")
        blocks += _later_pages(review, calls, news, extras)
    progress(0.55, "Laying out the pages")
    document = Document("Quality control report", study.title, study.simulated, heading, blocks)
    write_document(folder / "qc-report.pdf", document, study.zone)
    return calls


def _other_kinds(review: Review) -> str:
    """Of interview, which the report leaves out."""
    if review.scope.training:
        return "Real"
    if review.scope.pilot:
        return "Training and fieldwork"
    if review.whole.is_left_out_as_pilot.any():
        return "Training and pilot"
    return "Training"


def _pooled_arms(review: Review) -> list[Block]:
    pooled = pooling_warning(review.interviewed)
    if not pooled:
        return []
    apart = (
        "Flags and alerts judge each interview by its own arm, and the section Arms sets them side by side."
    )
    return [Paragraph(f"{capfirst(pooled.body())} {apart}", style=Style.SOFT)]


def _dateline(review: Review) -> Paragraph:
    now = timezone.now().astimezone(review.zone)
    made = f"Made on {long_date(now)}, {now:%H:%M}. Times are in {review.zone.key}."
    return Paragraph(f"{period_in_words(review)} {made}", style=Style.SOFT)


def _opening_without_interviewers(review: Review, news: News | None) -> list[Block]:
    """There is nobody to call, so the sections follow at once."""
    counts = interview_counts(review)
    tiles = _tiles_of_progress(review)
    if review.judges_respondents:
        people = review.respondents_not_excluded
        breaking = out_of(breaks_any(people, list(RULES)).sum(), len(people))
        tiles.append(Tile(breaking, "break a rule of attention"))
    tiles.append(Tile(number(counts["excluded"]), "excluded by a decision"))
    blocks = [_dateline(review), Tiles(tiles), *news_in_brief(review, news)]
    if review.data.interviews.empty:
        blocks.append(Paragraph("There is no complete interview to review yet."))
    return [*blocks, *_held_apart(review), *_repeated_codes(review)]


def _first_page(review: Review, calls: Sequence[Call], news: News | None) -> list[Block]:
    limits = review.protocol.qc
    other_kind = _other_kinds(review)
    on_calls = [
        *news_in_brief(review, news),
        *first_calls(review, calls),
        *_silence(review),
        *single_test(review),
        *attention_in_brief(review),
        *_held_apart(review),
        *_pooled_arms(review),
        *_repeated_codes(review),
        Subheading("An interview is flagged when"),
        rules(review),
        Paragraph(
            f"A batch of {limits.batch_size} fails with {limits.batch_fails_at} or more flagged. “Not assessed” is "
            f"never a pass and never a flag. {other_kind} and unfinished interviews are left out.",
            style=Style.SOFT,
        ),
    ]
    return [
        _dateline(review),
        _tiles(review, calls),
        Section("Calls, most pressing first", on_calls),
    ]


def _tiles_of_progress(review: Review) -> list[Tile]:
    counts = interview_counts(review)
    starts = review.data.interviews["started_utc"].dropna()
    last_week = UNKNOWN
    if len(starts):
        last_week = number((starts > timezone.now() - timedelta(days=7)).sum())
    return [
        Tile(number(counts["usable"]), f"usable; target {number(counts['target'])}"),
        Tile(last_week, "begun in the last 7 days"),
    ]


def _tiles(review: Review, calls: Sequence[Call]) -> Tiles:
    counts = interview_counts(review)
    flagged = "flagged"
    if review.overall["assessable"]:
        flagged += f" ({percent(review.overall['flagged_share'])})"
    return Tiles(
        [
            *_tiles_of_progress(review),
            Tile(
                number(review.overall["flagged"]),
                f"{flagged}; {number(counts['excluded'])} excluded",
            ),
            Tile(number(len(calls)), f"of {counted(len(review.names), 'interviewer')} to call"),
        ]
    )


def _silence(review: Review) -> list[Block]:
    in_brief = silence_in_brief(review)
    if not in_brief:
        return []
    return [Paragraph(strong(f"{in_brief},"), " which is no pass. See Protocol compliance.")]


def _held_apart(review: Review) -> list[Block]:
    count = interview_counts(review)["held_apart"]
    if not count or review.scope.training:
        return []
    text = f" {counted(count, 'interview')} by another method, not in this report. See the dashboard."
    return [Paragraph(strong("Held apart:"), text)]


def _repeated_codes(review: Review) -> list[Block]:
    codes = repeated_respondents(review.whole.interviews)
    if not codes:
        return []
    text = Truncator(", ".join(codes[:CODES_LISTED])).chars(ROOM_FOR_CODES)
    if len(codes) > CODES_LISTED:
        text += f" ({len(codes)} in all)"
    return [Paragraph(strong("Respondent codes used twice:"), f" {text}.")]


def _later_pages(
    review: Review, calls: Sequence[Call], news: News | None, extras: Sequence[Extra]
) -> list[Block]:
    blocks: list[Block] = [PageBreak()] if review.has_interviewers else []
    later_calls = calls[calls_on_first_page(calls) :]
    if later_calls:
        blocks.append(Section("More calls", [call_list(later_calls)]))
    blocks += news_in_full(review, news)
    sections = _evidence(review, calls) + all_sections(review, drawn(study_charts(review)), extras)
    return [*blocks, Contents(sections), *sections]


def _evidence(review: Review, calls: Sequence[Call]) -> list[Section]:
    """Each interviewer's strongest alert, since the rest mostly tell the same story."""
    names = [call.interviewer for call in calls]
    alerted = [name for name in names if review.alerts[name] and not review.is_removed(name)]
    if not (alerted and review.has_interviewers):
        return []
    blocks: list[Block] = [
        how_to_read(
            "The strongest alert of each interviewer to call, for up to twelve. "
            "Their pages show every alert, with links to its interviews."
        )
    ]
    for name in alerted[:ALERTS_DRAWN]:
        blocks += _evidence_for(review, name, review.alerts[name][0])
    return [Section("The evidence for the alerts", blocks, "evidence")]


def _evidence_for(review: Review, name: str, alert: Alert) -> list[Block]:
    draw = evidence.for_alert(review, alert)
    latest = [short_id(code) for code in alert.behind[-INTERVIEWS_CITED:]]
    return [
        Subheading(f"{name}: {alert.alarm.title.lower()}"),
        Paragraph(f"{alert.evidence} {alert.alarm.advice}", style=Style.LEADS_IN),
        Figure(
            as_address(draw()),
            alt="Their interviews against the team's",
            caption=f"The latest interviews behind it: {', '.join(latest)}.",
        ),
    ]

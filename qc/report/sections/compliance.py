"""Whether the interviewers kept to the protocol: their flags, their times and their examples."""

import pandas as pd
from django.utils.translation import gettext

from fieldwork.own_language import own_date
from groundwork.documents.charts import Pictures
from groundwork.documents.model import (
    Block,
    Bullets,
    Inset,
    Layout,
    Paragraph,
    Span,
    Style,
    Subheading,
    Table,
    aside,
    figures,
    how_to_read,
    strong,
)
from groundwork.documents.printed import Column, Printed, Row, duration_column, printed
from groundwork.phrases import UNKNOWN, is_unknown, listed, number, percent, short_id
from qc.figures.review import Review
from qc.figures.variation import TIMES
from qc.indicators import FLAGS
from qc.report import columns
from qc.report.silence import silent_alerts
from qc.report.strips import team_strips

FLAGGED_LISTED = 25  # about a third of a page


def compliance(review: Review, pictures: Pictures) -> list[Block]:
    return [
        Subheading("Interviewers"),
        team(review),
        Subheading("Flags by rule"),
        *flags_by_rule(review),
        _flagged(review),
        *_silent_alerts(review),
        Subheading("Times"),
        *_times(review, pictures),
        Subheading("How the examples were shown"),
        _examples(review),
        _choice_patterns(review),
    ]


def team(review: Review) -> Inset:
    rows = team_strips(review)
    has_strips = any(row["strip"] for row in rows)
    return Inset("qc/team.html", {"team": rows, "has_strips": has_strips, "overall": review.overall})


def _assessed(review: Review, flag_column: str) -> int:
    return len(review.interviews) - review.not_assessed[flag_column]


def rules(review: Review) -> Bullets:
    """When an interview is flagged, and how often each rule has fired."""
    entries = []
    for flag in FLAGS:
        spans: list[str | Span] = [strong(f"{flag.title}:"), f" {flag.rule_in(review.protocol)}. "]
        assessed = _assessed(review, flag.column)
        not_assessed = review.not_assessed[flag.column]
        if assessed:
            share = percent(review.overall[f"{flag.column}_share"])
            spans.append(f"{number(review.overall[flag.column])} of {number(assessed)} ({share})")
            if not_assessed:
                spans.append(f"; not assessed in {number(not_assessed)}")
            spans.append(".")
        elif not_assessed:
            spans += [strong("Not assessed:"), " the data lacks its inputs."]
        entries.append(Paragraph(*spans))
    return Bullets(entries)


def flags_by_rule(review: Review) -> list[Block]:
    """A rule that could be assessed for nobody gets a note above the table, not a column."""
    how: list[str | Span] = ["Interviews, and their share of those in which the rule could be assessed."]
    shown = [columns.NAME]
    for flag in FLAGS:
        if _assessed(review, flag.column):
            shown.append(columns.counted_column(flag.title, flag.column, "not assessed"))
        else:
            how += [" ", strong(f"{flag.title}: not assessed.")]
    return [
        Paragraph(*how, style=Style.HOW_TO_READ),
        Table([columns.by_interviewer(review, shown)], layout=Layout.EVEN),
    ]


def flagged_interviews(
    review: Review, interviews: pd.DataFrame, most: int, with_names: bool = True
) -> Printed | None:
    """The latest first."""

    def started(row: Row) -> str:
        if is_unknown(row["started_utc"]):
            return UNKNOWN
        start = row["started_utc"].astimezone(review.zone)
        return f"{own_date(start, 'dd MMM')} {start:%H:%M}"

    def fired(row: Row) -> str:
        return ", ".join(gettext(flag.title).lower() for flag in FLAGS if row[flag.column] == 1)

    shown = [Column(gettext("Interview"), lambda row: short_id(row["interview"]))]
    if with_names:
        shown.append(columns.NAME)
    shown += [
        Column(gettext("Started"), started),
        duration_column(gettext("Examples"), "example_seconds"),
        duration_column(gettext("Main tasks"), "ctto_seconds"),
        Column(gettext("Flags"), fired, is_text=True),
    ]
    flagged = interviews[interviews["flagged"] == 1]
    latest = flagged.sort_values("started_utc", ascending=False, kind="stable").head(most)
    return printed(latest.to_dict("records"), shown)


def _flagged(review: Review) -> Table:
    in_all = review.overall["flagged"]
    which = "All of them."
    if in_all > FLAGGED_LISTED:
        which = f"{FLAGGED_LISTED} of {number(in_all)}, the latest first; qc-interviews.csv has them all."
    return Table(
        [flagged_interviews(review, review.interviews, FLAGGED_LISTED)],
        title="Flagged interviews",
        how=f"{which} Search for the id under Interviews to open one.",
    )


def _silent_alerts(review: Review) -> list[Block]:
    blocks = silent_alerts(review)
    if not blocks:
        return []
    return [Subheading("Alerts that could not be assessed"), *blocks]


def variation_warnings(review: Review) -> dict[str, str]:
    """By interviewer, which of their times vary far more than the others' do."""
    warnings = {}
    for name in review.names:
        varying = review.high_variation[name]
        if varying:
            warnings[name] = listed(TIMES[time] for time in varying)
    return warnings


def times_against_limits(review: Review, pictures: Pictures) -> list[Block]:
    if not pictures["times"]:
        return []
    blocks: list[Block] = [
        how_to_read(
            "Minutes and seconds. A bar spans the middle half of an interviewer's interviews and its line 90% of "
            "them; the tick is their median. The dashed line is the limit, and the pale one the team's median."
        ),
        *figures(pictures["times"], "Each interviewer's times against the limits"),
    ]
    varying = [f"{name} ({times})" for name, times in variation_warnings(review).items()]
    if varying:
        warning = Paragraph(
            strong("Warning: times vary far more than the others' do"),
            f" for {'; '.join(varying)}. ",
            "That may be a few odd interviews, or a script that is kept only some of the time.",
            style=Style.ASIDE,
        )
        blocks.append(warning)
    return blocks


def _times(review: Review, pictures: Pictures) -> list[Block]:
    table = Table(
        [columns.by_interviewer(review, columns.TIMES)],
        how="Mean ± SD (coefficient of variation). Look for means far below the team's, "
        "and for very little or very much variation.",
        layout=Layout.EVEN,
    )
    if table.is_empty:
        return [aside("Not assessed: the data holds no times.")]
    return [*times_against_limits(review, pictures), table]


def _examples(review: Review) -> Block:
    table = Table(
        [columns.by_interviewer(review, columns.EXAMPLES)],
        how="Mean ± SD (coefficient of variation). A good demonstration spends time and moves in both frames: "
        "the first, for states better than dead, and lead time.",
    )
    if table.is_empty:
        return aside("Not assessed: the data has no example tasks.")
    return table


def _choice_patterns(review: Review) -> Table:
    return Table(
        [columns.by_interviewer(review, columns.CHOICE_PATTERNS)],
        title="Choice patterns",
        how="Interviews in which one side was chosen throughout, or the sides strictly alternated. "
        "With seven choices, each pattern arises by chance in under 1%. None flags an interview.",
        layout=Layout.EVEN,
    )

"""Whom to call, and what is new since the last report: how the QC report begins, and the dashboard too."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

from django.utils.text import Truncator

from fieldwork.models import User
from groundwork.documents.dates import short_date
from groundwork.documents.model import Block, Bullets, Inset, Paragraph, Section, Style, strong
from groundwork.phrases import counted, listed, number
from qc.figures.calls import Call
from qc.figures.review import Review
from qc.figures.saved import interview_counts
from qc.news import News

# The first page must stand alone, so what goes on it is measured, in lines and characters of the calls' table.
LINES_FOR_CALLS = 27
CHARACTERS_PER_LINE = 95
CHARACTERS_PER_LINE_OF_A_NAME = 18
LINES_BETWEEN_CALLS = 0.6
ROOM_FOR_NAMES = 120  # characters
DECISIONS_LISTED = 40  # about a page


def call_list(calls: Sequence[Call]) -> Inset:
    return Inset("qc/calls.html", {"calls": calls})


def _lines_of(call: Call) -> float:
    of_reasons = 0
    for reason in call.leading:
        of_reasons += 1 + len(f"New {reason.headline}. {reason.evidence}") // CHARACTERS_PER_LINE
    if call.further:
        of_reasons += 1
    if call.latest:
        of_reasons += 1
    # The name has the interviewer's standing below it.
    of_name = 2 + len(call.interviewer) // CHARACTERS_PER_LINE_OF_A_NAME
    return LINES_BETWEEN_CALLS + max(of_reasons, of_name)


def calls_on_first_page(calls: Sequence[Call]) -> int:
    lines = 0.0
    for count, call in enumerate(calls):
        lines += _lines_of(call)
        if lines > LINES_FOR_CALLS:
            return count
    return len(calls)


def first_calls(review: Review, calls: Sequence[Call]) -> list[Block]:
    if review.interviews.empty:
        return [Paragraph("There is no complete interview to review yet.")]
    if not calls:
        return [Paragraph("No recommendation is waiting for a decision, and no alert is raised.")]
    fitting = calls_on_first_page(calls)
    blocks: list[Block] = [call_list(calls[:fitting])]
    later = len(calls) - fitting
    if later:
        follow = "follows" if later == 1 else "follow"
        blocks.append(Paragraph(strong(f"{later} more {follow} on the next page.")))
    caveat = "The software recommends; a manager decides. An alert is a reason to look, never proof."
    return [*blocks, Paragraph(caveat, style=Style.SOFT)]


def single_test(review: Review) -> list[Block]:
    """Only for undated data, which is taken to be finished. While fieldwork goes on, alerts take its place."""
    differing = [name for name, row in review.team.items() if row["value_alert"]]
    if not differing or interview_counts(review)["first_day"]:
        return []
    names = Truncator(", ".join(differing)).chars(ROOM_FOR_NAMES)
    return [
        Paragraph(
            strong("Values differ in a single test of the whole data"),
            f" for {names}. Region or recruitment may explain it: see the funnel plot.",
        )
    ]


def _interviews_in_words(news: News) -> str:
    moved = news["movements"]
    if moved is None:
        more_or_fewer = "fewer" if news["balance"] < 0 else "more"
        return f"on balance, {counted(abs(news['balance']), f'{more_or_fewer} complete interview')}"
    text = "no more interviews"
    if moved.added:
        text = counted(moved.added, "more interview")
    if moved.flagged:
        text += f", {number(moved.flagged)} of them flagged"
    counts = {
        "excluded": moved.excluded,
        "restored": moved.restored,
        "withdrawn or otherwise gone": moved.gone,
    }
    changes = [f"{number(count)} {what}" for what, count in counts.items() if count]
    if changes:
        text += f"; {listed(changes)}, so {number(moved.usable_now)} usable against {number(moved.usable_then)} then"
    return text


def news_in_brief(review: Review, news: News | None) -> list[Block]:
    if not news:
        return []
    interviews = _interviews_in_words(news)
    reasons = "no new reasons to call"
    if news["new"]:
        reasons = f"{counted(news['new'], 'new reason')} to call"
    if news["gone"]:
        reasons += f", and {counted(len(news['gone']), 'that no longer stands', 'that no longer stand')}"
    at = news["at"].astimezone(review.zone)
    since = strong(f"Since the report of {at.day} {at:%B, %H:%M}:")
    if not review.has_interviewers:
        return [Paragraph(since, f" {interviews}.")]
    return [Paragraph(since, f" {interviews}; {reasons}.")]


def news_in_full(review: Review, news: News | None) -> list[Block]:
    if not news or not (news["gone"] or news["decisions"]):
        return []
    blocks: list[Block] = []
    if news["gone"]:
        entries = []
        for name, reasons in groupby(news["gone"], itemgetter("interviewer")):
            headlines = [reason["headline"].lower() for reason in reasons]
            entries.append(f"{name} ({'; '.join(headlines)})")
        blocks.append(Paragraph(strong("No longer listed:"), f" {'; '.join(entries)}."))
    lines = _decisions_in_words(review, news)
    blocks.append(Bullets(lines[:DECISIONS_LISTED]))
    if len(lines) > DECISIONS_LISTED:
        blocks.append(Paragraph(f"The audit log has {number(len(lines) - DECISIONS_LISTED)} more."))
    return [Section("Since the last report", blocks)]


class _Act(NamedTuple):
    """Taking a decision, or reversing one."""

    at: datetime
    by: User | None
    interviewer: str
    what: str


def _decisions_in_words(review: Review, news: News) -> list[Paragraph]:
    acts = []
    for decision in news["decisions"]:
        what = decision.get_kind_display()
        if decision.batch:
            what += f" (batch {decision.batch})"
        if decision.at > news["at"]:
            acts.append(_Act(decision.at, decision.by, decision.interviewer, what))
        if decision.reversed_at:
            taken = short_date(decision.at.astimezone(review.zone))
            reversal = f"Reversed the decision of {taken}: {what[0].lower()}{what[1:]}"
            acts.append(_Act(decision.reversed_at, decision.reversed_by, decision.interviewer, reversal))
    lines = []
    for act in sorted(acts, key=attrgetter("at")):
        at = act.at.astimezone(review.zone)
        who = act.by.username if act.by else "the server"
        whom = strong(act.interviewer or "a self-completed interview")
        lines.append(Paragraph(f"{at.day} {at:%b}, {who} on ", whom, f". {act.what}."))
    return lines

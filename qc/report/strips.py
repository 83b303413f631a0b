"""An interviewer's interviews in start order, as a row of marks. `qc/strip.html` draws it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from groundwork.documents.printed import Row
from qc.figures.cycle import Batch
from qc.figures.review import Review

# In the picture's units.
WIDTH = 415
LINE_HEIGHT = 20
STEP = 5  # from one mark to the next
GAP = 5  # more, between batches
MARK_WIDTH = 4
TALL = 13
SHORT = 6
BASELINE = 14  # from the top of a line
UNDERLINE = 16


class Mark(NamedTuple):
    colour: str  # the name of its path in `qc/strip.html`
    height: int


NOT_ASSESSED = Mark("unknown", SHORT)
GONE = Mark("excluded", SHORT)  # a cited interview that is out of the data, as after a withdrawal


class Strip(NamedTuple):
    paths: dict[str, str]  # SVG path data, by what it shows
    width: int
    height: int
    summary: str


def marks_of(review: Review) -> dict[str, Mark]:
    """By interview. A flagged one is tall, so that it shows in grey too, and when it is excluded."""
    flags = review.flags
    by_outcome = {1: Mark("flagged", TALL), 0: Mark("passed", SHORT)}
    marks = {}
    for code, flagged, reason in zip(flags.index, flags["flagged"], flags["excluded_reason"], strict=True):
        mark = by_outcome.get(flagged, NOT_ASSESSED)
        marks[code] = Mark("excluded", mark.height) if reason else mark
    return marks


def strip(batches: Sequence[Batch], marks: Mapping[str, Mark]) -> Strip:
    paths: dict[str, list[str]] = defaultdict(list)
    x = 0
    top = 0
    widest = 0
    for batch in batches:
        # A batch is not broken over two lines, unless it is longer than one.
        if x and x + STEP * len(batch.interviews) > WIDTH:
            x = 0
            top += LINE_HEIGHT
        for code in batch.interviews:
            if x + STEP > WIDTH:
                x = 0
                top += LINE_HEIGHT
            mark = marks.get(code, GONE)
            paths[mark.colour].append(f"M{x} {top + BASELINE}h{MARK_WIDTH}v-{mark.height}h-{MARK_WIDTH}z")
            if batch.fails:
                paths["failed"].append(f"M{x} {top + UNDERLINE}h{STEP}v2h-{STEP}z")
            x += STEP
            widest = max(widest, x)
        x += GAP
    return Strip(
        paths={name: "".join(pieces) for name, pieces in paths.items()},
        width=widest,
        height=top + LINE_HEIGHT - 1,
        summary="; ".join(_in_words(batch) for batch in batches),
    )


def _in_words(batch: Batch) -> str:
    text = f"batch {batch.number}: {batch.flagged} of {len(batch.interviews)} flagged"
    return f"{text}, fails" if batch.fails else text


def team_strips(review: Review) -> list[Row]:
    """A row for each interviewer. Without start times there are no batches, and so no strip."""
    marks = marks_of(review)
    rows: list[Row] = []
    for name, row in review.team.items():
        cycle = review.cycles[name]
        picture = strip(cycle.batches, marks) if cycle.batches else None
        extra = {
            "is_removed": review.is_removed(name),
            "strip": picture,
            "in_no_batch": len(cycle.in_no_batch),
        }
        rows.append(row | extra)
    return rows

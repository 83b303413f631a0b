"""An interviewer's interviews in start order, as a row of marks. `qc/strip.html` draws it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from qc.figures.cycle import Batch
from qc.figures.review import Review

STEP, GAP, LINE, WIDTH = 5, 5, 20, 415  # in the picture's units


class Strip(NamedTuple):
    paths: dict[str, str]  # SVG path data, by what it shows
    width: int
    height: int
    summary: str


def marks_of(review: Review) -> dict[str, str]:
    """By interview."""
    flags = review.flags
    kinds = flags["flagged"].map({1: "flagged", 0: "passed"}).fillna("unknown").astype("str")
    return kinds.mask(flags["excluded_reason"] != "", kinds + "_excluded").to_dict()


def strip(batches: Sequence[Batch], marks: Mapping[str, str]) -> Strip:
    """A flagged interview is tall, so that it shows in grey too. A line starts with a batch, where it can."""
    paths: dict[str, list[str]] = defaultdict(list)
    x = top = widest = 0
    for batch in batches:
        if x and x + STEP * len(batch.interviews) > WIDTH:
            x, top = 0, top + LINE
        for code in batch.interviews:
            if x + STEP > WIDTH:
                x, top = 0, top + LINE
            mark = marks.get(code, "unknown")  # a cited interview may have been withdrawn since
            height = 13 if mark.startswith("flagged") else 6
            paths["excluded" if mark.endswith("excluded") else mark].append(
                f"M{x} {top + 14}h4v-{height}h-4z"
            )
            if batch.fails:
                paths["failed"].append(f"M{x} {top + 16}h{STEP}v2h-{STEP}z")
            x += STEP
            widest = max(widest, x)
        x += GAP
    summary = "; ".join(
        f"batch {batch.number}: {batch.flagged} of {len(batch.interviews)} flagged{', fails' * batch.fails}"
        for batch in batches
    )
    return Strip({kind: "".join(own) for kind, own in paths.items()}, widest, top + LINE - 1, summary)


def team_strips(review: Review) -> list[dict[str, Any]]:
    """A row for each interviewer. Without start times there is no order, and no strip."""
    marks = marks_of(review)
    return [
        row
        | {"is_removed": review.is_removed(name)}
        | {"strip": strip(batches, marks) if (batches := review.cycles[name].batches) else None}
        for name, row in review.team.items()
    ]

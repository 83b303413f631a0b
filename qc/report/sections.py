"""The text and tables of the report's sections, for the PDF and for the pages."""

from typing import Any

import pandas as pd

from groundwork.documents.printed import (
    Column,
    Printed,
    Row,
    duration_column,
    number_column,
    printed,
    text_column,
)
from groundwork.phrases import UNKNOWN, is_unknown, short_id, words
from qc.figures import sample
from qc.figures.review import Review
from qc.figures.saved import interview_counts
from qc.indicators import FLAGS
from qc.indicators.dominance import tally
from qc.report import columns
from qc.report.extras import extras

FLAGGED_LISTED = 25
PAIRS_LISTED = 8


def summary(review: Review) -> dict[str, Any]:
    return {
        "review": review,
        "progress": interview_counts(review),
        "quotas": sample.quota_progress(review.data.interviews, review.protocol.quotas).to_dict("records"),
        "repeated_codes": sample.repeated_respondents(review.whole.interviews),
        "flags": _flags_table(review),
        "rules": [
            {
                "label": flag.title,
                "text": flag.rule(review.protocol.qc),
                "fired": review.overall[flag.column],
                "missing": review.not_assessed[flag.column],
                "assessed": len(review.interviews) - review.not_assessed[flag.column],
            }
            for flag in FLAGS
        ],
    }


def _flags_table(review: Review) -> Printed | None:
    """A rule that could be assessed for nobody gets a note above the table, not a column."""
    team = [
        row
        | {"standing": "Removed" if review.is_removed(name) else words(row["standing"])}
        | {"batches": columns.batches_in_brief(review.cycles[name])}
        for name, row in review.team.items()
    ]
    assessed = [flag for flag in FLAGS if not is_unknown(review.overall[flag.column])]
    shown = [
        columns.NAME,
        columns.INTERVIEWS,
        number_column("Flagged", "flagged"),
        *(columns.flag_column(flag.title, flag.column) for flag in assessed),
        number_column("Choice patterns", "choice_patterns"),
        text_column("Standing", "standing"),
        text_column("By batch", "batches"),
    ]
    return printed(team, shown, review.overall | {"interviewer": "All", "standing": "", "batches": ""})


def flagged_interviews(
    review: Review, rows: pd.DataFrame, most: int, with_names: bool = True
) -> Printed | None:
    def started(row: Row) -> str:
        moment = row["started_utc"]
        return UNKNOWN if is_unknown(moment) else f"{moment.astimezone(review.zone):%d %b %H:%M}"

    def fired(row: Row) -> str:
        return ", ".join(flag.title.lower() for flag in FLAGS if row[flag.column] == 1)

    latest = rows[rows["flagged"] == 1].sort_values("started_utc", ascending=False, kind="stable").head(most)
    shown = [
        Column("Interview", lambda row: short_id(row["interview"])),
        *([columns.NAME] if with_names else []),
        Column("Started", started),
        duration_column("Examples", "example_seconds"),
        duration_column("Main tasks", "ctto_seconds"),
        Column("Flags", fired, is_text=True),
    ]
    return printed(latest.to_dict("records"), shown)


def details(review: Review) -> dict[str, Any]:
    team, everyone = review.team.values(), review.overall | {"interviewer": "All"}
    pairs = tally(review.pairs, ["better", "worse"])
    pairs = pairs[pairs["inconsistent"] > 0].sort_values(
        ["inconsistent", "pairs"], ascending=[False, True], kind="stable"
    )
    return {
        "sexes": review.data.interviews["sex"].replace("", None).value_counts().head(6).to_dict(),
        "flagged": flagged_interviews(review, review.interviews, FLAGGED_LISTED),
        "times": printed(team, columns.TIMES, everyone),
        "examples": printed(team, columns.EXAMPLES, everyone),
        "values": printed(team, columns.VALUES, everyone),
        "level_sums": printed(review.by_level_sum.to_dict("records"), columns.LEVEL_SUMS),
        "dominance": printed(pairs.head(PAIRS_LISTED).to_dict("records"), columns.DOMINANCE),
        "rounding": printed(review.ctto_sequence.head(40).to_dict("records"), columns.ROUNDING),
        "arms": printed(review.arms.to_dict("records"), columns.ARMS),
        "extras": extras(review),
    }

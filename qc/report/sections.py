"""The text and tables of the report's sections, for the PDF and for the pages."""

from typing import Any

import pandas as pd

from fieldwork.protocol.activity import LATE_AFTER_HOURS
from groundwork.documents.printed import (
    Column,
    Printed,
    Row,
    duration_column,
    printed,
    text_column,
)
from groundwork.phrases import UNKNOWN, is_unknown, listed, short_id
from qc.figures import sample
from qc.figures.arms import SIGNIFICANT
from qc.figures.review import Review
from qc.figures.saved import interview_counts
from qc.figures.variation import TIMES
from qc.indicators import FLAGS
from qc.indicators.dominance import tally
from qc.report import columns
from qc.report.extras import extras
from qc.report.recruitment import recruitment
from qc.report.strips import team_strips

FLAGGED_LISTED = 25
PAIRS_LISTED = 8


def summary(review: Review) -> dict[str, Any]:
    team = team_strips(review)
    return {
        "review": review,
        "team": team,
        "has_strips": any(row["strip"] for row in team),
        # Shown for undated data, which is taken to be finished.
        "differing": [name for name, row in review.team.items() if row["value_alert"]],
        "varying": variation_warnings(review),
        "late_after": LATE_AFTER_HOURS,
        "progress": interview_counts(review),
        "quotas": sample.quota_progress(review.data.interviews, review.protocol.quotas).to_dict("records"),
        **recruitment(review),
        "repeated_codes": sample.repeated_respondents(review.whole.interviews),
        "flags": _flags_table(review),
        "rules": [
            {
                "label": flag.title,
                "text": flag.rule(review.protocol.qc),
                "fired": review.overall[flag.column],
                "share": review.overall[f"{flag.column}_share"],
                "missing": review.not_assessed[flag.column],
                "assessed": len(review.interviews) - review.not_assessed[flag.column],
            }
            for flag in FLAGS
        ],
    }


def _flags_table(review: Review) -> Printed | None:
    """A rule that could be assessed for nobody gets a note above the table, not a column."""
    assessed = [flag for flag in FLAGS if not is_unknown(review.overall[flag.column])]
    shown = [
        columns.NAME,
        *(columns.counted_column(flag.title, flag.column, "not assessed") for flag in assessed),
    ]
    return printed(review.team.values(), shown, review.overall | {"interviewer": "All"})


def variation_warnings(review: Review) -> dict[str, str]:
    """By interviewer, what varies."""
    varying = review.high_variation
    return {name: listed(TIMES[time] for time in varying[name]) for name in review.names if varying[name]}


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
    tests_of_measures = [text_column("Measure", "measure"), *columns.TESTS]
    by_state = review.arm_tests_by_state.to_dict("records")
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
        "arm_tests": printed(review.arm_tests.to_dict("records"), tests_of_measures),
        "modes": printed(review.modes.to_dict("records"), columns.MODES),
        "mode_tests": printed(review.mode_tests.to_dict("records"), tests_of_measures),
        "states_tested": len(by_state),
        "states_that_differ": printed(
            [row for row in by_state if row["p_bonferroni"] < SIGNIFICANT],
            [text_column("State", "state"), *columns.TESTS],
        ),
        "patterns": printed(team, columns.CHOICE_PATTERNS, everyone),
        "syncing": printed([row for row in team if row["late_syncs"] > 0], columns.SYNCING, everyone),
        "rankings": printed(team, [columns.NAME, *columns.RANKINGS], everyone),
        "rankings_by_arm": printed(review.arms.to_dict("records"), [columns.ARM, *columns.RANKINGS]),
        "extras": extras(review),
    }

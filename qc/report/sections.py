"""The tables and charts of the report's sections, for the PDF and for the indicators page."""

from typing import Any

import pandas as pd

from groundwork.documents.printed import Columns, Printed, printed
from groundwork.phrases import UNKNOWN, duration, is_unknown, short_id, words
from groundwork.progress import Progress
from qc.figures import sample
from qc.figures.calls import whom_to_call
from qc.figures.flags import RULES, rule_texts
from qc.figures.review import Review
from qc.figures.saved import all_tables, progress
from qc.report import columns
from qc.report.extras import extras

FLAGGED_LISTED = 25
PAIRS_LISTED = 8


def summary(review: Review) -> dict[str, Any]:
    texts = rule_texts(review.protocol.qc)
    everyone = len(review.interviews)
    return {
        "review": review,
        "progress": progress(review),
        "calls": whom_to_call(review),
        "quotas": sample.quota_progress(review.data.interviews, review.protocol.quotas).to_dict("records"),
        "repeated_codes": sample.repeated_respondents(review.whole.interviews),
        "rules": [
            {
                "label": label,
                "text": texts[rule],
                "fired": review.overall[rule],
                "missing": missing,
                "assessed": everyone - missing,
            }
            for rule, label in RULES.items()
            for missing in [review.not_assessed.get(rule, 0)]
        ],
    }


def flags_table(review: Review) -> Printed | None:
    """A rule that could be assessed for nobody gets a note above the table, not a column."""
    shown = {
        name: show for name, show in columns.FLAGS.items() if show(review.overall) != columns.NOT_ASSESSED
    }
    team = [
        row | {"batches": columns.batches_in_brief(review.cycles[row["interviewer"]])}
        for row in review.interviewers.to_dict("records")
    ]
    cycle: Columns = {
        "Standing": lambda row: (
            "Removed" if review.is_removed(row["interviewer"]) else words(row["standing"])
        ),
        "By batch": lambda row: row["batches"],
    }
    total = review.overall | {"interviewer": "All", "batches": UNKNOWN, "standing": ""}
    return printed(team, {**columns.NAME, **shown, **cycle}, total)


def flagged_interviews(
    review: Review, rows: pd.DataFrame, most: int, with_names: bool = True
) -> Printed | None:
    latest = rows[rows["flagged"] == 1].sort_values("started_utc", ascending=False, kind="stable").head(most)
    shown: Columns = {
        "Interview": lambda row: short_id(row["interview"]),
        **(columns.NAME if with_names else {}),
        "Started": lambda row: (
            UNKNOWN if is_unknown(at := row["started_utc"]) else f"{at.astimezone(review.zone):%d %b %H:%M}"
        ),
        "Examples": lambda row: duration(row["example_seconds"]),
        "Main tasks": lambda row: duration(row["ctto_seconds"]),
        "Flags": lambda row: ", ".join(label.lower() for rule, label in RULES.items() if row[rule] == 1),
    }
    return printed(latest.to_dict("records"), shown)


def details(review: Review, progress: Progress) -> dict[str, Any]:
    tables = all_tables(review)
    team, total = review.interviewers.to_dict("records"), review.overall | {"interviewer": "All"}
    pairs = tables["dominance_pairs"]
    pairs = pairs[pairs["inconsistent"] > 0].sort_values(
        ["inconsistent", "pairs"], ascending=[False, True], kind="stable"
    )
    has_arms = not review.arms.empty
    progress(0.2, "Drawing the charts")
    return {
        "sexes": review.data.interviews["sex"].replace("", None).value_counts().head(6).to_dict(),
        "flags": flags_table(review),
        "flagged": flagged_interviews(review, review.interviews, FLAGGED_LISTED),
        "times": printed(team, {**columns.NAME, **columns.TIMES}, total),
        "examples": printed(team, {**columns.NAME, **columns.EXAMPLES}, total),
        "values": printed(
            team, {**columns.NAME, "People": columns.FLAGS["Interviews"], **columns.VALUES}, total
        ),
        "level_sums": printed(review.by_level_sum.to_dict("records"), columns.LEVEL_SUMS),
        "dominance": printed(pairs.head(PAIRS_LISTED).to_dict("records"), columns.DOMINANCE),
        "rounding": printed(review.ctto_sequence.head(40).to_dict("records"), columns.ROUNDING),
        "arms": printed(review.arms.to_dict("records"), columns.ARMS) if has_arms else None,
        "charts": _charts(review, tables, has_arms),
        "extras": extras(review),
    }


def _charts(review: Review, tables: dict[str, pd.DataFrame], has_arms: bool) -> dict[str, Any]:
    from qc.report import charts

    drawn: dict[str, Any] = {
        "weeks": charts.weeks(tables["weeks"], review.names),
        "respondents": charts.respondents(review.data.interviews),
        "blocks": charts.blocks(tables["ctto_blocks"], tables["dce_blocks"]),
        "severity": charts.severity(
            review.by_level_sum, tables["choice_shares"], tables["dominance_distances"]
        ),
        "sequence": charts.sequence(review.ctto_sequence, review.dce_sequence),
    }
    if review.main.empty:
        return drawn
    pooled, by_state, worst = (
        tables["values"].iloc[0],
        review.distributions("state"),
        review.protocol.instrument.worst,
    )
    by_name = tables["values_by_interviewer"]
    names = [name for name in review.names if name in by_name.index]
    by_sum, by_arm = tables["values_by_level_sum"], review.distributions("arm")
    overall = {"All states": pooled} | (
        {f"The worst state, {worst}": by_state.loc[worst]} if worst in by_state.index else {}
    )
    return drawn | {
        "overall": charts.values_side_by_side(overall),
        "by_interviewer": charts.small_multiples(by_name.loc[names], names, behind=pooled),
        "by_level_sum": charts.small_multiples(by_sum, [f"Level sum {total}" for total in by_sum.index]),
        "by_arm": charts.small_multiples(by_arm, list(by_arm.index), behind=pooled) if has_arms else [],
        "funnel": charts.funnel(review),
        "paths": charts.paths(review),
    }

"""The review's tables, as they are written to files and kept with a report."""

from typing import Any

import pandas as pd

from fieldwork.sampling.population import against_population
from fieldwork.sampling.tables import response_by_interviewer
from qc.figures import answers, sample
from qc.figures.call_backs import call_back_counts
from qc.figures.calls import whom_to_call
from qc.figures.respondents import by_group
from qc.figures.review import Review
from qc.indicators.dominance import tally

NOT_COMPLETE = ("in_progress", "refused", "abandoned", "withdrawn", "screened_out", "quota_full")


def interview_counts(review: Review) -> dict[str, Any]:
    """Within the review's scope."""
    everyone = review.whole.interviews[review.in_scope]
    reviewed = review.whole.interviews[review.in_scope & review.scope.is_of_its_kind(review.whole)]
    excluded = int((review.data.interviews["excluded_reason"] != "").sum())
    counting = len(sample.usable(review.data.interviews))
    starts = review.data.interviews["started_utc"].dropna().dt.tz_convert(review.zone)
    return {
        **{status: int((reviewed["status"] == status).sum()) for status in NOT_COMPLETE},
        "complete": len(review.data.interviews),
        "training": int(everyone["training"].sum()),
        "held_apart": int(review.whole.is_held_apart[reviewed.index].sum()),
        "excluded": excluded,
        "usable": counting,
        "target": review.protocol.target,
        "first_day": starts.min().date() if len(starts) else None,
        "last_day": starts.max().date() if len(starts) else None,
        "self_completed": len(review.data.interviews) - len(review.interviewed.interviews),
        "failed": len(review.data.interviews) - excluded - counting,  # online, and not excluded as well
    }


def interviewers_table(review: Review) -> pd.DataFrame:
    """Rounded for the files, apart from the p value, which may be tiny. A cell lists names with spaces between."""
    table = review.interviewers.round(5).assign(value_p=review.interviewers["value_p"])
    alerts = []
    varying = []
    not_assessed = []
    for name in review.names:
        alerts.append(" ".join(alert.alarm.column for alert in review.alerts[name]))
        varying.append(" ".join(review.high_variation[name]))
        not_assessed.append(" ".join(_not_assessed(review, name)))
    assessable = table.pop("assessable")  # it is newer than the next two columns, so it comes after them
    return table.assign(
        alerts=pd.Series(alerts, dtype="str"),
        high_variation=pd.Series(varying, dtype="str"),
        assessable=assessable,
        alerts_not_assessed=pd.Series(not_assessed, dtype="str"),
    )


def _not_assessed(review: Review, name: str) -> list[str]:
    columns = [alarm.column for alarm in review.watched.not_assessed[name]]
    if pd.isna(review.team[name]["value_p"]):
        columns.append("value_alert")
    return columns


def all_tables(review: Review) -> dict[str, pd.DataFrame]:
    """Every figure in the report, apart from the row for each interview."""
    tables = {
        "calls": _calls_table(review),
        "overall": pd.DataFrame([review.overall | interview_counts(review)]),
        "interviewers": interviewers_table(review),
        "batches": _batches_table(review),
        "weeks": sample.by_week(review.interviewed.interviews, review.zone),
        "quotas": review.quotas,
        "population": against_population(review.margins),
        "respondent_mix": review.mix,
        "response": pd.DataFrame(response_by_interviewer(review.sample)),
        "call_backs": pd.DataFrame(call_back_counts(review.decided.call_backs)),
        "ctto_blocks": review.blocks["ctto"].to_frame(),
        "dce_blocks": review.blocks["dce"].to_frame(),
        "values": review.distributions(),
        "values_by_interviewer": review.distributions("interviewer"),
        "values_by_level_sum": review.distributions("level_sum"),
        "level_sums": review.by_level_sum,
        "dominance_pairs": tally(review.pairs, ["better", "worse"]),
        "dominance_distances": tally(review.pairs, ["distance"]),
        "choice_shares": answers.choice_shares(review.data.main_choices),
        "ctto_sequence": review.ctto_sequence,
        "dce_sequence": review.dce_sequence,
        "arms": review.arms,
        "arm_tests": review.arm_tests,
        "arm_tests_by_state": review.arm_tests_by_state,
        "arm_differences": review.arm_differences,
        "modes": review.modes,
        "mode_tests": review.mode_tests,
        "releases": review.releases,
        "release_tests": review.release_tests,
        "alerts": _alerts_table(review),
    }
    if review.judges_respondents:
        tables["respondent_rules"] = review.removals
        tables["respondents_by_arm"] = by_group(review.respondents_not_excluded, "arm")
        tables["respondents_by_device"] = by_group(review.respondents_not_excluded, "device_kind")
    return tables


def _calls_table(review: Review) -> pd.DataFrame:
    rows = []
    for call in whom_to_call(review):
        for reason in call.reasons:
            rows.append((call.interviewer, reason.headline, reason.evidence))
    return pd.DataFrame(rows, columns=["interviewer", "reason", "evidence"])


def _batches_table(review: Review) -> pd.DataFrame:
    rows = []
    for name in review.names:
        for batch in review.cycles[name].batches:
            rows.append(
                (name, batch.number, len(batch.interviews), batch.flagged, batch.is_full, batch.fails)
            )
    return pd.DataFrame(rows, columns=["interviewer", "batch", "interviews", "flagged", "full", "fails"])


def _alerts_table(review: Review) -> pd.DataFrame:
    rows = []
    for name in review.names:
        for alert in review.alerts[name]:
            rows.append((name, alert.alarm.column, alert.evidence, alert.behind))
    return pd.DataFrame(rows, columns=["interviewer", "alert", "evidence", "interviews"])

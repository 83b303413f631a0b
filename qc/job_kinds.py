"""The kinds of job that belong to quality control."""

from collections.abc import Mapping
from typing import Any

from fieldwork.models.job_kind import Holds, JobKind


def _totals_in_a_report(result: Mapping[str, Any], interviewer: str) -> list[str]:
    """The table of interviewers, and the feedback sheets of those who did not interview the person."""
    names = ["qc-interviewers.csv"]
    if interviewer:  # or else any sheet may be the one
        names += [name for whose, name in result.get("sheets", {}).items() if whose != interviewer]
    return names


QC_REPORT = JobKind(
    name="qc_report",
    title="QC report",
    handler="qc.jobs.build_report",
    holds=Holds.INTERVIEWS,
    files_with_only_totals=_totals_in_a_report,
    was_left_by_a_release=True,  # 0.1.0
    is_cancellable=False,  # it is on record, and the next report is compared with it
    is_open_to_reviewers=True,
)

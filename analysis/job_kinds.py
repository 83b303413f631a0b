"""The kinds of job that belong to the analysis."""

from typing import Any

from fieldwork.models.job_kind import Holds, JobKind, Lane


def _has_a_side_of_one(people: dict[str, Any]) -> bool:
    """Of a stored table of the included and the excluded. Its first row counts each side, as printed."""
    counts = people["tables"][0]["rows"][0]
    return "1" in counts


def _drop_tables_of_one(result: dict[str, Any]) -> list[str]:
    """Release 0.2.0 described the excluded even if they were one person. Returns the files that do so too."""
    report = result.get("report", {})
    files = []
    for flow in report.get("flows", []):
        people = flow.get("included")
        if people and _has_a_side_of_one(people):
            flow["included"] = None
            numbers = [name.partition(".")[0] for name in flow["models"]]  # as in "2. Hybrid"
            files += ["fit-report.pdf", *(f"model-{number}-included.csv" for number in numbers)]
    return files


EXPORT = JobKind(
    name="export",
    title="Export",
    handler="analysis.exports.job.build_export",
    holds=Holds.INTERVIEWS | Holds.SAMPLE_LIST,
)
FIT = JobKind(
    name="fit",
    title="Comparison of models",
    handler="analysis.modelling.job.compare_models",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
    drop_what_a_release_left=_drop_tables_of_one,
)
WAVE = JobKind(
    name="wave",
    title="Next wave of pairs",
    handler="analysis.modelling.waves.generate_wave",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
)
STUDY_REPORT = JobKind(
    name="study_report",
    title="Study report",
    handler="analysis.study_report.job.build_study_report",
    lane=Lane.LONG,
    # It prints the researcher's words on why people were excluded, and older ones may describe one person.
    holds=Holds.INTERVIEWS,
    free_text=("options.brief.answers",),
    files_with_only_totals=lambda result, interviewer: ["value-set.toml"],
    may_hold_codes=False,
    was_left_by_a_release=True,  # 0.2.0
)
THRESHOLD = JobKind(
    name="threshold",
    title="Valuation threshold",
    handler="analysis.outcomes.jobs.run_threshold",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
)
OUTCOME_FILE = JobKind(
    name="outcome_file",
    title="Outcome file",
    handler=None,
    holds=Holds.UPLOAD,
    free_text=("title",),
    is_cancellable=False,
)
OUTCOME_PREVIEW = JobKind(
    name="outcome_preview",
    title="Check",
    handler="analysis.outcomes.jobs.run_preview",
    holds=Holds.PREVIEW_OF_AN_UPLOAD,
    is_cancellable=False,  # a page waits for it
)
OUTCOME = JobKind(
    name="outcome",
    title="Outcome",
    handler="analysis.outcomes.jobs.run_method",
    lane=Lane.LONG,
    # The tables in its result have no row for each person. Those that do are files.
    holds=Holds.RESULTS_OF_AN_UPLOAD,
    free_text=("title", "result.warnings", "result.notes"),
)

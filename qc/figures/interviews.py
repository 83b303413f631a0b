"""The table with a row for each interview. It is indexed by interview, and has that as a column too."""

import pandas as pd

from fieldwork.dataset.frames import Dataset
from qc.indicators import FLAGS, SIGNS, TRAITS
from qc.indicators.measures import Measures
from qc.indicators.respondents import choice_pattern

NO_INTERVIEWER = "unknown"  # the name for the imported interviews that have none


def flag_interviews(dataset: Dataset) -> pd.DataFrame:
    """Only the flags, with the measures behind them. That is all that the cycle needs."""
    measures = Measures(dataset)
    details = [
        measures.interviews[["started_utc", "excluded_reason"]],
        measures.example_frames["example_lead_seconds"],
    ]
    return pd.concat([_flags(measures), *details], axis="columns").rename_axis(None)


def interviews_table(measures: Measures) -> pd.DataFrame:
    parts = [
        _flags(measures),
        measures.interviews[["started_utc", "seconds", "arm", "excluded_reason"]],
        pd.DataFrame({trait.column: trait.measure(measures) for trait in TRAITS}),
        measures.deviation.rename("deviation"),
        measures.example_frames,
        pd.DataFrame({sign.column: measures.once(sign.measure) for sign in SIGNS}),
        measures.example_working_seconds.rename("example_working_seconds"),
        measures.ctto_working_seconds.rename("ctto_working_seconds"),
        measures.choice_seconds.rename("choice_seconds"),
        measures.per_interview(measures.ranking_pairs["inconsistent"], "max").rename("ranking_inconsistent"),
        measures.logs["sync_hours"],
        measures.interviews[["interview_mode", "pages_release"]],
    ]
    return pd.concat(parts, axis="columns").rename_axis(None)


def _flags(measures: Measures) -> pd.DataFrame:
    fired = pd.DataFrame({flag.column: flag.measure(measures) for flag in FLAGS})
    # One rule is enough to flag an interview, but it takes all of them to clear it. Otherwise it is not assessed.
    any_fired = (fired == 1).any(axis=1)
    all_assessed = fired.notna().all(axis=1)
    flagged = any_fired.astype(float).where(any_fired | all_assessed)
    return pd.DataFrame(
        {
            "interview": measures.interviews.index.to_series(),
            "interviewer": measures.interviews["interviewer"],
            **fired,
            "flagged": flagged,
            "dce_pattern": measures.once(choice_pattern),
            "example_seconds": measures.example_seconds,
            "ctto_seconds": measures.ctto_seconds,
            "worst_above_lowest": measures.worst_above_lowest,
        }
    )

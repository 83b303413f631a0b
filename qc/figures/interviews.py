"""The table with a row for each interview. It is indexed by interview, and has that as a column too."""

import pandas as pd

from fieldwork.dataset.frames import Dataset
from qc.indicators import FLAGS, SIGNS, TRAITS
from qc.indicators.measures import Measures
from qc.indicators.respondents import choice_pattern


def flag_interviews(dataset: Dataset) -> pd.DataFrame:
    """Only the flags, with the measures behind them. That is all that the cycle needs."""
    of = Measures(dataset)
    details = [of.interviews[["started_utc", "excluded_reason"]], of.example_frames["example_lead_seconds"]]
    return pd.concat([_flags(of), *details], axis="columns").rename_axis(None)


def interviews_table(of: Measures) -> pd.DataFrame:
    parts = [
        _flags(of),
        of.interviews[["started_utc", "seconds", "arm", "excluded_reason"]],
        pd.DataFrame({trait.column: trait.measure(of) for trait in TRAITS}),
        of.deviation.rename("deviation"),
        of.example_frames,
        pd.DataFrame({sign.column: of.once(sign.measure) for sign in SIGNS}),
        of.example_working_seconds.rename("example_working_seconds"),
        of.ctto_working_seconds.rename("ctto_working_seconds"),
        of.choice_seconds.rename("choice_seconds"),
        of.each(of.ranking_pairs["inconsistent"], "max").rename("ranking_inconsistent"),
        of.logs["sync_hours"],
        of.interviews["interview_mode"],
    ]
    return pd.concat(parts, axis="columns").rename_axis(None)


def _flags(of: Measures) -> pd.DataFrame:
    fired = pd.DataFrame({flag.column: flag.measure(of) for flag in FLAGS})
    return pd.DataFrame(
        {
            "interview": of.interviews.index.to_series(),
            "interviewer": of.interviews["interviewer"],
            **fired,
            # One rule is enough to flag an interview, but it takes all of them to clear it.
            "flagged": fired.max(axis=1, skipna=False).mask(fired.max(axis=1) == 1, 1),
            "dce_pattern": of.once(choice_pattern),
            "example_seconds": of.example_seconds,
            "ctto_seconds": of.ctto_seconds,
            "worst_above_lowest": of.worst_above_lowest,
        }
    )

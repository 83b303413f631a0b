"""What the answers show of how an interview went, where QC and the analysis both need it."""

import pandas as pd

from fieldwork.dataset.frames import Dataset


def lead_time_shown(dataset: Dataset) -> pd.Series:
    """By interview: 1 if any example showed the lead-time frame, 0 if none did, NaN if that cannot be told."""
    examples = dataset.tasks("example")
    shown = examples["lead_time_shown"].astype(float)
    # Imported data may tell by its values or paths.
    went_below = (examples["value"] < 0) | examples["path"].str.contains("0L|-")
    by_interview = shown.mask(shown.isna() & went_below, 1).groupby(examples["interview"])
    in_any = by_interview.max(skipna=False).mask(by_interview.max() == 1, 1)
    return in_any.reindex(dataset.interviews["interview"])

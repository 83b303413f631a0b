"""What every method returns."""

from dataclasses import dataclass, field

import pandas as pd

from groundwork.phrases import counted

OURS = "ours"  # in a column `follows`, where a paper's method stands beside our own


@dataclass
class Outcome:
    """Tables by the name of their file, and what the reader should know."""

    tables: dict[str, pd.DataFrame]
    notes: list[str] = field(default_factory=list)


def missing_note(values: pd.Series) -> list[str]:
    missing = int(values.isna().sum())
    return (
        [f"{counted(missing, 'row')} of {len(values):,} had a missing answer, and got no value."]
        if missing
        else []
    )

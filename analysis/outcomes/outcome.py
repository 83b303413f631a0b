"""What every method returns."""

from dataclasses import dataclass, field

import pandas as pd

from groundwork.phrases import counted

OURS = "ours"  # in a column `follows`, where a paper's method stands beside our own
ROUNDED_Z_95 = 1.96  # as the papers have it

Tables = dict[str, pd.DataFrame]  # by the name of their file


@dataclass
class Outcome:
    """A method's tables, and what the reader should know."""

    tables: Tables
    notes: list[str] = field(default_factory=list)


def missing_note(values: pd.Series) -> list[str]:
    missing = int(values.isna().sum())
    return (
        [f"{counted(missing, 'row')} of {len(values):,} had a missing answer, and got no value."]
        if missing
        else []
    )

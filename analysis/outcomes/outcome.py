"""What every method returns."""

from dataclasses import dataclass, field

import pandas as pd

from groundwork.messages import Message, note
from groundwork.phrases import counted

OURS = "ours"  # in a column `follows`, where a paper's method stands beside our own
ROUNDED_Z_95 = 1.96  # as the papers have it

Tables = dict[str, pd.DataFrame]  # by the name of their file


@dataclass
class Outcome:
    """A method's tables, and what the reader should know."""

    tables: Tables
    notes: list[Message] = field(default_factory=list)


def missing_note(values: pd.Series) -> list[Message]:
    missing = int(values.isna().sum())
    if not missing:
        return []
    return [
        note(
            "answers_missing",
            "{rows} of {in_all:,} had a missing answer, and got no value.",
            rows=counted(missing, "row"),
            in_all=len(values),
        )
    ]

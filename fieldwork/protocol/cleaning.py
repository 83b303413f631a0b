"""How a table of answers says which of its rows cleaned data leaves out. `analysis.cleaning` runs the rules.

The server loads the kinds of task without pandas, so a rule uses only the methods of the frame that it is given.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fieldwork.protocol.schema import Protocol

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RowRule:
    """Leaves out single rows, in every study."""

    name: str
    description: str
    removes: "Callable[[pd.DataFrame], pd.Series]"  # true for each row that goes


@dataclass(frozen=True)
class PersonRule:
    """Leaves out all of a person's rows in this table, if the study or the analyst asks for it."""

    name: str  # also in `CleaningRule`, so that a protocol can ask for it
    description: str
    # Gets the rows that are still there, indexed by person, and says for each person whether they break the rule.
    is_broken: "Callable[[pd.DataFrame, Protocol], pd.Series]"
    # It then gets every row of the people who are still there, each with the person's `arm`.
    judges_every_task: bool = False


@dataclass(frozen=True, kw_only=True)
class TableCleaning:
    """What goes from a table, beside the rows of the interviews that are left out whole.

    No field has a default, so that nothing stays in cleaned data because it was not thought of.
    """

    # True for each example or practice task. None where the table holds main tasks alone.
    is_warm_up: "Callable[[pd.DataFrame], pd.Series] | None"
    always: tuple[RowRule, ...]
    optional: tuple[PersonRule, ...]  # in the order in which they run

    def main_tasks(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        if self.is_warm_up:
            return rows[~self.is_warm_up(rows)]
        return rows


ONLY_WHOLE_INTERVIEWS = TableCleaning(is_warm_up=None, always=(), optional=())

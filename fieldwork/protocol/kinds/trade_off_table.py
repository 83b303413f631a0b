"""The table of the time trade-off's values, and the rules that clean it.

Each optional rule gets the main tasks that are still there, indexed by person.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fieldwork.protocol.cleaning import PersonRule, RowRule, TableCleaning
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import BLOCK, INTERVIEW, POSITION, AnswerTable, Column

if TYPE_CHECKING:
    import pandas as pd

MILLIONTHS = 1e6
ROUNDING_ERROR = 1e-9  # or 0.3 - 0.1 would count as less than 0.2


def _is_warm_up(tasks: pd.DataFrame) -> pd.Series:
    return tasks["role"] != "main"


def _is_marked(tasks: pd.DataFrame) -> pd.Series:
    return tasks["feedback_flagged"].fillna(value=False)


def _positive_slope(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    """The least-squares slope of value on level sum is above 0 where n Σxy > Σx Σy."""
    # In whole numbers, so that a flat line's slope is exactly 0.
    x = tasks["state"].map(level_sum).astype(int)
    y = (tasks["value"] * MILLIONTHS).round()
    sums = x.to_frame("x").assign(y=y, xy=x * y, n=1).groupby(level=0).sum()
    return sums["n"] * sums["xy"] > sums["x"] * sums["y"]


def _all_zero(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    return (tasks["value"] == 0).groupby(level=0).all()


def _one_value(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    values = tasks["value"].groupby(level=0)
    return (values.size() > 1) & (values.min() == values.max())


def _one_value_except_non_traders(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    has_traded = tasks["value"].groupby(level=0).min() != 1
    return _one_value(tasks, protocol) & has_traded


def _worst_at_one(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    of_the_worst = tasks["value"][tasks["state"] == protocol.instrument.worst]
    return of_the_worst.groupby(level=0).max() == 1


def _narrow_range(tasks: pd.DataFrame, protocol: Protocol) -> pd.Series:
    values = tasks["value"].groupby(level=0)
    scale = 1 - min(procedure.lowest_value for procedure in protocol.procedures)
    is_narrow = values.max() - values.min() < scale / 10 - ROUNDING_ERROR
    return (values.size() > 1) & is_narrow


CTTO = AnswerTable(
    "ctto",
    (
        INTERVIEW,
        Column("role", "word", "Kind of task", words=("main", "example", "practice")),
        POSITION,
        BLOCK,
        Column("state", "code", "Health state valued", required=True, holds="state"),
        Column("value", "number", "Value: 1 is full health, 0 is dead", required=True),
        Column("value_low", "number", "Lower end of an interval answer"),
        Column("value_high", "number", "Upper end of an interval answer"),
        Column("seconds", "number", "Time on the task, in seconds", least=0),
        Column("moves", "integer", "Choices of life A or B, over all attempts", least=0),
        Column("lead_time_shown", "yes_no", "The lead-time frame was shown"),
        Column("lead_time_seconds", "number", "Time in the lead-time frame, in seconds", least=0),
        Column("lead_time_moves", "integer", "Moves made in the lead-time frame", least=0),
        Column("path", "text", "Offers of the last attempt, in order", longest=150_000),
        Column("feedback_flagged", "yes_no", "Marked as out of place in feedback"),
        Column("restarts", "integer", "Times the task was restarted", least=0),
        Column("longest_gap_seconds", "number", "Longest wait between two events, in seconds", least=0),
        Column("hidden_seconds", "number", "Time with the page hidden, in seconds", least=0),
    ),
    noun="cTTO value",
    answer="value",
    ordered_by="position",
    key=("position", "role"),
    stands_alone=True,
    identifying=(),
    cleaning=TableCleaning(
        is_warm_up=_is_warm_up,
        always=(RowRule("feedback_flagged", "Marked in feedback", _is_marked),),
        optional=(
            PersonRule("positive_slope", "Values rise as health gets worse", _positive_slope),
            PersonRule("all_zero", "Every value is 0", _all_zero),
            PersonRule("one_value", "One value throughout", _one_value),
            PersonRule(
                "one_value_except_non_traders",
                "One value throughout, unless it is 1",
                _one_value_except_non_traders,
            ),
            PersonRule("worst_at_one", "The worst state is valued 1", _worst_at_one),
            PersonRule("narrow_range", "Under 10% of the scale is used", _narrow_range),
        ),
    ),
)

"""The quantities that several indicators are built on, for each interview."""

from functools import cached_property

import pandas as pd

from fieldwork.dataset.conduct import lead_time_shown
from fieldwork.dataset.frames import Dataset
from qc.indicators.dominance import dominance_pairs


def where_known(holds: pd.Series, inputs: pd.Series) -> pd.Series:
    """1 or 0, and NaN for 'not assessed'."""
    return holds.astype(float).where(inputs.notna())


class Measures:
    """Every frame here is indexed by interview. A figure is NaN for an interview that has no rows for it."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self.limits = dataset, dataset.protocol.qc
        self.interviews = dataset.interviews.set_index("interview")
        self.examples = dataset.tasks("example").set_index("interview")
        self.main = dataset.main_tasks.set_index("interview")
        self.choices = dataset.dce.set_index("interview")

    def each(self, column: pd.Series, how: str, **options: object) -> pd.Series:
        """A statistic of each interview's rows, by its name in pandas."""
        by_interview = column.astype(float).groupby("interview", sort=False)
        return by_interview.agg(how, **options).reindex(self.interviews.index)

    def sum_if_all_known(self, column: pd.Series) -> pd.Series:
        return self.each(column, "sum", skipna=False)

    @cached_property
    def lead_time_shown(self) -> pd.Series:
        return lead_time_shown(self.dataset)

    @cached_property
    def example_seconds(self) -> pd.Series:
        return self.sum_if_all_known(self.examples["seconds"]).round(6)

    @cached_property
    def ctto_seconds(self) -> pd.Series:
        return self.sum_if_all_known(self.main["seconds"]).round(6)

    @cached_property
    def example_frames(self) -> pd.DataFrame:
        """Time and moves in the examples: in the frame for states better than dead, and in lead time."""
        moves = self.sum_if_all_known(self.examples["moves"])
        lead_moves = self.sum_if_all_known(self.examples["lead_time_moves"])
        lead_seconds = self.sum_if_all_known(self.examples["lead_time_seconds"])
        return pd.DataFrame(
            {
                "example_moves": moves,
                "example_better_seconds": self.example_seconds - lead_seconds,
                "example_better_moves": moves - lead_moves,
                "example_lead_seconds": lead_seconds,
                "example_lead_moves": lead_moves,
            }
        )

    @cached_property
    def lowest_value(self) -> pd.Series:
        return self.each(self.main["value"], "min")

    @cached_property
    def worst_above_lowest(self) -> pd.Series:
        of_worst = self.main["value"][self.main["state"] == self.dataset.protocol.instrument.worst]
        return (self.each(of_worst, "max") - self.lowest_value).round(9)

    @cached_property
    def deviation(self) -> pd.Series:
        """Each person's mean difference from the state means, so that their block does not matter."""
        state_means = self.main.groupby("state")["value"].transform("mean")
        return self.each(self.main["value"] - state_means, "mean").round(12)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return dominance_pairs(self.main, self.dataset.protocol.instrument)

"""The quantities that several indicators are built on, for each interview."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from fieldwork.dataset.conduct import lead_time_shown
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.activity import MEASURES, hours_to_arrive
from fieldwork.protocol.details import PRACTICE_RESPONDENT
from fieldwork.protocol.schema import ArmLimits
from fieldwork.protocol.timing import LONGEST_WORKING_WAIT
from qc.indicators.dominance import dominance_pairs

Computed = TypeVar("Computed")

# These three are judgements, checked only by the `misconduct` benchmark. See `general_pace`.
BRISKEST_PACE_ALLOWED_FOR = 0.75
SLOWEST_PACE_ALLOWED_FOR = 1.25
PACE_IF_BOTH_LIMITS_ARE_MISSED = 1.1  # a little is held against such an interview


def where_known(holds: pd.Series, inputs: pd.Series) -> pd.Series:
    """1 or 0, and NaN for 'not assessed' where the inputs are missing."""
    return holds.astype(float).where(inputs.notna())


def logs_frame(rows: Sequence[tuple[str, dict[str, Any] | None, datetime | None]]) -> pd.DataFrame:
    """From each interview's id, its stored activity, and when its last event arrived."""
    codes = [code for code, _, _ in rows]
    activities = [activity or {} for _, activity, _ in rows]
    hours = [hours_to_arrive(activity, received_at) for _, activity, received_at in rows]
    frame = pd.DataFrame(activities, columns=[*MEASURES, "spells"])
    frame = frame.astype(dict.fromkeys(MEASURES, float) | {"spells": object})
    frame["sync_hours"] = pd.Series(hours, dtype=float)
    return frame.set_axis(pd.Index(codes, dtype="str"))


class Measures:
    """Every frame here is indexed by interview. A figure is NaN for an interview that has no rows for it."""

    def __init__(self, dataset: Dataset, logs: pd.DataFrame | None = None) -> None:
        self.dataset = dataset
        self.interviews = dataset.interviews.set_index("interview")
        self.examples = dataset.tasks("example").set_index("interview")
        self.main = dataset.main_tasks.set_index("interview")
        self.choices = dataset.main_choices.set_index("interview")
        self._logs = logs
        self._computed: dict[object, Any] = {}

    def once(self, compute: Callable[["Measures"], Computed]) -> Computed:
        """`compute(self)`, kept because both the tables and the alerts ask for it."""
        if compute not in self._computed:
            self._computed[compute] = compute(self)
        return self._computed[compute]

    @cached_property
    def logs(self) -> pd.DataFrame:
        """What the logs of clicks show. It is all NaN for an interview that came without its log."""
        logs = logs_frame([]) if self._logs is None else self._logs
        return logs.reindex(self.interviews.index)

    @cached_property
    def limits(self) -> pd.DataFrame:
        """The limits of the flags, which are those of each interview's arm."""
        arms = self.interviews["arm"]
        protocol = self.dataset.protocol
        by_arm = {arm: protocol.limits(arm) for arm in arms.unique()}
        columns = {
            name: arms.map({arm: getattr(limits, name) for arm, limits in by_arm.items()}).astype(float)
            for name in ArmLimits.model_fields
        }
        return pd.DataFrame(columns)

    @cached_property
    def is_all_ten_years(self) -> bool:
        """Whether 0.1 in value is a year in every interview, so that a finding can speak of years."""
        arms = self.interviews["arm"].unique()
        return all(self.dataset.protocol.procedure(arm).ctto_years == 10 for arm in arms)

    @cached_property
    def is_practice(self) -> pd.Series:
        """With a simulated respondent, whose answers say nothing of the interviewer's influence."""
        return self.interviews[PRACTICE_RESPONDENT] != ""

    @cached_property
    def done_before(self) -> pd.Series:
        """How many its interviewer had done before. Without start times, they are in the data's order."""
        in_order = self.interviews.sort_values("started_utc", kind="stable")
        return in_order.groupby("interviewer").cumcount().reindex(self.interviews.index)

    def per_interview(self, column: pd.Series, how: str, **options: object) -> pd.Series:
        """A statistic of each interview's tasks or choices. `how` is its name in pandas, such as 'mean'."""
        by_interview = column.astype(float).groupby("interview", sort=False)
        return by_interview.agg(how, **options).reindex(self.interviews.index)

    def sum_if_all_known(self, column: pd.Series) -> pd.Series:
        return self.per_interview(column, "sum", skipna=False)

    @cached_property
    def lead_time_shown(self) -> pd.Series:
        return lead_time_shown(self.dataset)

    # Sums of seconds are rounded, or the error of floats could put one just under its limit.
    @cached_property
    def example_seconds(self) -> pd.Series:
        return self.sum_if_all_known(self.examples["seconds"]).round(6)

    @cached_property
    def ctto_seconds(self) -> pd.Series:
        return self.sum_if_all_known(self.main["seconds"]).round(6)

    @cached_property
    def example_working_seconds(self) -> pd.Series:
        return self._working(self.logs["example_working_seconds"], self.examples, self.example_seconds)

    @cached_property
    def ctto_working_seconds(self) -> pd.Series:
        return self._working(self.logs["ctto_working_seconds"], self.main, self.ctto_seconds)

    def _working(self, logged: pd.Series, tasks: pd.DataFrame, seconds: pd.Series) -> pd.Series:
        """The time without long waits or a hidden page.

        Data that came without its log may still tell of each task's longest wait, which gives an estimate.
        """
        if logged.notna().all():
            return logged
        overlong = (tasks["longest_gap_seconds"] - LONGEST_WORKING_WAIT).clip(lower=0)
        idle = self.sum_if_all_known(np.fmax(overlong, tasks["hidden_seconds"]))
        return logged.fillna((seconds - idle).clip(lower=0))

    @cached_property
    def general_pace(self) -> np.ndarray:
        """How long each interview's plain questions took, as a multiple of the median interview's in its arm.

        Some people are brisk in everything, so a `Shortfall` allows for this. The allowance is bounded, or
        someone who rushes the questions too would be excused. Briskness is no excuse for missing both time limits.
        """
        seconds = self.logs["question_working_seconds"]
        pace = seconds / seconds.groupby(self.interviews["arm"]).transform("median")
        pace = pace.clip(BRISKEST_PACE_ALLOWED_FOR, SLOWEST_PACE_ALLOWED_FOR)
        pace = pace.fillna(1)  # without a log, no allowance is made
        has_short_examples = self.example_seconds < self.limits.example_seconds
        has_short_main_tasks = self.ctto_seconds < self.limits.ctto_seconds
        return pace.mask(has_short_examples & has_short_main_tasks, PACE_IF_BOTH_LIMITS_ARE_MISSED).to_numpy()

    @cached_property
    def choice_seconds(self) -> pd.Series:
        return self.per_interview(self.choices["seconds"], "median")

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
        return self.per_interview(self.main["value"], "min")

    @cached_property
    def worst_above_lowest(self) -> pd.Series:
        """How far the worst state is valued above the person's lowest value. It should be 0."""
        of_worst = self.main["value"][self.main["state"] == self.dataset.protocol.instrument.worst]
        return (self.per_interview(of_worst, "max") - self.lowest_value).round(9)

    @cached_property
    def state_means(self) -> pd.Series:
        """For each main task, the mean value that everyone in its arm gave to its state."""
        arms = self.interviews["arm"].reindex(self.main.index).to_numpy()
        return self.main.groupby([arms, "state"])["value"].transform("mean")

    @cached_property
    def deviation(self) -> pd.Series:
        """Each person's mean difference from the state means, so that their block and arm do not matter."""
        return self.per_interview(self.main["value"] - self.state_means, "mean").round(12)

    @cached_property
    def deviation_from_all_arms(self) -> pd.Series:
        """The same from the means of all arms together, for comparing the arms."""
        values = self.main["value"]
        return self.per_interview(
            values - values.groupby(self.main["state"]).transform("mean"), "mean"
        ).round(12)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return dominance_pairs(self.main, self.dataset.protocol.instrument)

    @cached_property
    def ranking_pairs(self) -> pd.DataFrame:
        cards = self.dataset.ranking[self.dataset.ranking["state"] != "dead"].set_index("interview")
        # Rank 1 is the best, so the negative of a rank orders the states as a value does.
        as_values = cards.assign(value=-cards["rank"].astype(float))
        return dominance_pairs(as_values, self.dataset.protocol.instrument)

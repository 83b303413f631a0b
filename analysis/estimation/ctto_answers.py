"""A dataset's cTTO values, as a part of the likelihood or as an anchor for choices."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.bounds import interview_floors, path_bounds, stated_bounds
from analysis.estimation.anchors import WorstStateMean
from analysis.estimation.errors import DISTRIBUTIONS, kinds_of
from analysis.estimation.forms import MainEffects
from analysis.estimation.mapping import StateMeans
from analysis.estimation.options import Model
from analysis.estimation.parts import CellPart
from analysis.estimation.people import People, profiles_of
from fieldwork.dataset.conduct import lead_time_shown
from fieldwork.dataset.frames import Dataset
from groundwork.errors import InputError
from groundwork.phrases import counted


class _Bounds:
    """Where each answer's utility lies. It is a point while the two ends are equal."""

    def __init__(self, low: np.ndarray, high: np.ndarray) -> None:
        self.low = low
        self.high = high

    def censor_below(self, where: np.ndarray, limit: np.ndarray | float) -> None:
        self.low = np.where(where, -np.inf, self.low)
        self.high = np.where(where, limit, self.high)

    def censor_above(self, where: np.ndarray, limit: float) -> None:
        self.low = np.where(where, limit, self.low)
        self.high = np.where(where, np.inf, self.high)


@dataclass(frozen=True)
class CttoAnswers:
    """The parts describe disutility, which is 1 − value, so an interval's ends change places in them."""

    dataset: Dataset
    model: Model
    form: MainEffects
    people: People
    counts: dict[str, int]  # to which it adds

    def as_cells(self) -> CellPart:
        tasks = self.dataset.main_tasks
        if tasks.empty:
            raise InputError("There are no cTTO values to fit. Use a model of choices only.")
        person = self.dataset.person_of(tasks)
        bounds = self._bounds(tasks, person)
        points, censored, intervals = np.bincount(kinds_of(bounds.low, bounds.high), minlength=3).tolist()
        self.counts.update(ctto=len(tasks), points=points, censored=censored, intervals=intervals)

        state_of_row, state_design = self.form.design_of_distinct(tasks["state"].to_numpy())
        if self.model.rescale:
            state_design[:, -1] = 1  # here the intercept, which is last, applies to full health too
        shifts = self.people.in_the_mean(person)
        spreads = self.people.in_the_variance(person, "LNSIGMA_")
        profiles = profiles_of(state_of_row, person, np.hstack([shifts.values, spreads.values]))
        design = state_design[profiles.task]
        # The levels with which the errors' spread varies.
        varying = slice(self.form.effects if self.model.heteroscedastic else 0)
        return CellPart(
            design=np.hstack([design, shifts.values[profiles.person]]),
            scale_design=np.column_stack(
                [np.ones(len(design)), design[:, varying], spreads.values[profiles.person]]
            ),
            shift_names=shifts.names,
            scale_names=[
                "LNSIGMA",
                *[f"LNSIGMA_{name}" for name in self.form.columns[varying]],
                *spreads.names,
            ],
            person=person,
            profile=profiles.of_row,
            answer=[pd.factorize(bounds.low)[0], pd.factorize(bounds.high)[0]],
            low=1 - bounds.high,
            high=1 - bounds.low,
            distribution=DISTRIBUTIONS[self.model.errors],
        )

    def as_worst_state_mean(self) -> WorstStateMean:
        worst = self.form.instrument.worst
        tasks = self.dataset.main_tasks
        tasks = tasks[tasks["state"] == worst]
        if len(tasks) < 2:
            raise InputError(
                f"This anchor needs TTO values of the worst state, {worst}, and there are {len(tasks)}."
            )
        return WorstStateMean(
            1 - tasks["value"].to_numpy(), self.dataset.person_of(tasks), len(self.form.columns)
        )

    def as_state_means(self) -> StateMeans:
        tasks = self.dataset.main_tasks
        bounds = self._bounds(tasks, self.dataset.person_of(tasks))
        return StateMeans(
            self.dataset, self.form, 1 - bounds.high, 1 - bounds.low, DISTRIBUTIONS[self.model.errors]
        )

    def _bounds(self, tasks: pd.DataFrame, person: np.ndarray) -> _Bounds:
        """Where several options bear on one answer, the later one here decides."""
        model = self.model
        value = tasks["value"].to_numpy()
        floors = interview_floors(self.dataset)[person]
        bounds = _Bounds(value, value) if model.robust_regression else _Bounds(*stated_bounds(tasks))
        was_a_point = bounds.low == bounds.high
        if model.intervals:
            bounds = _Bounds(*path_bounds(tasks, floors))
            has_no_path = (tasks["path"] == "").to_numpy()
            self.counts["without_path"] = int((was_a_point & has_no_path).sum())
        if model.censor:
            bounds.censor_below(value <= floors, value)
        if model.censor_zero:
            bounds.censor_below((value == 0) & was_a_point & self._saw_no_lead_time(person), 0)
        if model.censor_top:
            bounds.censor_above(value == 1, 1)
        if model.censor_below is not None:
            bounds.censor_below(value <= model.censor_below, model.censor_below)
        if model.censor_above is not None:
            bounds.censor_above(value >= model.censor_above, model.censor_above)
        return bounds

    def _saw_no_lead_time(self, person: np.ndarray) -> np.ndarray:
        shown = lead_time_shown(self.dataset).to_numpy()[person]
        unknown = len(np.unique(person[np.isnan(shown)]))
        if unknown:
            raise InputError(
                "Censoring at 0, as in Spain's model 3, needs to know whether lead time was shown, and that is not "
                f"assessed in {counted(unknown, 'interview')}."
            )
        return shown == 0

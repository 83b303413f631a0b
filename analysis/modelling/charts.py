"""The charts of some fits. No Django."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from analysis.bounds import interview_floors, path_bounds
from analysis.estimation.result import Fit
from analysis.estimation.tables import intervals
from analysis.modelling.comparison import observed_means
from analysis.value_sets import plots
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import typical_states
from groundwork.documents.charts import Chart


def typical_values(fits: Mapping[str, Fit]) -> dict[str, np.ndarray]:
    """Of those that give utilities."""
    return {
        name: fit.predict(typical_states(fit.form.instrument))[0]
        for name, fit in fits.items()
        if not fit.is_latent
    }


def mean_bounds(dataset: Dataset) -> pd.DataFrame | None:
    """For each valued state, its mean value and the means of its answers' intervals. None if all are points."""
    tasks = dataset.main_tasks
    floors = interview_floors(dataset)[dataset.person_of(tasks)]
    low, high = path_bounds(tasks, floors)
    if (low == high).all():
        return None
    bounds = tasks[["state", "value"]].assign(low=np.maximum(low, floors), high=np.minimum(high, 1))
    return bounds.groupby("state").mean().sort_values("value", ascending=False)


def charts_of(fits: Mapping[str, Fit]) -> dict[str, Chart]:
    """Those that show one fit are of the first that gives utilities."""
    values = typical_values(fits)
    drawn = {name: fits[name] for name in values} or fits  # a latent scale is not drawn beside utilities
    first = next(iter(drawn.values()))
    losses = {
        name: pd.Series(fit.value_set[0], fit.form.columns)[: fit.form.effects] for name, fit in drawn.items()
    }
    charts: dict[str, Chart] = {"decrements": partial(plots.decrements, losses, first.form.instrument.levels)}
    if not values:
        return charts
    one_set = partial(plots.distribution, next(iter(values.values())))
    charts["values"] = partial(plots.between_sets, values) if len(values) > 1 else one_set
    if len(tasks := (dataset := first.likelihood.sample.dataset).main_tasks):
        states, means = observed_means(first, tasks)
        predicted = {name: fit.predict(states)[0] for name, fit in drawn.items()}
        charts["observed"] = partial(plots.observed_against_predicted, means, predicted)
        if first.misfit:
            charts["intervals"] = partial(
                plots.state_intervals, intervals(first, states).assign(observed=means)
            )
        if (bounds := mean_bounds(dataset)) is not None:
            charts["bounds"] = partial(plots.answer_intervals, bounds)
    return charts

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
    values = {}
    for name, fit in fits.items():
        if not fit.is_latent:
            values[name], _ = fit.predict(typical_states(fit.form.instrument))
    return values


def mean_bounds(dataset: Dataset) -> pd.DataFrame | None:
    """For each valued state, its mean value and the means of its answers' intervals. None if all are points."""
    tasks = dataset.main_tasks
    floors = interview_floors(dataset)[dataset.person_of(tasks)]
    low, high = path_bounds(tasks, floors)
    if (low == high).all():
        return None
    # A censored answer's interval is open at one end, and is drawn to the end of the scale.
    bounds = tasks[["state", "value"]].assign(low=np.maximum(low, floors), high=np.minimum(high, 1))
    return bounds.groupby("state").mean().sort_values("value", ascending=False)


def charts_of(fits: Mapping[str, Fit]) -> dict[str, Chart]:
    """Those that show one fit are of the first that gives utilities."""
    # A latent scale is not drawn beside utilities.
    value_sets = {name: fit for name, fit in fits.items() if not fit.is_latent}
    if not value_sets:
        return {"decrements": _decrements(fits)}
    charts = {"decrements": _decrements(value_sets), "values": _values(value_sets)}
    return charts | _against_the_answers(value_sets)


def _decrements(fits: Mapping[str, Fit]) -> Chart:
    losses = {}
    for name, fit in fits.items():
        decrements, _ = fit.value_set
        losses[name] = pd.Series(decrements, fit.form.columns)[: fit.form.effects]
    first = next(iter(fits.values()))
    return partial(plots.decrements, losses, first.form.instrument.levels)


def _values(fits: Mapping[str, Fit]) -> Chart:
    values = typical_values(fits)
    if len(values) > 1:
        return partial(plots.between_sets, values)
    (of_the_only_fit,) = values.values()
    return partial(plots.distribution, of_the_only_fit)


def _against_the_answers(fits: Mapping[str, Fit]) -> dict[str, Chart]:
    first = next(iter(fits.values()))
    tasks = first.dataset.main_tasks
    if tasks.empty:
        return {}
    states, means = observed_means(first, tasks)
    predicted = {}
    for name, fit in fits.items():
        predicted[name], _ = fit.predict(states)
    charts: dict[str, Chart] = {"observed": partial(plots.observed_against_predicted, means, predicted)}
    if first.misfit:
        charts["intervals"] = partial(plots.state_intervals, intervals(first, states).assign(observed=means))
    bounds = mean_bounds(first.dataset)
    if bounds is not None:
        charts["bounds"] = partial(plots.answer_intervals, bounds)
    return charts

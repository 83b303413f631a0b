"""A fit's further tables. `docs/formats.md` lists their columns."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from analysis.estimation.joint_tests import joint_tests
from analysis.value_sets.places import can_be_listed
from fieldwork.protocol.states import all_states, as_levels, as_states
from groundwork.arrays import Z_95, in_blocks
from groundwork.cores import one_blas_thread

if TYPE_CHECKING:
    from analysis.estimation.result import Fit

DRAWS = 1000


@one_blas_thread()
def tables_of(fit: "Fit") -> dict[str, pd.DataFrame]:
    """Those that apply to this fit."""
    terms = fit.form.columns
    decrements, covariance = fit.value_set
    rng = np.random.default_rng(fit.model.seed)
    draws = rng.multivariate_normal(decrements, covariance, DRAWS, check_valid="ignore", method="eigh")
    tables = {
        "importance": importance(fit),
        "covariance": pd.DataFrame(covariance, pd.Index(terms, name="term"), terms).reset_index(),
        "draws": pd.DataFrame(draws, pd.RangeIndex(1, DRAWS + 1, name="draw"), terms).round(8).reset_index(),
        "tests": joint_tests(fit.sample, fit.likelihood, fit.optimum),
    }
    is_listed = can_be_listed(fit.form.instrument)
    if fit.misfit:
        tables["misfit"] = pd.DataFrame([fit.misfit._asdict()]).drop(columns="covariance")
        if is_listed:
            tables["intervals"] = intervals(fit, all_states(fit.form.instrument)).round(10)
    if fit.starts:
        numbers = np.arange(len(fit.starts)) + 1
        tables["starts"] = pd.DataFrame({"start": numbers, "loglik": fit.starts, "is_best": fit.best_starts})
        tables["classes"] = _classes(fit)
        if is_listed:
            tables["class-values"] = _class_values(fit)
    if fit.mapping:
        tables["mapping"] = _mapping(fit)
    return {name: table for name, table in tables.items() if len(table)}


def importance(fit: "Fit") -> pd.DataFrame:
    """Each dimension's share of the losses at the worst levels, by the main effects."""
    instrument = fit.form.instrument
    worst_levels = np.cumsum(np.array(instrument.levels) - 1) - 1

    def shares(parameters: np.ndarray) -> np.ndarray:
        losses = fit.decrements(parameters)[worst_levels]
        return losses / losses.sum()

    table = fit.estimates([code.upper() for code in instrument.codes], shares)
    table.insert(1, "worst_level_loss", fit.value_set.values[worst_levels])
    return table.rename(columns={"term": "dimension", "estimate": "share"})


def intervals(fit: "Fit", states: np.ndarray) -> pd.DataFrame:
    """95% intervals, by sampling error alone and with the states' misfit."""

    def figures(some_states: np.ndarray) -> np.ndarray:
        value, se = fit.predict(some_states)
        return np.column_stack([value, se, fit.errors_with_misfit(some_states)])

    value, sampling_se, se_with_misfit = in_blocks(figures, states).T
    # An interval stops at full health, unless the value itself passes it.
    ceiling = np.where(value > 1, np.inf, 1)
    table = {"state": as_states(states), "value": value}
    for suffix, se in (("", sampling_se), ("_with_misfit", se_with_misfit)):
        table[f"se{suffix}"] = se
        table[f"low{suffix}"] = value - Z_95 * se
        table[f"high{suffix}"] = np.minimum(value + Z_95 * se, ceiling)
    return pd.DataFrame(table)


def _classes(fit: "Fit") -> pd.DataFrame:
    def of_class(k: int) -> pd.DataFrame:
        def figures(parameters: np.ndarray) -> np.ndarray:
            people = fit.likelihood.classes(parameters)[k]
            return np.append(people.share, fit.scaling.decrements(people.parameters))

        return fit.estimates(["SHARE", *fit.form.columns], figures)

    tables = {str(k + 1): of_class(k) for k in range(fit.model.classes)}
    tables["mean"] = fit.estimates(fit.form.columns, fit.decrements)
    return pd.concat(tables, names=["class"]).reset_index("class").reset_index(drop=True)


def _class_values(fit: "Fit") -> pd.DataFrame:
    states = all_states(fit.form.instrument)
    of_each_class = [fit.scaling.decrements(people.parameters) for people in fit.classes]
    losses = np.column_stack([*of_each_class, fit.value_set.values])
    values = in_blocks(lambda part: 1 - fit.form.design(part) @ losses, states).round(10)
    names = [*(f"class_{k + 1}" for k in range(len(of_each_class))), "mean"]
    return pd.DataFrame(values, pd.Index(as_states(states), name="state"), names).reset_index()


def _mapping(fit: "Fit") -> pd.DataFrame:
    mapping = fit.mapping
    assert mapping
    coefficients = np.sum(
        [people.share * fit.scaling.coefficients(people.parameters) for people in fit.classes], axis=0
    )
    latent, means = mapping.points(coefficients, fit.optimum.parameters)
    values, _ = fit.predict(as_levels(mapping.states, fit.form.instrument))
    return pd.DataFrame(
        {"state": mapping.states, "latent": latent, "mean_disutility": means, "mapped": 1 - values}
    )

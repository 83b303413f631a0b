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
    terms, (decrements, covariance) = fit.form.columns, fit.value_set
    rng = np.random.default_rng(fit.model.seed)
    draws = rng.multivariate_normal(decrements, covariance, DRAWS, check_valid="ignore", method="eigh")
    tables = {
        "importance": importance(fit),
        "covariance": pd.DataFrame(covariance, pd.Index(terms, name="term"), terms).reset_index(),
        "draws": pd.DataFrame(draws, pd.RangeIndex(1, DRAWS + 1, name="draw"), terms).round(8).reset_index(),
        "tests": joint_tests(fit.likelihood, fit.optimum),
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
    if fit.scaling.mapping:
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
    table.insert(1, "worst_level_loss", fit.value_set[0][worst_levels])
    return table.rename(columns={"term": "dimension", "estimate": "share"})


def intervals(fit: "Fit", states: np.ndarray) -> pd.DataFrame:
    """95% intervals, by sampling error alone and with the states' misfit."""
    value, *errors = in_blocks(
        lambda part: np.column_stack([*fit.predict(part), fit.errors_with_misfit(part)]), states
    ).T
    table = {"state": as_states(states), "value": value}
    for kind, se in zip(("", "_with_misfit"), errors, strict=True):
        table |= {
            f"se{kind}": se,
            f"low{kind}": value - Z_95 * se,
            f"high{kind}": np.minimum(value + Z_95 * se, np.where(value > 1, np.inf, 1)),
        }
    return pd.DataFrame(table)


def _classes(fit: "Fit") -> pd.DataFrame:
    def of_class(k: int) -> pd.DataFrame:
        def figures(parameters: np.ndarray) -> np.ndarray:
            share, own = fit.likelihood.classes(parameters)[k]
            return np.append(share, fit.scaling.decrements(own))

        return fit.estimates(["SHARE", *fit.form.columns], figures)

    tables = {str(k + 1): of_class(k) for k in range(fit.model.classes)}
    tables["mean"] = fit.estimates(fit.form.columns, fit.decrements)
    return pd.concat(tables, names=["class"]).reset_index("class").reset_index(drop=True)


def _class_values(fit: "Fit") -> pd.DataFrame:
    states, classes = all_states(fit.form.instrument), fit.likelihood.classes(fit.optimum.parameters)
    losses = np.column_stack([*(fit.scaling.decrements(own) for _, own in classes), fit.value_set[0]])
    values = in_blocks(lambda part: 1 - fit.form.design(part) @ losses, states).round(10)
    names = [*(f"class_{k + 1}" for k in range(len(classes))), "mean"]
    return pd.DataFrame(values, pd.Index(as_states(states), name="state"), names).reset_index()


def _mapping(fit: "Fit") -> pd.DataFrame:
    mapping, classes = fit.scaling.mapping, fit.likelihood.classes(fit.optimum.parameters)
    assert mapping
    coefficients = np.sum([share * fit.scaling.coefficients(own) for share, own in classes], axis=0)
    latent, means = mapping.points(coefficients, fit.optimum.parameters)
    mapped = 1 - fit.predict(as_levels(mapping.states, fit.form.instrument))[0]
    return pd.DataFrame(
        {"state": mapping.states, "latent": latent, "mean_disutility": means, "mapped": mapped}
    )

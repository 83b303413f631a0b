"""Tests that several parameters are all 0: a covariate's, or those that let the cTTO errors' spread vary."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimation.covariates import Covariate
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged, Optimum, maximise
from analysis.estimation.options import Model
from analysis.estimation.score_tests import Tested, bootstrap_test, permutation_test
from analysis.estimation.search import likelihood_of
from fieldwork.dataset.frames import Dataset

LEVELS = "(levels)"  # in brackets, so that it is no variable of the people
COLUMNS = ["variable", "place", "df", "score", "p", "likelihood_ratio"]


def _without(likelihood: Likelihood, optimum: Optimum, is_free: np.ndarray) -> tuple[np.ndarray, float]:
    """The best parameters with the others held at 0, and their log-likelihood."""
    weights, placed = likelihood.weigh(likelihood.sample.weights), np.eye(len(is_free))[:, is_free]

    def evaluate(free: np.ndarray) -> Any:
        loglik, gradient, hessian = likelihood.derivatives(placed @ free, weights)
        return loglik, gradient[is_free], hessian[np.ix_(is_free, is_free)]

    constraints = likelihood.constraints and (likelihood.constraints[0] @ placed, likelihood.constraints[1])
    found = maximise(evaluate, optimum.parameters[is_free], constraints)
    return placed @ found.parameters, found.loglik


def _row(tested: Tested, optimum: Optimum, loglik_without: float) -> list[float]:
    """The likelihood ratio gets no p: it takes a person's answers as independent, and then nearly always rejects."""
    return [*tested, max(2 * (optimum.loglik - loglik_without), 0)]


def covariate_test(likelihood: Likelihood, optimum: Optimum, tested: list[Covariate]) -> list[float]:
    """The scores are those of the model without these covariates."""
    terms, weights = [term for one in tested for term in one.terms], likelihood.sample.weights
    parameters, loglik = _without(likelihood, optimum, ~np.isin(likelihood.names, terms))
    scores, counts, blocks = likelihood.by_person(parameters)[1] * weights[:, None], weights > 0, []
    staying = [one for one in likelihood.sample.covariates if set(one.terms).isdisjoint(terms)]
    for one in (one for one in tested if one.terms):
        # A term's score is the person's value in its column times one score, which is what a shuffle moves.
        columns, of_terms = (
            one.columns.values,
            scores[:, [likelihood.names.index(term) for term in one.terms]],
        )
        own = (of_terms * columns).sum(axis=1) / np.maximum((columns**2).sum(axis=1), 1e-300)
        beside = (other.columns.values for other in staying if other.prefix == one.prefix)
        others = np.column_stack([np.ones(len(weights)), *beside])[counts]
        blocks.append(
            (own[counts, None], columns[counts] - others @ np.linalg.lstsq(others, columns[counts])[0])
        )
    return _row(permutation_test(blocks), optimum, loglik)


def homoscedasticity_test(dataset: Dataset, weighted: bool) -> list[float]:
    """In a main-effects Tobit model of the cTTO values alone, whatever the model being fitted."""
    tobit = likelihood_of(dataset, Model(data="ctto", censor=True, heteroscedastic=True, weights=weighted))
    people, is_tested = tobit.sample.weights, np.char.startswith(tobit.names, "LNSIGMA_")
    optimum = tobit.solve(people, tobit.start())
    parameters, loglik = _without(tobit, optimum, ~is_tested)
    hessian = tobit.derivatives(parameters, tobit.weigh(people))[2][~is_tested]
    scores = tobit.by_person(parameters)[1] * people[:, None]
    explained = np.linalg.lstsq(hessian[:, ~is_tested], hessian[:, is_tested])[0]
    efficient = scores[:, is_tested] - scores[:, ~is_tested] @ explained
    return _row(bootstrap_test(efficient[people > 0]), optimum, loglik)


def joint_tests(likelihood: Likelihood, optimum: Optimum) -> pd.DataFrame:
    """A test whose own model cannot be fitted is left out."""
    sample, rows = likelihood.sample, []
    tests: dict[tuple[str, str], list[Covariate]] = {}
    for one in sample.covariates:
        tests.setdefault((one.variable, one.place), []).append(one)
    if len(tests) > 1:
        tests["all covariates", "together"] = sample.covariates
    for name, tested in tests.items():
        with suppress(NotConverged):
            rows.append([*name, *covariate_test(likelihood, optimum, tested)])
    if sample.ctto and _tells_levels_apart(sample.ctto.design[:, : likelihood.form.effects]):
        with suppress(NotConverged):
            rows.append([LEVELS, "variance", *homoscedasticity_test(sample.dataset, sample.model.weights)])
    return pd.DataFrame(rows, columns=COLUMNS)


def _tells_levels_apart(dummies: np.ndarray) -> bool:
    return np.linalg.matrix_rank(np.column_stack([dummies, np.ones(len(dummies))])) > dummies.shape[1]

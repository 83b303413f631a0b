"""Tests that several parameters are all 0: a covariate's, or those that let the cTTO errors' spread vary."""

from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.estimation.covariates import Covariate
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged, Optimum, maximise
from analysis.estimation.options import Model
from analysis.estimation.parts import Derivatives
from analysis.estimation.sample import Sample, sample_of
from analysis.estimation.score_tests import Tested, bootstrap_test, permutation_test
from fieldwork.dataset.frames import Dataset

LEVELS = "(levels)"  # in brackets, so that it is no variable of the people
COLUMNS = ["variable", "place", "df", "score", "p", "likelihood_ratio"]


def _without(likelihood: Likelihood, optimum: Optimum, is_free: np.ndarray) -> Optimum:
    """The best parameters with those that are not free held at 0."""
    weights = likelihood.weigh(likelihood.weights)
    to_all = np.eye(len(is_free))[:, is_free]  # puts the free parameters in their places

    def evaluate(free: np.ndarray) -> Derivatives:
        loglik, gradient, hessian = likelihood.derivatives(to_all @ free, weights)
        return Derivatives(loglik, gradient[is_free], hessian[np.ix_(is_free, is_free)])

    constraints = likelihood.constraints
    if constraints:
        constraints = constraints._replace(rows=constraints.rows @ to_all)
    found = maximise(evaluate, optimum.parameters[is_free], constraints)
    return found._replace(parameters=to_all @ found.parameters)


def _row(tested: Tested, optimum: Optimum, without: Optimum) -> list[float]:
    """The likelihood ratio gets no p: it takes a person's answers as independent, and then nearly always rejects."""
    return [*tested, max(2 * (optimum.loglik - without.loglik), 0)]


def covariate_test(
    sample: Sample, likelihood: Likelihood, optimum: Optimum, tested: list[Covariate]
) -> list[float]:
    """The scores are those of the model without these covariates."""
    terms = [term for covariate in tested for term in covariate.terms]
    staying = [covariate for covariate in sample.covariates if set(covariate.terms).isdisjoint(terms)]
    without = _without(likelihood, optimum, is_free=~np.isin(likelihood.names, terms))
    _, scores = likelihood.by_person(without.parameters)
    scores = scores * sample.weights[:, None]
    takes_part = sample.weights > 0

    blocks = []
    for covariate in tested:
        if not covariate.terms:
            continue
        # A term's score is the person's value in its column times one score, which is what a shuffle moves.
        columns = covariate.columns.values
        of_terms = scores[:, [likelihood.names.index(term) for term in covariate.terms]]
        one_score = (of_terms * columns).sum(axis=1) / np.maximum((columns**2).sum(axis=1), 1e-300)
        # Only what the other covariates in the same place do not explain is tested.
        beside = [other.columns.values for other in staying if other.prefix == covariate.prefix]
        others = np.column_stack([np.ones(len(columns)), *beside])[takes_part]
        unexplained = columns[takes_part] - others @ np.linalg.lstsq(others, columns[takes_part])[0]
        blocks.append((one_score[takes_part, None], unexplained))
    return _row(permutation_test(blocks), optimum, without)


def homoscedasticity_test(dataset: Dataset, weighted: bool) -> list[float]:
    """In a main-effects Tobit model of the cTTO values alone, whatever the model being fitted."""
    model = Model(data="ctto", censor=True, heteroscedastic=True, weights=weighted)
    tobit = Likelihood(sample_of(dataset, model))
    people = tobit.weights
    is_tested = np.char.startswith(tobit.names, "LNSIGMA_")
    optimum = tobit.solve(people, tobit.start())
    without = _without(tobit, optimum, is_free=~is_tested)

    # The efficient score leaves out what the other parameters' scores explain.
    hessian = tobit.derivatives(without.parameters, tobit.weigh(people)).hessian[~is_tested]
    _, scores = tobit.by_person(without.parameters)
    scores = scores * people[:, None]
    explained = np.linalg.lstsq(hessian[:, ~is_tested], hessian[:, is_tested])[0]
    efficient = scores[:, is_tested] - scores[:, ~is_tested] @ explained
    return _row(bootstrap_test(efficient[people > 0]), optimum, without)


def joint_tests(sample: Sample, likelihood: Likelihood, optimum: Optimum) -> pd.DataFrame:
    """A test whose own model cannot be fitted is left out."""
    tests: dict[tuple[str, str], list[Covariate]] = {}  # by variable and place
    for covariate in sample.covariates:
        tests.setdefault((covariate.variable, covariate.place), []).append(covariate)
    if len(tests) > 1:
        tests["all covariates", "together"] = sample.covariates
    rows = []
    for (variable, place), tested in tests.items():
        with suppress(NotConverged):
            rows.append([variable, place, *covariate_test(sample, likelihood, optimum, tested)])
    if sample.ctto and _tells_levels_apart(sample.ctto.design[:, : sample.form.effects]):
        with suppress(NotConverged):
            rows.append([LEVELS, "variance", *homoscedasticity_test(sample.dataset, sample.model.weights)])
    return pd.DataFrame(rows, columns=COLUMNS)


def _tells_levels_apart(dummies: np.ndarray) -> bool:
    return np.linalg.matrix_rank(np.column_stack([dummies, np.ones(len(dummies))])) > dummies.shape[1]

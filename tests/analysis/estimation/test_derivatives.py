"""Every analytic gradient and Hessian against finite differences."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from analysis.estimation.errors import DISTRIBUTIONS, Answers
from analysis.estimation.options import Model
from analysis.estimation.sample import sample_of
from analysis.estimation.search import likelihood_of
from tests.support.drawn import THETA, drawn_study

EVERYTHING = {
    "censor": True,
    "censor_top": True,
    "heteroscedastic": True,
    "intercept": True,
    "terms": "N45",
    "weights": True,
}
MODELS = [
    {},
    EVERYTHING | {"heteroscedastic_choices": True},
    EVERYTHING | {"errors": "logistic", "link": "probit", "form": "cale"},
    EVERYTHING | {"random_intercept": True, "form": "cale"},
    {"data": "ctto", "censor": True, "random_intercept": True, "errors": "logistic"},
    {"data": "dce", "heteroscedastic_choices": True},
    {"data": "dce", "anchor": "worst-state", "form": "cale"},
    {"data": "dce", "anchor": "dead", "weights": True},
    {"censor_below": -0.5, "censor_above": 0.9, "covariates": "arm,age", "variance_covariates": "arm,age"},
    {"data": "ctto", "random_intercept": True, "covariates": "arm", "variance_covariates": "age"},
    {"data": "dce", "mixed": "all", "draws": 20, "weights": True},
    {"data": "dce", "mixed": "MO5,PD4,N45", "terms": "N45", "draws": 20, "correlated": True, "form": "cale"},
    {"data": "dce", "anchor": "mapping", "censor": True, "intercept": True},
    {"classes": 3, "censor": True, "form": "cale", "weights": True},
    {"data": "dce", "classes": 2, "anchor": "worst-state"},
    {"data": "dce", "classes": 2, "anchor": "dead"},
    {"data": "ctto", "classes": 2, "random_intercept": True, "form": "cale"},
    {"data": "dce", "random_class": True, "weights": True},
    {"random_class": True, "link": "probit", "heteroscedastic_choices": True, "form": "cale"},
    {"data": "dce", "random_class": True, "mixed": "all", "draws": 20, "weights": True, "anchor": "mapping"},
    {"data": "dce", "random_class": True, "mixed": "MO5,PD4", "draws": 20, "correlated": True},
]


def central(function, at, step=1e-5):
    return np.array(
        [(function(at + step * unit) - function(at - step * unit)) / (2 * step) for unit in np.eye(len(at))]
    )


@pytest.fixture(scope="module")
def data():
    study = drawn_study(30, seed=1, person_sd=0.2, dead=1)
    value = study.ctto["value"].clip(upper=1)
    some = (value.index % 3 == 0) & (value.abs() < 1)
    return replace(
        study,
        interviews=study.interviews.assign(arm=np.resize(["a", "b"], 30), age=np.arange(30.0) + 20),
        dce=study.dce[3:],  # so that not everyone makes as many choices
        ctto=study.ctto.assign(value=value, value_low=(value - 0.1)[some], value_high=(value + 0.05)[some]),
    )


@pytest.mark.parametrize("options", MODELS, ids=lambda options: Model(**options).flags)
def test_gradient_hessian_and_scores(data, options):
    likelihood = likelihood_of(sample_of(data, Model(**options)))
    weights = likelihood.weigh(likelihood.weights)
    at = likelihood.start() + np.random.default_rng(1).normal(0, 0.03, len(likelihood.names))
    _, gradient, hessian = likelihood.derivatives(at, weights)
    assert gradient == pytest.approx(
        central(lambda p: likelihood.derivatives(p, weights)[0], at), rel=1e-5, abs=1e-4
    )
    assert hessian == pytest.approx(
        central(lambda p: likelihood.derivatives(p, weights)[1], at), rel=1e-5, abs=1e-2
    )
    for by_person in (True, False):
        scores, weight = likelihood.scores(at, by_person)
        assert weight @ scores == pytest.approx(gradient, abs=1e-6)


def test_derivatives_in_the_root_of_the_random_classs_odds(data):
    likelihood = likelihood_of(sample_of(data, Model(data="dce", random_class=True)))
    evaluate = partial(likelihood.derivatives_in_the_root, weights=likelihood.weigh(likelihood.weights))
    at = np.append(likelihood.start()[:-1] / THETA, -0.7)
    _, gradient, hessian = evaluate(at)
    assert gradient == pytest.approx(central(lambda p: evaluate(p).loglik, at), rel=1e-5, abs=1e-6)
    assert hessian == pytest.approx(central(lambda p: evaluate(p).gradient, at), rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("name", ["normal", "logistic"])
def test_far_tails_stay_finite(name):
    answers = Answers(np.array([0, -np.inf, 2, 0.0]), np.array([0, 0, np.inf, 0.05]), DISTRIBUTIONS[name])
    for mean in (-60.0, 60.0):
        assert np.isfinite(answers.evaluate(np.full(4, mean), np.full(4, -1.0))).all()

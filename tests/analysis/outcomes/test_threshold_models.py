"""McClure's models with a random intercept."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit, ndtri

import evenpoint
from analysis.outcomes.threshold.calculation import valuation_threshold
from analysis.outcomes.threshold.comparisons import Comparisons, comparisons
from analysis.outcomes.threshold.intercept_logit import Laplace, fit_curve
from tests.support.r import in_r

SPAIN = evenpoint.value_set("spain-2018")
# R builds the majorities itself, from the comparisons.
BY_LME4 = """
fit <- function(y, x, person) {
  found <- lme4::glmer(y ~ x + I(x^2) + (1 | person), family = binomial,
    control = lme4::glmerControl("bobyqa", tolPwrss = 1e-12, calc.derivs = FALSE))
  b <- unname(lme4::fixef(found))
  c(b, unname(lme4::getME(found, "theta")), logLik(found))
}
said <- d[d$outcome != 0 & d$difference != 0, ]
most <- do.call(rbind, lapply(1:40 / 200, function(reach) {
  own <- said[abs(said$difference) <= reach, ]
  share <- tapply(sign(own$difference) == own$outcome, own$person, mean)
  data.frame(person = names(share), reach = rep(reach, length(share)), agrees = as.vector(share > 0.5))
}))
tto <- d[d$source == "ctto", ]
data.frame(rbind(fit(tto$outcome == 0, tto$difference, tto$person), fit(most$agrees, most$reach, most$person)))"""


@pytest.fixture(scope="module")
def some_of_norway(norway):
    return norway.only(pd.Series(np.arange(len(norway.interviews)) % 12 == 0))


@pytest.mark.slow
def test_the_models_and_the_threshold_match_lme4(some_of_norway):
    tables = valuation_threshold(some_of_norway, SPAIN).tables
    rows = pd.concat(
        pd.DataFrame(own._asdict()).assign(source=source)
        for source, own in comparisons(some_of_norway, SPAIN).items()
    )
    by_lme4 = in_r(BY_LME4, rows).to_numpy()
    ours = tables["random-intercept-models"].set_index(["source", "outcome"])
    ours = ours.loc[[("ctto", "tied"), ("both", "mostly_agree")]].to_numpy()
    assert ours[:, :4] == pytest.approx(by_lme4[:, :4], rel=1e-3, abs=1e-4)
    assert ours[:, 4] == pytest.approx(by_lme4[:, 4], abs=1e-4)
    threshold = (
        tables["threshold"].set_index(["source", "method"]).loc["both", "half_mostly_agree_random_intercept"]
    )
    (root,) = (own for own in np.roots(by_lme4[1, 2::-1]) if 0 < own < 0.2)
    assert threshold["threshold"] == pytest.approx(root, abs=1e-5)
    assert threshold["follows"] == "McClure"


def simulated(people, sd):
    rng = np.random.default_rng(1)
    person, x = np.arange(people).repeat(30), rng.uniform(-1, 1, 30 * people)
    intercepts = sd * ndtri((np.arange(people) + 0.5) / people)
    return x, rng.random(len(x)) < expit(-0.5 + 3 * x + intercepts[person]), person


def test_the_gradient_against_finite_differences():
    x, y, person = simulated(20, 2)
    model, at = Laplace(np.vander(x, 3), y, person), np.array([0.3, 1, -0.2, 1.7])
    assert model.loss(at)[1] == pytest.approx(approx_fprime(at, lambda own: model.loss(own)[0]), abs=1e-6)


def test_the_average_over_people_is_the_share_that_is_seen():
    x, y, person = simulated(1000, 2)
    curve, near = fit_curve(x, y, person), np.abs(x - 0.6) < 0.1
    assert (curve.sd, *curve.coefficients[:2]) == pytest.approx((2, -0.5, 3), rel=0.1)
    assert curve.averaged(np.array([0.6]))[0] == pytest.approx(y[near].mean(), abs=0.02)
    assert fit_curve(x[::3], y[::3], person[::3], near=curve).coefficients == pytest.approx(
        fit_curve(x[::3], y[::3], person[::3]).coefficients, abs=0.005
    )


def test_a_resample_draws_people_and_then_their_own_rows():
    rows = Comparisons(np.array([2, 0, 2, 2, 0]), np.array([21.0, 1, 22, 23, 2]), np.ones(5))
    rng = np.random.default_rng(1)
    draws = [rows.resampled(np.array([2, 1, 2, 0]), rng) for _ in range(20)]
    assert draws[0].person.tolist() == [0, 0, 0, 2, 2, 2, 3, 3]
    assert rows.resampled(np.array([0, 2, 0])).difference.tolist() == [1, 2, 21, 22, 23, 1, 2]
    assert {*np.concatenate([own.difference[:6] for own in draws])} == {21, 22, 23}
    assert {*np.concatenate([own.difference[6:] for own in draws])} == {1, 2}


def test_intervals_and_the_comparison_with_choices(some_of_norway):
    tables = valuation_threshold(some_of_norway, SPAIN, draws=20).tables
    cuts = tables["threshold"].query("source != 'dce'").dropna(subset="threshold")
    slopes = tables["ctto-against-choices"].set_index("source")
    assert ((cuts["low"] <= cuts["threshold"]) & ~(cuts["threshold"] > cuts["high"])).all()
    assert cuts["draws"].min() >= 19
    assert (slopes["low"] < slopes["slope"]).all()
    assert (slopes["slope"] < slopes["high"]).all()
    # As in Canada, the two tasks agree once the ties are left out.
    assert slopes.at["ctto", "high"] < slopes.at["ctto_without_ties", "slope"] == pytest.approx(1, abs=0.1)

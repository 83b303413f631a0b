"""The class of people who toss a coin: against the likelihood written out plainly, and against known answers."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import evenpoint
from analysis.study_report.model_words import in_words
from tests.support.drawn import THETA, coded, drawn_study, truth, with_coin_tossers, with_own_tastes


def share_of(fit):
    return fit.coefficients.set_index("term").loc["RANDOM_SHARE"]


def by_person_and_choice(study):
    """How much worse the state is that was not chosen. Everyone must have made as many choices."""
    choices = study.dce
    towards_left = coded(choices["right"]) - coded(choices["left"])
    towards_chosen = np.where((choices["choice"] == "left").to_numpy()[:, None], towards_left, -towards_left)
    return towards_chosen.reshape(choices["interview"].nunique(), -1, 20)


def test_the_logit_on_norway_against_scipy(norway):
    made = norway.interviews["interview"].map(norway.dce["interview"].value_counts())
    study = norway.only(made == 7)
    x = by_person_and_choice(study)

    def each_person(at):
        return np.log((1 - at[20]) * expit(x @ at[:20]).prod(axis=1) + at[20] * 0.5**7)

    def loglik(at):
        return each_person(at).sum()

    best = minimize(
        lambda at: -loglik(at),
        np.full(21, 0.5),
        bounds=[(None, None)] * 20 + [(0.001, 0.999)],
        options={"ftol": 1e-14, "maxfun": 10**5},
    )
    bread = np.linalg.inv(-approx_hess(best.x, loglik))
    scores = approx_fprime(best.x, each_person, centered=True)
    clustered = bread @ scores.T @ scores @ bread * len(x) / (len(x) - 1)

    assert len(x) > 1000
    for se, covariance in (("information", bread), ("clustered", clustered)):
        fit = evenpoint.fit(study, raw=True, data="dce", random_class=True, se=se)
        assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
        assert fit.coefficients["estimate"].to_numpy() == pytest.approx(best.x, abs=5e-4)
        assert fit.coefficients["se"].to_numpy() == pytest.approx(np.sqrt(covariance.diagonal()), rel=0.002)


def test_the_mixed_logit_against_quadrature_and_the_truth():
    tastes = np.tile(truth(), (1500, 1))
    tastes[:, 15] += np.random.default_rng(1).normal(0, 0.3, 1500)  # PD5
    study = with_coin_tossers(with_own_tastes(tastes, seed=2), 0.25, seed=3)
    fit = evenpoint.fit(study, mixed="PD5", draws=256, random_class=True)
    x = by_person_and_choice(study)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)

    def loglik(at):
        utility = (x @ at[:20])[..., None] + x[..., 15, None] * at[20] * nodes
        if_attentive = expit(utility).prod(axis=1) @ weights / weights.sum()
        return np.log((1 - at[21]) * if_attentive + at[21] * 0.5**7).sum()

    found = fit.coefficients["estimate"].to_numpy()
    errors = fit.coefficients["se"].to_numpy()
    step_to_the_optimum = np.linalg.solve(-approx_hess(found, loglik), approx_fprime(found, loglik))
    assert fit.loglik == pytest.approx(loglik(found), abs=0.1)
    assert (np.abs(step_to_the_optimum) < 0.02 * errors).all()
    assert (np.abs(found[20:] - [0.3 / THETA, 0.25]) < 3 * errors[20:]).all()


@pytest.fixture(scope="module")
def careless():
    return with_coin_tossers(drawn_study(2000, seed=1), 0.25, seed=2)


@pytest.mark.parametrize(
    "options",
    [
        {"data": "dce", "anchor": "mapping", "weights": True},
        {"data": "dce", "anchor": "worst-state", "monotone": True, "se": "opg"},
        {"form": "cale"},
    ],
)
def test_a_known_share_is_recovered_on_any_scale(careless, options):
    fit = evenpoint.fit(careless, random_class=True, **options)
    share = share_of(fit)
    assert abs(share["estimate"] - 0.25) < 3 * share["se"] < 0.06


def test_the_coefficients_are_those_of_the_attentive(careless):
    def errors_off(**options):
        table = evenpoint.fit(careless, data="dce", **options).coefficients[:20]
        return (np.abs(table["estimate"] - truth() / THETA) / table["se"]).max()

    assert errors_off(random_class=True) < 3 < 8 < errors_off()


def test_the_bootstrap_agrees_with_the_clustered_errors(careless):
    options = {"data": "dce", "anchor": "mapping", "random_class": True}
    analytic = evenpoint.fit(careless, **options)
    resampled = evenpoint.fit(careless, **options, bootstrap=200)
    assert share_of(resampled)["se"] == pytest.approx(share_of(analytic)["se"], rel=0.15)


def test_a_report_gives_the_share_and_what_it_cannot_say(careless):
    fit = evenpoint.fit(careless, data="dce", random_class=True)
    share = share_of(fit)
    notes = " ".join(fit.notes)
    assert f"holds {share['estimate']:.1%} of the people" in notes
    assert f"a standard error of {100 * share['se']:.1f} points" in notes
    assert "takes in honest people too. Nobody is excluded by it." in notes
    assert "made every choice by a coin toss" in in_words(fit)
    assert (fit.people, fit.criteria["parameters"]) == (2000, 21)


@pytest.mark.parametrize("options", [{}, {"mixed": "PD5", "draws": 32, "se": "opg"}])
def test_a_share_at_its_limit_of_0_gives_the_model_without_the_class(options):
    study = drawn_study(1000, seed=0)
    fit = evenpoint.fit(study, data="dce", random_class=True, **options)
    without = evenpoint.fit(study, data="dce", **options)
    assert share_of(fit).tolist() == [0, 0]
    assert fit.loglik == pytest.approx(without.loglik, abs=1e-6)
    for column in ("estimate", "se"):
        assert fit.coefficients[column][:20].tolist() == pytest.approx(
            without.coefficients[column][:20].tolist(), abs=1e-4
        )
    assert "The random class is empty" in " ".join(fit.notes)
    assert "Steps held" not in " ".join(fit.notes)


def test_a_bootstrap_can_leave_a_share_of_0():
    fit = evenpoint.fit(drawn_study(1000, seed=0), data="dce", random_class=True, bootstrap=100)
    assert share_of(fit)["estimate"] == 0
    assert 0.0002 < share_of(fit)["se"] < 0.01


def test_one_choice_from_each_person_is_refused():
    study = drawn_study(3000, seed=1)
    one_each = study.dce.groupby("interview", sort=False).sample(1, random_state=1)
    with pytest.raises(evenpoint.InputError, match="needs people who made more than one choice"):
        evenpoint.fit(study.with_tables({"dce": one_each}), data="dce", random_class=True)

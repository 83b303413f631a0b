"""Simulation with a known answer."""

import numpy as np
import pytest
from scipy.optimize import minimize

import evenpoint
from analysis.value_sets.terms import parse_term
from fieldwork.protocol.files import example
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import all_states, as_levels, as_states
from tests.support.drawn import STANDARD, THETA, coded, drawn_study, truth
from tests.support.offline import simulated_dataset

LOG_SD_SLOPES = np.tile([0.05, 0.1, 0.15, 0.2], 5)


def n45(states):
    return (as_levels(states, STANDARD.instrument) >= 4).any(axis=1)


def assert_recovers(fit, expected):
    found = fit.coefficients
    assert len(found) == len(expected)
    assert (np.abs(found["estimate"] - expected) / found["se"]).max() < 3.6
    assert found["se"][:20].max() < 0.03, "the errors are small enough for that to mean something"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("drawn", "options", "expected"),
    [
        ({}, {"censor": True}, [*truth(), np.log(0.3), np.log(THETA)]),
        (
            {"person_sd": 0.25},
            {"data": "ctto", "censor": True, "random_intercept": True},
            [*truth(), np.log(0.3), np.log(0.25)],
        ),
    ],
    ids=["censored hybrid", "random intercept"],
)
def test_95_percent_intervals_cover_the_truth_over_200_studies(drawn, options, expected):
    tables = [
        evenpoint.fit(drawn_study(200, seed, **drawn), raw=True, **options).coefficients
        for seed in range(200)
    ]
    covered = np.mean([np.abs(table["estimate"] - expected) < 1.96 * table["se"] for table in tables])
    assert 0.92 <= covered <= 0.98


def test_the_singapore_recipe():
    study = drawn_study(
        2000,
        seed=1,
        mean=lambda states: 0.1 + coded(states) @ truth() + 0.2 * n45(states),
        sd=lambda states: 0.2 * np.exp(coded(states) @ LOG_SD_SLOPES),
        person_sd=0.2,
    )
    fit = evenpoint.fit(study, recipe="singapore", raw=True)
    assert_recovers(fit, [*truth(), 0.2, 0.1, np.log(0.2), *LOG_SD_SLOPES, np.log(0.2)])
    estimates, values = fit.coefficients.set_index("term")["estimate"], fit.values.set_index("state")["value"]
    assert values["11111"] == 1
    assert values["11114"] == pytest.approx(
        (1 - estimates[["INTERCEPT", "AD4", "N45"]].sum()) / (1 - estimates["INTERCEPT"])
    )


def test_heteroscedastic_choices_and_censoring_at_the_top():
    study = drawn_study(
        3000,
        seed=2,
        theta=lambda pairs: 0.1 * np.exp((coded(pairs[:, 0]) + coded(pairs[:, 1])) @ LOG_SD_SLOPES / 2),
    )
    study.ctto["value"] = study.ctto["value"].clip(upper=1)
    fit = evenpoint.fit(study, censor=True, censor_top=True, heteroscedastic_choices=True)
    assert_recovers(fit, [*truth(), np.log(0.3), np.log(0.1), *LOG_SD_SLOPES])


def test_cale_on_a_three_level_instrument():
    protocol = example("three-level")
    fit = evenpoint.fit(drawn_study(1500, 3, protocol), form="cale", censor=True, monotone=True)
    assert fit.coefficients["term"].tolist() == ["MO", "SC", "UA", "PD", "AD", "L2", "LNSIGMA", "LNTHETA"]
    assert_recovers(fit, [*truth(protocol)[1::2], 0.5**1.3, np.log(0.3), np.log(THETA)])
    assert len(fit.values) == 243


def test_the_three_anchors():
    study = drawn_study(3000, seed=4, dead=1, floor=-9)
    assert_recovers(evenpoint.fit(study, data="dce", anchor="dead"), [*truth(), 1 / THETA])
    on_worst = evenpoint.fit(study, data="dce", anchor="worst-state")
    assert_recovers(on_worst, [*truth(), truth()[3::4].sum()])
    worst = study.ctto.query("state == '55555'")["value"]
    assert on_worst.values.iloc[-1][["value", "se"]].tolist() == pytest.approx([worst.mean(), worst.sem()])

    below = study.dce[["left_worse_than_dead", "right_worse_than_dead"]].any(axis=1)
    those = study.only(study.interviews["interview"].isin(study.dce["interview"][below]))
    assert len(those.interviews) < 3000
    among_them, expected = (
        evenpoint.fit(study, data="dce", anchor="dead-wtd"),
        evenpoint.fit(those, data="dce", anchor="dead"),
    )
    assert among_them.values["value"].to_numpy() == pytest.approx(expected.values["value"].to_numpy())


@pytest.mark.parametrize("form", ["main", "cale"])
def test_the_monotone_optimum_is_the_one_a_general_solver_finds(form):
    disordered = np.tile([0.12, 0.06, 0.3, 0.25], 5)
    fit = evenpoint.fit(
        drawn_study(200, 5, mean=lambda states: coded(states) @ disordered), monotone=True, form=form
    )
    assert fit.steps["estimate"].min() == 0
    likelihood, (rows, least) = fit.likelihood, fit.likelihood.constraints
    weights = likelihood.weigh(likelihood.weights)
    found = minimize(
        lambda at: tuple(-part / 1000 for part in likelihood.derivatives(at, weights)[:2]),
        likelihood.start(),
        jac=True,
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda at: rows @ at - least},
        options={"ftol": 1e-14, "maxiter": 1000},
    )
    assert fit.optimum.parameters == pytest.approx(found.x, abs=1e-5)


def test_stepwise_keeps_the_term_that_is_there():
    study = drawn_study(1500, 6, mean=lambda states: coded(states) @ truth() + 0.15 * n45(states))
    assert evenpoint.fit(study, censor=True, terms="I2,N45,K45", stepwise=True).model.terms == ("N45",)


def test_extra_terms_of_a_worked_state():
    expected = {
        "N3": 1,
        "N45": 1,
        "D1": 4,
        "I2": 1,
        "I23": 2,
        "I45": 1,
        "C3": 2,
        "K45": 2,
        "O2": 0,
        "Z2": 1,
        "Z3": 3,
        "D1^2": 16,
    }
    states = np.array([[2, 2, 3, 4, 5], [1, 1, 1, 1, 1], [1, 2, 1, 2, 1]])
    assert {name: parse_term(name, Instrument()).of(states)[0] for name in expected} == expected
    assert {parse_term(name, Instrument()).of(states)[1] for name in expected} == {0}
    assert {name for name in expected if parse_term(name, Instrument()).of(states)[2]} == {
        "D1",
        "I2",
        "I23",
        "O2",
        "D1^2",
    }


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("MO2*AD45", [1, 0, 0]),
        ("PD*AD", [12, 0, 4]),
        ("K2 * N3", [2, 0, 0]),
        ("K3^2", [1, 0, 9]),
        ("O3", [0, 0, 1]),
        ("A2345", [1, 0, 0]),
    ],
)
def test_products_and_terms_of_one_dimension(name, expected):
    states = np.array([[2, 2, 3, 4, 5], [1, 1, 1, 1, 1], [1, 3, 1, 3, 3]])
    assert parse_term(name, Instrument()).of(states).tolist() == expected


def test_an_interaction_is_recovered():
    def mean(states):
        levels = as_levels(states, STANDARD.instrument) - 1
        return coded(states) @ truth(STANDARD) - 0.01 * levels[:, 3] * levels[:, 4]

    study = drawn_study(1500, 1, mean=mean)
    found = evenpoint.fit(study, censor=True, terms="pd*ad").coefficients.set_index("term").loc["PD*AD"]
    assert abs(found["estimate"] + 0.01) < 3 * found["se"] < 0.005
    for terms, message in ("MO1", "applies to full health"), ("MO6", "no term 'MO6'"), ("MO2*", "no term"):
        with pytest.raises(evenpoint.InputError, match=message):
            evenpoint.fit(study, terms=terms)


@pytest.mark.parametrize("options", [{"censor": True}, {"data": "ctto", "robust_regression": True}])
def test_the_bootstrap_is_seeded_and_agrees_with_clustered_errors(options):
    study = drawn_study(300, 7, person_sd=0.3)
    clustered, first, again = (
        evenpoint.fit(study, **options, bootstrap=draws).coefficients["se"] for draws in (0, 400, 400)
    )
    assert first.equals(again)
    assert (first / clustered).between(0.85, 1.15).all()


def test_model_3_lands_nearer_the_truth_where_interviewers_skip_lead_time():
    study = simulated_dataset(["careful", "skips_lead_time"] * 2, each=150, seed=1)
    true_values = 1 - coded(as_states(all_states(STANDARD.instrument))) @ truth()
    errors = [
        np.abs(evenpoint.fit(study, recipe=f"spain-{n}").values["value"] - true_values).mean()
        for n in range(4)
    ]
    assert errors[3] < errors[0]

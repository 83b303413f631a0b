"""Misfit, draws, the test of homoscedasticity, and what cleaning does to a value set."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import evenpoint
from analysis.cleaning import clean
from analysis.estimation.joint_tests import homoscedasticity_test
from analysis.estimation.score_tests import permutation_test
from analysis.estimation.selection import rising_moves
from analysis.modelling.included import fisher_p, included_and_excluded
from fieldwork.protocol.states import as_levels
from tests.support.drawn import STANDARD, coded, coverage_with_misfit, drawn_study, truth


def test_misfit_against_lme4(norway):
    fit = evenpoint.fit(norway, raw=True, data="ctto", intercept=True)
    assert (fit.misfit.sd, fit.misfit.loglik) == (
        pytest.approx(0.0315, abs=5e-5),
        pytest.approx(-5564.424, abs=1e-3),
    )
    intervals = fit.tables["intervals"]
    assert intervals.iloc[0, 1:].tolist() == [1, 0, 1, 1, 0, 1, 1]
    assert (intervals["se_with_misfit"] > np.hypot(intervals["se"], fit.misfit.sd))[1:].all()


def test_the_wider_intervals_cover_where_the_plain_ones_fail():
    plain, wide = np.mean(
        [coverage_with_misfit(1000, 0.04, seed, {"censor": True}) for seed in range(20)], axis=0
    )
    assert plain < 0.7
    assert 0.9 <= wide <= 0.98


def test_the_covariance_and_the_draws_give_each_states_error():
    fit = evenpoint.fit(drawn_study(300, 1), form="cale", intercept=True, rescale=True)
    x, values = np.append(coded(["21345"]), 1), fit.values.set_index("state").loc["21345"]
    covariance, draws = fit.tables["covariance"].set_index("term"), fit.tables["draws"].set_index("draw")
    assert np.sqrt(x @ covariance @ x) == pytest.approx(values["se"])
    drawn = 1 - draws @ x
    assert (drawn.mean(), drawn.std()) == pytest.approx((values["value"], values["se"]), rel=0.07)
    assert fit.tables["importance"]["share"].tolist() == pytest.approx(
        truth()[3::4] / truth()[3::4].sum(), abs=0.02
    )


def test_homoscedasticity_is_rejected_only_where_the_spread_varies():
    steady = [
        homoscedasticity_test(drawn_study(400, seed, person_sd=0.3), weighted=False)[2] for seed in range(30)
    ]
    assert 0.3 < np.mean(steady) < 0.7
    growing = drawn_study(400, 1, sd=lambda states: 0.2 + 0.1 * coded(states) @ truth())
    df, _, p, ratio = homoscedasticity_test(growing, weighted=False)
    fits = [evenpoint.fit(growing, data="ctto", censor=True, heteroscedastic=own) for own in (True, False)]
    assert (df, p < 0.001, ratio) == (20, True, pytest.approx(2 * (fits[0].loglik - fits[1].loglik)))


def test_a_permutation_test_keeps_its_size_with_long_tails_and_small_groups():
    rng, groups = np.random.default_rng(1), np.eye(12)[np.arange(120) % 12]
    p = np.array([permutation_test([(rng.lognormal(0, 1.5, (120, 1)), groups)]).p for _ in range(80)])
    assert (p < 0.05).mean() <= 0.1
    assert 0.4 < p.mean() < 0.6


def test_own_censoring_limits_recover_what_lay_beyond_them():
    study = drawn_study(2000, 1)
    assert evenpoint.fit(study, censor_below=-1).loglik == pytest.approx(
        evenpoint.fit(study, censor=True).loglik
    )
    heaped = replace(
        study, ctto=study.ctto.assign(value=study.ctto["value"].mask(lambda v: v <= 0, -0.9).clip(upper=0.8))
    )
    found = evenpoint.fit(heaped, data="ctto", censor_below=0, censor_above=0.8).coefficients[:20]
    assert (np.abs(found["estimate"] - truth()) < 3.5 * found["se"]).all()


def test_backward_selection_keeps_a_real_term_unless_it_makes_the_model_inconsistent():
    def study(n45):
        def mean(states):
            return coded(states) @ truth() + n45 * (as_levels(states, STANDARD.instrument) >= 4).any(axis=1)

        return drawn_study(2000, 2, mean=mean, floor=-9)

    fit = evenpoint.fit(study(0.1), terms="K45,N3,N45,D1^2", backward=True)
    assert (fit.model.terms, fit.notes[0]) == (
        ("N45",),
        "Backward selection kept N45, out of K45, N3, N45 and D1^2. The errors ignore the selection.",
    )
    rising = study(-0.08)
    assert rising_moves(evenpoint.fit(rising, terms="N45,N3", stepwise=True)).any()
    assert not rising_moves(evenpoint.fit(rising, terms="N45,N3", backward=True)).any()


def test_sensitivity_matches_fits_made_by_hand(norway):
    fit = evenpoint.fit(norway, censor=True, rules="worst_at_one", sensitivity=True)
    table = fit.tables["sensitivity"].set_index("variant")
    for variant, rules in (
        ("without_worst_at_one", []),
        ("with_narrow_range", ["worst_at_one", "narrow_range"]),
    ):
        change = evenpoint.fit(norway, censor=True, rules=rules).values["value"] - fit.values["value"]
        found = table.loc[variant, ["mean_change", "largest_change"]].tolist()
        assert found == pytest.approx([change.mean(), change.abs().max()])
    # The data's README counts 15 people with a severe inconsistency, the only flag that Norway's data allows.
    assert table.at["as_fitted", "people"] - table.at["without_flagged", "people"] == 15


@pytest.mark.parametrize(
    ("counts", "published"),
    [
        ([[386, 30], [153, 7]], 0.258),
        ([[309, 19], [114, 5], [87, 10], [29, 3]], 0.231),
        ([[39, 6], [258, 15], [242, 16]], 0.155),
    ],
)
def test_fishers_test_against_the_heart_studys_table(counts, published):
    assert fisher_p(np.array(counts)) == pytest.approx(published, abs=0.008)


def test_the_excluded_are_those_whom_a_manager_or_a_rule_left_out():
    study = drawn_study(12, 1)
    study.ctto.loc[:19, "value"] = 0.0
    people = study.interviews.assign(age=np.arange(12.0) + 20, sex=["male"] * 3 + ["female"] * 8 + [""])
    people.loc[2, "excluded_reason"], people.loc[3, "status"], people.loc[4, "training"] = (
        "why",
        "abandoned",
        True,
    )
    table = included_and_excluded(clean(replace(study, interviews=people), ["all_zero"]))
    table = table.set_index(pd.Index(table["variable"] + table["category"]))
    assert table[["included", "excluded"]].to_numpy().tolist() == [[7, 3], [7, 3], [6, 0], [0, 3]]
    assert table.loc["age", ["included_mean", "excluded_mean"]].tolist() == [28, 21]
    assert table.at["sexmale", "p"] == pytest.approx(1 / 84)


def test_an_imported_note_about_one_person_is_not_printed():
    study = drawn_study(12, 1)
    study.interviews["note"] = ["Mrs Berg was tired", "", *["fine"] * 10]
    assert included_and_excluded(clean(study))["category"].tolist() == ["", "(rare answers)", "fine"]


def test_values_above_full_health_get_a_warning_and_whole_intervals(norway):
    fit = evenpoint.fit(norway, data="ctto", censor_top=True, intercept=True)
    table = fit.tables["intervals"]
    assert (
        f"Warning: some states are valued above full health, up to {table['value'].max():.3f}." in fit.notes
    )
    assert (table["low"] <= table["value"]).all()
    assert (table["value"] <= table["high"]).all()


def test_the_excluded_return_to_a_weighted_fit_though_they_have_no_weight():
    study = drawn_study(100, 1)
    study.interviews.loc[:4, ["excluded_reason", "weight"]] = ["why", np.nan]
    table = evenpoint.fit(study, weights=True, sensitivity=True).asked_for["sensitivity"].set_index("variant")
    assert table.loc[["as_fitted", "with_excluded"], "people"].tolist() == [95, 100]

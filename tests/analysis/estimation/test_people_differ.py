"""Mixed logit, latent classes, covariates and the mapping: against references, and against known answers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import CensoredData, norm

import evenpoint
from analysis.estimation.fitting import fit_model
from analysis.estimation.options import Model
from groundwork import cores
from tests.support.drawn import THETA, coded, drawn_study, truth, with_own_tastes

LEVEL_5 = "MO5,SC5,UA5,PD5,AD5"


def by_term(table):
    return table.set_index("term")


def assert_recovers(table, known):
    found = by_term(table).loc[list(known)]
    assert (np.abs(found["estimate"] - list(known.values())) < 3.5 * found["se"]).all(), found
    return found


def test_the_mixed_logit_against_xlogit(norway, reference):
    expected = by_term(pd.read_csv(reference / "norway/expected/mixed-logit.csv"))
    fit = evenpoint.fit(norway, raw=True, mixed=LEVEL_5, draws=3000, se="information")
    found = by_term(fit.coefficients)
    assert fit.loglik == pytest.approx(-3745, abs=1)
    assert list(found.index) == list(expected.index)
    assert (np.abs(found["estimate"] - expected["estimate"]) < 0.15 * expected["se"]).all()
    # xlogit's errors are the outer product of each choice's share of the score, and ours are from the Hessian.
    assert found["se"].to_numpy() == pytest.approx(expected["se"].to_numpy(), rel=0.2)


def test_the_youth_recipe_has_every_term_random(norway):
    fit = evenpoint.fit(norway, recipe="youth")
    assert fit.loglik == pytest.approx(-3706, abs=3)
    assert fit.criteria["parameters"] == 40
    assert evenpoint.score(["55555"], fit)[0] == pytest.approx(
        1 - fit.tables["importance"]["worst_level_loss"].sum()
    )


def test_correlated_tastes_are_recovered_and_scaled_with_the_values():
    rng, tastes = np.random.default_rng(1), np.tile(truth(), (4000, 1))
    tastes[:, [15, 19]] += rng.multivariate_normal([0, 0], [[0.09, 0.0375], [0.0375, 0.0625]], 4000)
    study = with_own_tastes(tastes, seed=2)
    fit = evenpoint.fit(study, mixed="pd5, ad5", correlated=True, draws=64, anchor="worst-state")
    known = {"MO3": truth()[1], "PD5": truth()[15], "SD_PD5": 0.3, "SD_AD5": 0.25, "CORR_PD5_AD5": 0.5}
    assert assert_recovers(fit.coefficients, known)["se"].max() < 0.13


def test_a_mixed_logit_is_the_same_on_any_number_of_cores(monkeypatch):
    study, found = drawn_study(400, 1), []
    for count in (1, 3):
        monkeypatch.setattr(cores, "usable_cores", lambda count=count: count)
        found.append(evenpoint.fit(study, mixed="PD5,AD5", draws=256).coefficients)
    assert found[0].equals(found[1])


def test_two_classes_against_flexmix_with_false_optima_counted(norway):
    fit = evenpoint.fit(norway, raw=True, data="dce", classes=2)
    classes, starts = fit.tables["classes"].set_index(["class", "term"])["estimate"], fit.tables["starts"]
    assert fit.loglik == pytest.approx(-3714.99, abs=0.005)
    assert classes[:, "SHARE"].tolist() == pytest.approx([0.695, 0.305], abs=0.001)
    assert set(starts["loglik"].round(2)) == {-3714.99, -3721.67}
    assert f"{starts['is_best'].sum()} of 20 starts reached the best optimum" in " ".join(fit.notes)
    assert fit.criteria["parameters"] == 41


def test_three_classes_on_norway(norway):
    fit = evenpoint.fit(norway, raw=True, data="dce", classes=3, starts=5)
    assert fit.loglik == pytest.approx(-3616.24, abs=0.005)


@pytest.mark.parametrize("options", [{"data": "ctto"}, {"monotone": True}])
def test_classes_of_cttos_and_of_the_hybrid_are_recovered(options):
    mild, harsh = 0.6 * truth(), 1.5 * truth()[::-1].reshape(5, 4)[:, ::-1].ravel()
    study = with_own_tastes(np.where(np.random.default_rng(1).random((900, 1)) < 0.7, mild, harsh), seed=3)
    fit = evenpoint.fit(study, classes=2, starts=3, censor=True, **options)
    terms, classes = fit.steps["term"], fit.tables["classes"].groupby("class")
    for name, share, tastes in (("1", 0.7, mild), ("2", 0.3, harsh)):
        assert_recovers(classes.get_group(name), {"SHARE": share} | dict(zip(terms, tastes, strict=True)))
    assert_recovers(fit.coefficients, dict(zip(terms, 0.7 * mild + 0.3 * harsh, strict=True)))
    values, share = fit.tables["class-values"], by_term(fit.coefficients).at["CLASS1_SHARE", "estimate"]
    mean = share * values["class_1"] + (1 - share) * values["class_2"]
    assert fit.values["value"].to_numpy() == pytest.approx(mean.to_numpy(), abs=1e-8)


def test_interviewer_terms_against_lme4(norway):
    fit = evenpoint.fit(
        norway, raw=True, data="ctto", intercept=True, random_intercept=True, covariates="Interviewer"
    )
    test = fit.tables["tests"].iloc[0]
    assert fit.loglik == pytest.approx(-5523.230, abs=0.01)
    assert (test["variable"], test["df"], test["p"]) == ("interviewer", 28, 0.0005)
    assert test["likelihood_ratio"] == pytest.approx(2 * (5574.770 - 5523.230), abs=0.02)


def test_covariates_are_recovered_and_the_value_set_is_the_average_persons():
    rng, people = np.random.default_rng(1), 1500
    is_video, age = rng.random(people) < 0.3, rng.uniform(18, 90, people).round()
    of_task, of_choice = is_video.repeat(10), is_video.repeat(7)
    study = drawn_study(
        people,
        1,
        sd=lambda _: np.where(of_task, 0.45, 0.3),
        theta=lambda _: np.where(of_choice, 2, 1) * THETA,
        floor=-9,
    )
    shift = 0.1 * (is_video - is_video.mean()) + 0.05 * (age - age.mean()) / age.std()
    study.ctto["value"] -= shift.repeat(10)
    study.interviews[["interview_mode", "age", "arm"]] = pd.DataFrame(
        {
            "mode": np.where(is_video, "video", "in_person"),
            "age": age,
            "arm": rng.choice(["a", "b", ""], people),
        }
    )
    fit = evenpoint.fit(study, covariates=["mode", "age", "arm"], variance_covariates="mode")
    known = {
        "interview_mode=video": 0.1,
        f"age per {age.std(ddof=1):.3g}": 0.05,
        "LNSIGMA_interview_mode=video": np.log(1.5),
        "LNTHETA_interview_mode=video": np.log(2),
    }
    assert_recovers(fit.coefficients, known | dict(zip(fit.steps["term"], truth(), strict=True)))
    tests = fit.tables["tests"].set_index(["variable", "place"])
    assert (tests["p"] < 0.01).to_dict() == {
        ("interview_mode", "mean"): True,
        ("age", "mean"): True,
        ("arm", "mean"): False,
        ("interview_mode", "variance"): True,
        ("all covariates", "together"): True,
        ("(levels)", "variance"): False,
    }


def test_subgroups_have_their_own_fits_and_only_a_real_difference_is_found():
    tastes, groups = np.tile(truth(), (630, 1)), np.repeat(["low", "high", "few"], [300, 300, 30])
    tastes[:300, 12:16] *= 1.4  # pain
    study = with_own_tastes(tastes, seed=1)
    study.interviews["education"], study.interviews["arm"] = (
        groups,
        np.random.default_rng(1).permutation(groups),
    )
    fit = evenpoint.fit(study, censor=True, subgroups="education")
    alone = evenpoint.fit(study.only(study.interviews["education"] == "low"), censor=True)
    low = by_term(fit.tables["subgroups"].query("group == 'low'"))
    assert low["estimate"][2:].to_numpy() == pytest.approx(alone.coefficients["estimate"][:20].to_numpy())
    assert low.at["WORST_VALUE", "se"] == pytest.approx(alone.values["se"].iloc[-1])
    assert "Groups of under 40 people are not compared: few." in fit.notes
    assert fit.tables["subgroup-tests"]["p"].max() < 0.01
    assert evenpoint.fit(study, censor=True, subgroups="arm").tables["subgroup-tests"]["p"].min() > 0.05


@pytest.fixture(scope="module")
def two_samples():
    """Choices from 2,000 people, and one block of cTTO states from 200 others."""
    study = drawn_study(4000, 1, sd=0.45)
    person = {name: getattr(study, name)["interview"].astype(int) for name in ("ctto", "dce")}
    valuers = (person["ctto"] < 2000) & (study.ctto["block"] == 0)
    return replace(study, ctto=study.ctto[valuers], dce=study.dce[person["dce"] >= 2000])


@pytest.mark.parametrize("constant", [False, True])
def test_the_mapping_is_a_regression_of_means_on_the_logit(two_samples, constant):
    latent = evenpoint.fit(two_samples, data="dce")
    means = 1 - two_samples.ctto.groupby("state")["value"].mean()
    x = coded(means.index) @ latent.coefficients["estimate"].to_numpy()
    line = sm.OLS(means.to_numpy(), sm.add_constant(x, prepend=False) if constant else x).fit().params
    fit = evenpoint.fit(two_samples, data="dce", anchor="mapping", intercept=constant)
    expected = 1 - line[0] * (1 - latent.values["value"][1:]) - (line[1] if constant else 0)
    assert evenpoint.value_set(fit).table["value"].tolist() == pytest.approx([1, *expected], abs=1e-7)
    assert (fit.loglik, fit.criteria) == (pytest.approx(latent.loglik), pytest.approx(latent.criteria))


def test_a_censored_mapping_recovers_the_values_with_both_samples_errors(two_samples):
    options = {"data": "dce", "anchor": "mapping", "censor": True}
    fit = evenpoint.fit(two_samples, **options)
    assert_recovers(
        fit.coefficients, dict(zip(fit.steps["term"], truth(), strict=True)) | {"MAPPING_SLOPE": THETA}
    )
    worst = 1 - two_samples.ctto.query("state == '55555'")["value"]
    tobit_mean, _ = norm.fit(CensoredData.right_censored(worst, worst == 2))
    assert fit.tables["mapping"]["mean_disutility"].iloc[-1] == pytest.approx(tobit_mean, abs=1e-4)
    resampled = evenpoint.fit(two_samples, **options, bootstrap=100)
    assert fit.values["se"].iloc[-1] == pytest.approx(resampled.values["se"].iloc[-1], rel=0.2)


@pytest.mark.parametrize(
    "model", [Model(data="dce", mixed=("PD5",)), Model(classes=2)], ids=["mixed", "classes"]
)
def test_a_long_fit_reports_rising_progress_and_stops_when_told(model):
    class Stop(Exception):
        pass

    def watch(share, doing):
        shares.append(share)
        if share > 0.3:
            raise Stop

    shares = []
    with pytest.raises(Stop):
        fit_model(
            with_own_tastes(truth() * np.random.default_rng(1).uniform(0.2, 2, (300, 1)), 1), model, watch
        )
    assert len(shares) > 2
    assert shares == sorted(shares)


def test_a_covariate_does_not_hide_a_difference_between_subgroups(norway):
    """Each of Norway's interviewers worked in one wave."""
    plain, adjusted = (
        evenpoint.fit(norway, data="ctto", subgroups="timing", covariates=own).asked_for
        for own in ("", "interviewer")
    )
    assert all(adjusted[name].equals(plain[name]) for name in ("subgroups", "subgroup-tests"))
    assert plain["subgroup-tests"]["p"][1] < 0.01

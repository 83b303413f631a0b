import numpy as np
import pandas as pd
import pytest

from analysis.outcomes.qalys.imputation import pooled
from groundwork.errors import InputError
from tests.support.r import in_r
from tests.support.trials import simulated_trial

BY_LM = """
w <- reshape(d, direction = "wide", idvar = c("person", "arm", "site", "sex", "age"), timevar = "years")
w$age[w$age < 0] <- NA
w$auc <- (w$value.0 + 2 * w$value.0.5 + w$value.1) / 4
w$cfb <- w$auc - w$value.0
w$arm <- relevel(factor(w$arm), "usual")
do.call(rbind, lapply(c(auc ~ arm, cfb ~ arm, auc ~ arm + value.0 + age + sex + factor(site)), function(form) {
  fit <- lm(form, w)
  data.frame(cbind(coef(summary(fit))[, 1:2], confint(fit), coef(summary(fit))[, 4], nobs(fit))[2:3, ])
}))"""


@pytest.fixture(scope="module")
def baselines(norway):
    """Each Norwegian's mean value: skewed and bounded, as a trial's values are."""
    return norway.main_tasks.groupby("interview")["value"].mean().to_numpy()


@pytest.mark.slow
def test_effects_match_lm(analyse):
    rng = np.random.default_rng(1)
    people = pd.DataFrame(
        {
            "person": range(150),
            "arm": rng.choice(["usual", "high", "low"], 150),
            "site": rng.integers(1, 5, 150),
            "sex": rng.choice(["F", "M"], 150),
            "age": np.where(rng.random(150) < 0.05, np.nan, rng.integers(20, 90, 150)),
        }
    )
    visits = people.merge(pd.DataFrame({"years": [0, 0.5, 1]}), how="cross")
    visits["value"] = rng.uniform(0, 0.7, 450) + 0.1 * (visits["site"] == 2) + 0.1 * (visits["arm"] == "high")
    visits = visits[rng.random(450) > 0.07]
    found = analyse("qalys", visits, reference="usual", covariates=["age", "sex"], categories=["site"])
    ours = found["effects"][["effect", "se", "low", "high", "p", "people"]].to_numpy()
    by_lm = in_r(BY_LM, visits.fillna(-1)).to_numpy()
    assert ours == pytest.approx(by_lm, abs=1e-10)
    for how in (
        "age was read as a number",
        "sex was read as 2 categories: f, m",
        "site was read as 4 categories",
    ):
        assert how in found["said"]


def test_a_covariate_that_is_the_arm_leaves_no_adjusted_effect(analyse):
    _, whole, _ = simulated_trial([0.2, 0.5, 0.9], 40, np.random.default_rng(1))
    found = analyse("qalys", whole.assign(ward=whole["arm"]), covariates=["ward"])
    assert (found["effects"]["adjusted"].any(), "a covariate follows the arm" in found["said"]) == (
        False,
        True,
    )


def test_imputation_recovers_what_complete_cases_lose(run, baselines):
    seen, _, truth = simulated_trial(baselines, 6000, np.random.default_rng(1))
    found = run("qalys", seen, "--impute", 10)
    complete, imputed = (found[name].query("measure == 'auc'") for name in ("effects", "effects-imputed"))
    assert ((complete["effect"] - truth) / complete["se"] > 4).all()
    assert ((imputed["effect"] - truth).abs() / imputed["se"] < 2).all()
    assert imputed["people"].tolist() == [6000, 6000]


def test_with_nothing_missing_imputation_changes_nothing(analyse):
    _, whole, _ = simulated_trial([0.2, 0.5, 0.9], 40, np.random.default_rng(1))
    found = analyse("qalys", whole, impute=3, mid=0.05)
    assert found["effects-imputed"][["effect", "se"]].to_numpy() == pytest.approx(
        found["effects"][["effect", "se"]].to_numpy()
    )
    with pytest.raises(InputError, match="Imputation needs 7 answers at every visit, and one visit has 4"):
        analyse("qalys", whole[:19], impute=3)


def test_the_dead_are_neither_imputed_nor_donors(analyse):
    rows = [(n, "a", 0, 0.5 + n / 1000) for n in range(30)] + [(n, "a", 1, 0.5) for n in range(10)]
    rows += [(n, "a", 1, "dead") for n in range(10, 20)]
    arms = analyse("qalys", pd.DataFrame(rows, columns=["person", "arm", "years", "value"]), impute=5)[
        "arms-imputed"
    ]
    assert arms["auc"].tolist() == pytest.approx([(0.5145 + 0.5 * 2 / 3) / 2])


def test_rubins_rules_on_a_worked_case():
    # Within 0.25 and between 1, so the total is 0.25 + 4/3. R's mice::pool.scalar gives the same.
    found = pooled(np.array([1.0, 2, 3]), np.full(3, 0.5), complete_df=100)
    assert [found[name] for name in ("effect", "se", "df")] == pytest.approx(
        [2, (0.25 + 4 / 3) ** 0.5, 2.38573467]
    )

"""Against R and statsmodels."""

import io
import json
import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import evenpoint
from analysis.exports.model_table import model_table
from tests.support import factories
from tests.support.drawn import coded, drawn_study
from tests.support.offline import simulated_dataset

RANDOM = {"data": "ctto", "intercept": True, "random_intercept": True}
NORWAY = {
    "ols": {"data": "ctto"},
    "tobit": {"data": "ctto", "censor": True},
    "logit": {"data": "dce"},
    "random-intercept": RANDOM,
    "random-intercept-censored": RANDOM | {"censor": True},
    "hybrid": {"se": "information"},
    "hybrid-censored": {"se": "information", "censor": True},
    "hybrid-cale": {"se": "information", "censor": True, "form": "cale"},
    "hybrid-heteroscedastic": {"se": "information", "censor": True, "heteroscedastic": True},
}


def assert_matches(reference, name, coefficients, loglik):
    expected = pd.read_csv(reference / "norway/expected/fits.csv").query("model == @name").set_index("term")
    their_loglik, expected = expected.at["LOGLIK", "estimate"], expected.drop("LOGLIK")
    found = coefficients.set_index("term").loc[expected.index]
    assert found["estimate"].to_numpy() == pytest.approx(expected["estimate"].to_numpy(), abs=0.0005)
    if name.startswith("random"):
        assert loglik == pytest.approx(their_loglik, abs=0.01)
    else:
        assert found["se"].to_numpy() == pytest.approx(expected["se"].to_numpy(), rel=0.01)
        assert their_loglik - 0.001 <= loglik < their_loglik + 0.01


@pytest.mark.parametrize("name", NORWAY)
def test_the_nine_norwegian_models(norway, reference, name):
    fit = evenpoint.fit(norway, raw=True, **NORWAY[name])
    assert_matches(reference, name, fit.coefficients, fit.loglik)


@pytest.mark.slow
def test_the_command_on_norway(db, reference, tmp_path):
    folder = reference / "norway"
    factories.command("import_study", "norway", folder / "Norway.csv", "--map", folder / "norway.toml")
    factories.command(
        "fit", "norway", "--out", tmp_path, "--raw", "--censor", "--form", "cale", "--se", "information"
    )
    record = json.loads((tmp_path / "fit.json").read_text())
    assert_matches(reference, "hybrid-cale", pd.read_csv(tmp_path / "coefficients.csv"), record["loglik"])
    assert record["converged"] is True
    ours, published = (
        pd.read_csv(tmp_path / "values.csv", index_col="state"),
        pd.read_csv(folder / "predictions.csv", index_col="state"),
    )
    assert (ours["value"] - published["utility"]).abs().max(skipna=False) < 0.03
    assert "Concordance, block left out" in " ".join(
        factories.pdf_pages((tmp_path / "fit-report.pdf").read_bytes())
    )


@pytest.mark.slow
@pytest.mark.parametrize(("errors", "theirs"), [("normal", "gaussian"), ("logistic", "logistic")])
def test_intervals_weights_and_logistic_errors_against_survreg(tmp_path, errors, theirs):
    data = simulated_dataset(["careful"], each=150, seed=1)
    data.interviews["weight"] = np.resize([0.5, 1, 1.5], 150)
    table = model_table(data).frame.query("type")
    table.to_csv(tmp_path / "model.csv", index=False)
    script = f"""library(survival); d <- read.csv("model.csv"); x <- as.matrix(d[grep("^[a-z]{{2}}[2-5]$", names(d))])
        m <- survreg(Surv(path_lb, path_ub, type = "interval2") ~ 0 + x, d,
            weights = weight, dist = "{theirs}")
        write.csv(data.frame(estimate = c(coef(m), log(m$scale)), se = sqrt(diag(vcov(m))), loglik = m$loglik[2]))"""
    expected = pd.read_csv(
        io.StringIO(subprocess.check_output(["Rscript", "-e", script], cwd=tmp_path, text=True))
    )
    # Not its clustered errors: for closed intervals, survreg's scores in the scale do not sum to 0.
    options = {"censor": True, "intervals": True, "weights": True, "errors": errors, "se": "information"}
    fit = evenpoint.fit(data, raw=True, data="ctto", **options)
    assert min(fit.counts[kind] for kind in ("intervals", "censored")) > 0
    assert fit.coefficients["estimate"].to_numpy() == pytest.approx(expected["estimate"].to_numpy(), abs=1e-5)
    assert fit.coefficients["se"].to_numpy() == pytest.approx(expected["se"].to_numpy(), rel=1e-3)
    assert fit.loglik == pytest.approx(expected["loglik"][0], abs=1e-4)


@pytest.mark.parametrize("se", ["information", "robust", "clustered", "opg"])
def test_probit_and_each_standard_error_against_statsmodels(se):
    data = drawn_study(300, seed=1)
    model = sm.Probit(data.dce["choice"] == "left", coded(data.dce["right"]) - coded(data.dce["left"]))
    rows, by_person = len(data.dce), {"groups": data.dce["interview"].astype(int), "use_correction": False}
    plain = model.fit(disp=0)
    expected = {
        "information": plain.bse,
        "robust": model.fit(disp=0, cov_type="HC0").bse * np.sqrt(rows / (rows - 1)),
        "clustered": model.fit(disp=0, cov_type="cluster", cov_kwds=by_person).bse * np.sqrt(300 / 299),
        "opg": np.sqrt(
            np.linalg.inv(model.score_obs(plain.params).T @ model.score_obs(plain.params)).diagonal()
        ),
    }[se]
    found = evenpoint.fit(data, data="dce", link="probit", se=se).coefficients
    assert found["estimate"].to_numpy() == pytest.approx(plain.params.to_numpy(), abs=1e-6)
    assert found["se"].to_numpy() == pytest.approx(np.asarray(expected), rel=1e-5)


@pytest.mark.parametrize("tune", [7, 8.5])
def test_robust_regression_against_statsmodels(norway, tune):
    def spread(_, residuals):
        return np.median(np.abs(residuals - np.median(residuals))) / 0.6745

    x, y = (
        np.column_stack([coded(norway.ctto["state"]), np.ones(len(norway.ctto))]),
        1 - norway.ctto["value"].to_numpy(),
    )
    start = sm.RLM(y, x, sm.robust.norms.HuberT()).fit().params
    biweight = sm.RLM(y, x, sm.robust.norms.TukeyBiweight(4.685 * tune / 7))
    expected = biweight.fit(
        scale_est=spread, start_params=start, conv="coefs", tol=1e-10, maxiter=500, update_scale=True
    )
    fit = evenpoint.fit(norway, data="ctto", robust_regression=True, intercept=True, tune=tune)
    assert fit.coefficients["estimate"].to_numpy() == pytest.approx(expected.params, abs=1e-4)
    assert fit.robust_weights == pytest.approx(expected.weights, abs=1e-3)


def test_weighted_clustered_errors_against_statsmodels(norway):
    tasks = norway.ctto.merge(norway.interviews[["interview", "weight"]])
    by_person = {"groups": pd.factorize(tasks["interview"])[0], "use_correction": False}
    model = sm.WLS(1 - tasks["value"].to_numpy(), coded(tasks["state"]), tasks["weight"].to_numpy())
    expected = model.fit(cov_type="cluster", cov_kwds=by_person)
    found = evenpoint.fit(norway, data="ctto", weights=True).coefficients[:20]
    assert found["estimate"].to_numpy() == pytest.approx(expected.params, abs=1e-7)
    assert found["se"].to_numpy() == pytest.approx(expected.bse * np.sqrt(1237 / 1236), rel=1e-5)

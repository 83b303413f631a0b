"""Fits on Norway, from data frame to estimates and clustered standard errors."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_expit, log_ndtr

from analysis.estimation.fitting import fit_model
from analysis.estimation.options import Model
from analysis.estimation.options.recipes import RECIPES
from analysis.exports.model_table import model_table
from benchmarks.measuring import in_turns, norway, peak_megabytes, report, seconds

HYBRID, TOBIT, SINGAPORE = (
    Model(censor=True),
    Model(data="ctto", censor=True),
    Model(**RECIPES["singapore"].options),
)
LOGIT = Model(data="dce")
MIXED_LOGIT = Model(data="dce", mixed=("ALL",))
SURVREG = """library(survival); d <- read.csv("tobit.csv"); x <- as.matrix(d[grep("^[a-z]{2}[2-5]$", names(d))])
fit <- function() survreg(Surv(value, value < 2) ~ 0 + x, d, dist = "gaussian", cluster = person)
invisible(fit()); cat(median(replicate(15, system.time(fit())[["elapsed"]])))"""


def as_xreg_works(table: pd.DataFrame) -> np.ndarray:
    """The row-by-row likelihood under L-BFGS, with numerical gradients and a numerical Hessian."""
    x, y, is_ctto = (
        table.iloc[:, -20:].to_numpy(dtype=float),
        table["value"].to_numpy(),
        table["type"].to_numpy(dtype=bool),
    )
    x_ctto, y_ctto, x_choice, side = x[is_ctto], y[is_ctto], x[~is_ctto], 2 * y[~is_ctto] - 1
    censored = y_ctto >= 2

    def loss(at: np.ndarray) -> float:
        z = (y_ctto - x_ctto @ at[:20]) / np.exp(at[20])
        ctto = (
            log_ndtr(-z[censored]).sum() + (-0.5 * z[~censored] ** 2 - at[20] - 0.5 * np.log(2 * np.pi)).sum()
        )
        return -float(ctto + log_expit(side * (x_choice @ at[:20]) / np.exp(at[21])).sum())

    def central(function: Any, at: np.ndarray) -> np.ndarray:
        return np.array(
            [(function(at + 1e-4 * unit) - function(at - 1e-4 * unit)) / 2e-4 for unit in np.eye(22)]
        )

    found = minimize(
        loss, np.append(np.full(20, 0.1), [0, 0]), jac=lambda at: central(loss, at), method="L-BFGS-B"
    )
    np.linalg.inv(central(lambda at: central(loss, at), found.x))
    return found.x


def tenfold(data: Any) -> Any:
    def copies(frame: pd.DataFrame) -> pd.DataFrame:
        return pd.concat(
            [frame.assign(interview=frame["interview"] + f"-{n}") for n in range(10)], ignore_index=True
        )

    return replace(data, interviews=copies(data.interviews), ctto=copies(data.ctto), dce=copies(data.dce))


def random_class(data: Any) -> None:
    """Its cost, beside the same model without it."""
    for name, model, repeats in (("logit", LOGIT, 25), ("mixed logit", MIXED_LOGIT, 3)):
        without, with_it = in_turns(
            partial(fit_model, data, model),
            partial(fit_model, data, replace(model, random_class=True)),
            repeats=repeats,
        )
        print(
            f"A random class in the {name}: {1000 * with_it:,.0f} ms, {with_it / without:.2f} times as long"
        )


def main() -> None:
    data = norway()
    if sys.argv[1:] == ["--tenfold-only"]:
        for model in (HYBRID, SINGAPORE):
            fit_model(tenfold(data), model)
        return

    def timed(model: Model, of: Any = data, repeats: int = 25) -> float:
        return seconds(lambda: fit_model(of, model), repeats)

    table = model_table(data).frame
    assert np.abs(as_xreg_works(table) - fit_model(data, HYBRID).optimum.parameters).max() < 0.001
    # Twenty fits to a turn, since one is too short to time against the other's seconds.
    twenty, baseline = in_turns(
        lambda: [fit_model(data, HYBRID) for _ in range(20)],
        lambda: as_xreg_works(table),
        repeats=7,
    )
    hybrid = twenty / 20
    figure = f"{1000 * hybrid:.1f} ms against {baseline:.2f} s, {baseline / hybrid:.0f} times faster"
    print(f"Censored hybrid: {figure}")
    with tempfile.TemporaryDirectory() as folder:
        table[table["type"]].to_csv(Path(folder) / "tobit.csv", index=False)
        survreg = float(subprocess.check_output(["Rscript", "-e", SURVREG], cwd=folder))
    tobit = timed(TOBIT)
    figure = f"{1000 * tobit:.1f} ms against {1000 * survreg:.0f} ms, {survreg / tobit:.0f} times faster"
    report("Tobit", figure, "5", survreg >= 5 * tobit)
    draws = timed(replace(HYBRID, bootstrap=1000), repeats=3)
    report(
        "1,000 bootstrap draws",
        f"{draws:.2f} s, {draws / hybrid:.0f} single fits",
        "300",
        draws <= 300 * hybrid,
    )
    singapore = timed(SINGAPORE, repeats=5)
    report(
        "Singapore recipe",
        f"{singapore:.2f} s, {singapore / baseline:.2f} of the baseline hybrid",
        "a few seconds",
        singapore < 5,
    )
    random_class(data)
    large = tenfold(data)
    for name, model, once in (("hybrid", HYBRID, hybrid), ("Singapore", SINGAPORE, singapore)):
        growth = timed(model, large, 5) / once
        report(f"Ten times the rows, {name}", f"{growth:.1f} times as long", "10", growth <= 10)
    peak = peak_megabytes("-m", "benchmarks.estimation", "--tenfold-only")
    report("Ten times the rows, memory", f"{peak:.0f} MB", "500 MB", peak < 500)


if __name__ == "__main__":
    main()

"""How often the tests raise a false alarm on Norway's answers, and how often intervals cover the truth."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

import evenpoint
from analysis.estimation.joint_tests import covariate_test, homoscedasticity_test
from benchmarks.measuring import norway, report
from tests.support.drawn import coverage_with_misfit, drawn_study

STUDIES = 400
MODELS: dict[str, dict[str, Any]] = {
    "Tobit": {"data": "ctto", "censor": True},
    "censored hybrid": {"censor": True},
    "mapping": {"data": "dce", "anchor": "mapping", "censor": True},
}


def _p_values(data: Any, rng: np.random.Generator) -> dict[str, float]:
    """With the people dealt out at random, so that no group truly differs."""
    people = data.interviews
    dealt = people.assign(
        interviewer=rng.permutation(people["interviewer"].to_numpy()),
        two=rng.choice(list("ab"), len(people), p=[0.95, 0.05]),
        five=rng.choice(list("abcde"), len(people), p=[0.5, 0.25, 0.1, 0.1, 0.05]),
    )
    data, found = replace(data, interviews=dealt), {}
    for place, option in (("mean", "covariates"), ("variance", "variance_covariates")):
        fit = evenpoint.fit(data, raw=True, censor=True, **{option: "interviewer"})
        df, _, found[f"Interviewers in the {place}"], ratio = covariate_test(
            fit.sample, fit.likelihood, fit.optimum, fit.covariates
        )
        found[f"The same by the likelihood ratio, {place}"] = chdtrc(df, ratio)
    for groups in ("two", "five"):
        tests = evenpoint.fit(data, raw=True, censor=True, subgroups=groups).asked_for["subgroup-tests"]
        found[f"Value sets of {groups} uneven groups"] = tests["p"][0]
    steady = drawn_study(600, int(rng.integers(2**31)), person_sd=0.3)
    return found | {"Homoscedasticity, simulated": homoscedasticity_test(steady, weighted=False)[2]}


def main() -> None:
    data, rng = norway(), np.random.default_rng(1)
    tests = [_p_values(data, rng) for _ in range(STUDIES)]
    for name in tests[0]:
        print(
            f"{name}: p under 0.05 in {np.mean([own[name] < 0.05 for own in tests]):.1%} of {STUDIES}",
            flush=True,
        )
    for people, sd in ((1000, 0.04), (1000, 0.08), (1000, 0.02), (300, 0.04), (1000, 0.0)):
        for name, options in MODELS.items():
            plain, wide = np.mean(
                [coverage_with_misfit(people, sd, seed, options) for seed in range(100)], axis=0
            )
            what, figure = (
                f"{people} people, misfit {sd}, {name}",
                f"{wide:.1%}, against {plain:.1%} without it",
            )
            if sd:
                report(what, figure, "90-98%", 0.9 <= wide <= 0.98)
            else:
                print(f"{what}: {figure}", flush=True)


if __name__ == "__main__":
    main()

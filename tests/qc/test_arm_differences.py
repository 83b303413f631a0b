"""The difference between arms, on Norway's real answers dealt into arms, and what is said where arms are pooled."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from fieldwork.designs.assessment import USUAL
from fieldwork.designs.experiment import people_in_each_arm
from qc.figures.arm_differences import arm_differences
from qc.indicators.heaping import Heaping
from qc.indicators.measures import Measures
from tests.support import factories
from tests.support.variants import SHORT_DESIGN


def in_arms(norway, is_treated, lower_by=0.0):
    """Those who are treated give values that are so much lower."""
    people = norway.interviews.assign(arm=np.where(is_treated, "b", "a"))
    tasks = norway.main_tasks
    shift = lower_by * np.asarray(is_treated)[norway.person_of(tasks)]
    return replace(norway, interviews=people, ctto=tasks.assign(value=tasks["value"] - shift))


def test_it_is_the_weighted_regression_that_statsmodels_fits(norway):
    dataset = in_arms(norway, np.random.default_rng(1).random(len(norway.interviews)) < 0.4, lower_by=0.1)
    tasks = dataset.main_tasks.merge(dataset.interviews[["interview", "arm", "interviewer"]])
    tasks = tasks[["interview", "arm", "interviewer", "state", "value"]].astype({"value": float})
    sums = tasks["state"].map(lambda state: sum(map(int, state)))
    found = arm_differences(dataset).set_index("severity")
    for severity, rows in {"all": tasks, "mild": tasks[sums <= 11], "severe": tasks[sums >= 19]}.items():
        weights = 1 / rows.groupby("interview")["value"].transform("size")
        theirs = smf.wls("value ~ C(arm) + C(state) + C(interviewer)", rows, weights=weights).fit(
            cov_type="cluster", cov_kwds={"groups": pd.factorize(rows["interview"])[0]}
        )
        assert found.loc[severity, "difference"] == pytest.approx(theirs.params["C(arm)[T.b]"], abs=1e-8)
        # The two correct for a small sample in different ways.
        assert found.loc[severity, "se"] == pytest.approx(theirs.bse["C(arm)[T.b]"], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("mixes", "unit"), [((0.1, 0.9), "person"), ((0, 1), "interviewer")])
def test_its_interval_covers_the_truth_however_the_arms_fall_to_interviewers(norway, mixes, unit):
    rng = np.random.default_rng(2)
    interviewer, names = pd.factorize(norway.interviews["interviewer"])
    covered = []
    for _ in range(150):
        share_treated = np.array(mixes)[rng.permutation(len(names)) % 2][interviewer]
        overall = arm_differences(in_arms(norway, rng.random(len(interviewer)) < share_treated, 0.1)).iloc[0]
        assert overall["unit"] == unit
        covered.append(overall["low"] <= -0.1 <= overall["high"])
    assert np.mean(covered) >= 0.9


@pytest.mark.slow
def test_the_number_of_people_that_is_advised_gives_its_power(norway):
    rng = np.random.default_rng(3)
    needed = people_in_each_arm(0.1, 10, USUAL)
    shown = []
    for _ in range(150):
        turn = rng.permutation(len(norway.interviews))
        dataset = in_arms(norway, turn < needed, 0.1)
        shown.append(arm_differences(dataset.only(pd.Series(turn < 2 * needed))).iloc[0]["high"] < 0)
    assert np.mean(shown) == pytest.approx(0.8, abs=0.1)


@pytest.mark.parametrize(("years", "said"), [(10, "a whole year"), (20, "a multiple of 0.1")])
def test_heaping_is_told_in_years_only_where_a_tenth_is_a_year(years, said):
    protocol = factories.protocol(arms=[{"name": "a"}, {"name": "b", "ctto_years": years}])
    people = [{"interview": arm, "arm": arm} for arm in "ab"]
    tasks = [{"interview": arm, "state": "21111", "value": 0.3} for arm in "ab"]
    measures = Measures(factories.dataset(protocol, interviews=people, ctto=tasks))
    labels = [track.label for track in Heaping().tracks(measures)]
    assert f"Share of answers inside the scale that are {said}" in labels


def test_arms_that_share_no_state_have_no_difference():
    tasks = [
        {"interview": f"p{n}", "state": "21111" if n % 2 else "12111", "value": n / 20} for n in range(20)
    ]
    people = [{"interview": f"p{n}", "arm": "ab"[n % 2]} for n in range(20)]
    assert arm_differences(factories.dataset(interviews=people, ctto=tasks)).empty


@pytest.mark.parametrize(
    ("arm", "flags", "said"),
    [
        ({"ctto_years": 20}, [], "which differ in the years in the state."),
        (
            {"languages": {"en": {"text": {"dce_question": "For a child?"}}}},
            ["--data", "dce"],
            "in the wording.",
        ),
        ({"ctto_years": 20}, ["--data", "dce"], None),
        ({"design": SHORT_DESIGN, "target": 5}, [], None),
    ],
)
def test_a_fit_says_when_it_pools_arms_that_were_asked_different_things(db, tmp_path, arm, flags, said):
    factories.study(arms=[{"name": "a", "share": 4}, {"name": "b"} | arm])
    factories.command("simulate", "one", "--interviews", 60, "--conduct", "careful")
    factories.command("fit", "one", *flags, "--tables-only", "--out", tmp_path)
    pooled = [note for note in json.loads((tmp_path / "fit.json").read_text())["notes"] if "pools" in note]
    assert [said in note for note in pooled] == ([True] if said else [])
    if said and not flags:
        assert said in (tmp_path / "value-set.toml").read_text()

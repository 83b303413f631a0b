import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from django.core.management import CommandError

from analysis.outcomes.anchor_mid.paretian import paretian
from analysis.outcomes.roc import roc_cuts

PEOPLE, MID = 1500, 5


@pytest.fixture(scope="module")
def cohort():
    """One step on the anchor, where higher is worse, costs 5 points. Everyone also gains a point a visit."""
    rng = np.random.default_rng(1)
    grade = rng.integers(2, 6, size=(PEOPLE, 1)) + rng.integers(-1, 2, size=(PEOPLE, 3))
    score = 80 - MID * grade + np.arange(3) + rng.normal(0, 4, (PEOPLE, 1)) + rng.normal(0, 1.5, (PEOPLE, 3))
    columns = {
        "person": np.arange(PEOPLE).repeat(3),
        "time": np.tile(range(3), PEOPLE),
        "score": score.ravel(),
        "grade": grade.ravel(),
    }
    return pd.DataFrame(columns).assign(
        noise=rng.normal(size=3 * PEOPLE), site=lambda own: np.where(own["person"] % 2, "north", "south")
    )


def test_the_known_mid_is_recovered(run, cohort):
    found = run(
        "anchor_mid",
        cohort,
        "--anchors",
        "grade:1:1,noise",
        "--by",
        "site",
        "--covariates",
        "site",
        "--reliability",
        0.75,
    )
    assert found["anchors"]["usable"].tolist() == [1, 0]
    pooled = found["anchor-mid"].query("anchor == 'pooled'").set_index(["method", "direction"])
    drift = 4 / 3  # the mean gain over the three pairs of visits, which the regression removes
    expected = [MID + drift, MID - drift, MID, MID, MID, MID, MID]
    assert pooled["estimate"].tolist() == pytest.approx(expected, abs=0.25)
    youden = found["responder-thresholds"].query("criterion == 'youden'")["threshold"]
    assert youden.tolist() == pytest.approx([MID / 2 + drift, MID / 2 - drift], abs=0.6)
    assert found["by-group"].query("by == 'subgroup' and direction == 'overall'")[
        "estimate"
    ].tolist() == pytest.approx([MID] * 2, abs=0.3)
    sd, figures = cohort.query("time == 0")["score"].std(), found["supporting"].set_index("figure")["value"]
    assert figures[["0.5 SD", "SEM", "detectable change"]].tolist() == pytest.approx(
        [sd / 2, sd / 2, 1.96 * 2**0.5 * sd / 2]
    )

    pairs = (
        cohort.merge(cohort, on=["person", "site"])
        .query("time_x < time_y")
        .assign(step=lambda p: p["grade_x"] - p["grade_y"])
    )
    pairs = pairs[pairs["step"].isin([0, 1])]
    x = np.column_stack([pairs["step"], np.ones(len(pairs)), pairs["site"] == "south"])
    clustered = sm.OLS((pairs["score_y"] - pairs["score_x"]).to_numpy(), x).fit(
        cov_type="cluster", cov_kwds={"groups": pairs["person"]}
    )
    assert pooled.at[("regression", "improving"), "estimate"] == pytest.approx(clustered.params[0])
    assert pooled.at[("regression", "improving"), "se"] == pytest.approx(clustered.bse[0], rel=0.1)


def test_without_cut_points_the_classes_follow_the_baseline_sd(run, cohort):
    (anchor,) = run("anchor_mid", cohort.assign(state="11111"), "--anchors", "grade", "--bootstrap", 20)[
        "anchors"
    ].to_dict("records")
    sd = cohort.query("time == 0")["grade"].std()
    assert (anchor["small_from"], anchor["small_to"]) == pytest.approx((sd / 2, sd))


def test_no_usable_anchor_gives_no_estimate(run, cohort):
    with pytest.raises(CommandError, match=r"(?s)No anchor is usable.*noise: its correlation"):
        run("anchor_mid", cohort, "--anchors", "noise")
    with pytest.raises(CommandError, match="row 4502, column time"):
        run("anchor_mid", pd.concat([cohort, cohort[:1]]), "--anchors", "grade")


def test_the_three_roc_criteria_on_a_worked_case():
    # At each measure from 1 to 5: cases 0, 1, 2, 1, 6 and others 4, 2, 1, 3, 0.
    measure = np.repeat([1.0, 2, 3, 4, 5] * 2, [0, 1, 2, 1, 6, 4, 2, 1, 3, 0])
    cuts = roc_cuts(measure, np.arange(20) < 10).set_index("criterion")
    assert cuts["threshold"].to_dict() == {"smallest_gap": 3.5, "youden": 4.5, "nearest_corner": 4.5}
    assert cuts.loc["youden", ["sensitivity", "specificity", "auc"]].tolist() == pytest.approx(
        [0.6, 1, 0.865]
    )


def test_the_paretian_classes():
    before, after = (
        np.array([[1, 1], [2, 1], [2, 1], [2, 1], [1, 1], [2, 2]]),
        np.array([[1, 1], [2, 1], [1, 2], [1, 1], [1, 2], [2, 1]]),
    )
    assert dict(paretian(before, after)[["change", "pairs"]].to_numpy()) == {
        "no_problems": 1,
        "same": 1,
        "mixed": 1,
        "better": 2,
        "worse": 1,
    }

"""Ratings of change, and what Musoro's and McClure's methods add."""

import numpy as np
import pandas as pd
import pytest

from analysis.outcomes.anchor_mid.correlations import correlations
from analysis.outcomes.anchor_mid.loess import loess
from groundwork.errors import InputError
from tests.support.r import in_r

QUICK = {"bootstrap": 2}


def two_visits(before, after, anchor, at_first=0):
    people = pd.DataFrame({"person": range(len(before))})
    return pd.concat(
        [people.assign(time=0, score=before, a=at_first), people.assign(time=1, score=after, a=anchor)]
    )


def overall(found):
    return found["anchor-mid"].query("method == 'mean_change' and direction == 'overall'")["estimate"].iloc[0]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_ordinal_correlations_recover_the_latent_one(rng):
    first, second = rng.multivariate_normal([0, 0], [[1, -0.6], [-0.6, 1]], 40_000).T
    anchor = np.digitize(first, [0.3, 1.2]).astype(float)
    with_a_measure, with_grades = (
        correlations(anchor, second),
        correlations(anchor, np.digitize(second, [-1, 0.5]) * 1.0),
    )
    assert [with_a_measure["polyserial"], with_grades["polychoric"]] == pytest.approx([-0.6, -0.6], abs=0.01)
    assert with_grades["pearson"] > -0.5
    assert np.isnan(with_a_measure["polychoric"])


def test_the_chosen_correlation_decides_the_screening(analyse, rng):
    anchor = rng.integers(-1, 2, 300)
    change = anchor + np.where(np.arange(300) < 3, -200 * np.sign(anchor + 0.5), rng.normal(0, 0.3, 300))
    table = two_visits(np.full(300, 500.0), 500 + change, anchor)
    with pytest.raises(InputError, match="No anchor is usable"):
        analyse("anchor_mid", table, anchors=["a:1:1"], **QUICK)
    found = analyse("anchor_mid", table, anchors=["a:1:1"], correlation="spearman", **QUICK)
    assert found["anchors"]["r"][0] == pytest.approx(pd.Series(anchor).rank().corr(pd.Series(change).rank()))
    assert dict(found["correlations"][["method", "follows"]].to_numpy())["spearman"] == "Musoro"


def test_a_rating_of_change(analyse, rng):
    rating, before = rng.integers(-3, 4, 200), rng.normal(50, 5, 200)
    table = two_visits(before, before + 2 * rating, rating, at_first=np.nan)
    third = table[table["time"] == 1].assign(time=2)
    assert overall(
        analyse("anchor_mid", pd.concat([table, third]), anchors=["a:1:1"], **QUICK)
    ) == pytest.approx(2)
    again = pd.concat([table, third.assign(score=before + 4 * rating)])
    assert overall(
        analyse("anchor_mid", again, anchors=["a:1:1"], since="previous", **QUICK)
    ) == pytest.approx(2)
    screened = pd.concat([table, table[table["time"] == 0].assign(time=-1, score=before - 10)])
    assert analyse("anchor_mid", screened, anchors=["a:1:1"], **QUICK)["anchor-mid"]["estimate"][
        0
    ] == pytest.approx(2)
    one_to_seven = table.assign(a=4 - table["a"])
    assert overall(analyse("anchor_mid", one_to_seven, anchors=["a:1:1:4"], **QUICK)) == pytest.approx(2)
    with pytest.raises(InputError, match="a:FROM:TO:SAME"):
        analyse("anchor_mid", one_to_seven, anchors=["a:1:1"])
    wide = pd.DataFrame({"id": range(200), "score_0": before, "score_6": before + 2 * rating, "a_6": rating})
    assert overall(analyse("anchor_mid", wide, anchors=["a:1:1"], **QUICK)) == pytest.approx(2)
    with pytest.raises(InputError, match="column a_6: '99' looks like a code"):
        analyse("anchor_mid", wide.replace({"a_6": {3: 99}}), anchors=["a:1:1"])


def test_a_ceiling_and_missing_scores_are_measured(analyse):
    before, anchor = np.tile([50.0, 50, 100, 20], 30), np.repeat([-1, 0, 1], 40)
    after = np.where(before == 20, np.nan, np.minimum(before + 10 * anchor, 100))
    table = two_visits(before, after, anchor)
    table.loc[3, "score"] = [21, np.nan]
    found = analyse("anchor_mid", table, anchors=["a:1:1"], ranges=["score=0:100"], **QUICK)
    (row,) = found["boundaries"].drop(columns="anchor").to_numpy()
    assert row == pytest.approx([0, 50 / 210, 10 / 60, 50 / 6, 10])
    assert found["missing"]["score_missing"].tolist() == pytest.approx([0.25, 10 / 160, 0.25])
    assert found["completers"]["people"].tolist() == [90, 30]
    for warning in ("at the ceiling", "differ at baseline", "Musoro aims for 200"):
        assert warning in found["said"]


def test_the_moving_window_follows_a_mid_that_falls_with_baseline(analyse, rng):
    before, anchor = rng.integers(0, 101, 3000), rng.integers(-1, 2, 3000)
    after = before + anchor * (10 - 0.08 * before) + rng.normal(0, 1, 3000)
    found = analyse("anchor_mid", two_visits(before, after, anchor), anchors=["a:1:1"], **QUICK)
    windows = found["along-baseline"].query("anchor == 'pooled' and direction == 'overall'")
    assert windows["loess"].to_numpy() == pytest.approx(10 - 0.08 * windows["baseline"].to_numpy(), abs=0.15)
    second = (before > 0) & (before <= np.sort(before[before > 0])[599])
    assert windows[["pairs", "baseline"]].iloc[1].tolist() == pytest.approx(
        [second.sum(), before[second].mean()]
    )
    assert windows["pairs"].min() >= 600


@pytest.mark.slow
def test_loess_matches_r(rng):
    x = np.sort(rng.uniform(0, 3, 57))
    y = np.sin(2 * x) + rng.normal(0, 0.2, 57)
    by_r = in_r("data.frame(y = fitted(loess(y ~ x, d, surface = 'direct')))", pd.DataFrame({"x": x, "y": y}))
    assert loess(x, y) == pytest.approx(by_r["y"].to_numpy(), abs=1e-9)

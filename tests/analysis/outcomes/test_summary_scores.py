import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError
from scipy.optimize import approx_fprime
from scipy.special import expit

import evenpoint
from analysis.outcomes.summary_score.graded_response import GradedResponse
from analysis.outcomes.summary_score.item_response import scaled_to_100
from analysis.value_sets.catalogue import built_in
from fieldwork.protocol.instrument import Instrument

CODES = Instrument().codes
SLOPES, THRESHOLDS = np.array([3, 2.5, 2, 1.5, 1]), np.array([-0.3, 0.5, 1.1, 1.8])


def patients(count):
    rng = np.random.default_rng(1)
    chances = expit(SLOPES[:, None] * (rng.normal(size=(count, 1, 1)) - THRESHOLDS))
    return 1 + (rng.random((count, 5, 1)) < chances).sum(axis=2)


def test_the_graded_response_model_is_recovered(run, tmp_path):
    found = run("derive_score", pd.DataFrame(patients(8000), columns=CODES), "--method", "irt")
    items = found["items"].query("model == 'graded'")
    assert items["slope"].to_numpy() == pytest.approx(SLOPES, rel=0.07)
    assert items.filter(like="threshold").to_numpy() == pytest.approx(np.tile(THRESHOLDS, (5, 1)), abs=0.1)
    assert found["models"]["p_against_graded"][1] < 1e-6
    worst = found["decrements"].query("level == 5")["graded"]
    assert (worst.sum(), worst.is_monotonic_decreasing) == (pytest.approx(100), True)
    assert not evenpoint.value_set(tmp_path / "out/values.csv").is_utility


@pytest.mark.parametrize("equal_slopes", [False, True])
def test_its_gradient_against_finite_differences(equal_slopes):
    model = GradedResponse(patients(300), equal_slopes)
    assert model.loss(model.start)[1] == pytest.approx(
        approx_fprime(model.start, lambda at: model.loss(at)[0]), abs=1e-6
    )


def test_the_sources_table_4_gives_its_irt_table():
    table_4 = [
        [-0.519, -0.707, -0.904, -1.277],
        [-0.380, -0.594, -0.867, -1.305],
        [-0.672, -0.916, -1.092, -1.328],
        [-0.383, -0.442, -0.529, -0.668],
        [-0.153, -0.210, -0.264, -0.352],
    ]
    assert np.array(scaled_to_100(np.array(table_4))) == pytest.approx(
        np.array(built_in("summary-irt").main_effects), abs=0.005
    )


def test_rating_scales_average_groups_equally_and_drop_reversed_raters(run):
    rng = np.random.default_rng(1)
    levels, in_small = rng.integers(1, 6, size=(3000, 5)), np.arange(3000) < 500
    means = np.where(
        in_small[:, None],
        np.array([90, 80, 60, 30, 10])[levels - 1],
        np.array([90, 60, 40, 30, 10])[levels - 1],
    )
    table = pd.DataFrame(levels, columns=CODES).assign(group=np.where(in_small, "small", "large"))
    table[[f"{code}_rating" for code in CODES]] = means + rng.uniform(-5, 5, means.shape)
    table["vas"] = 95 - (levels - 1) @ [2, 2, 4, 6, 6] + rng.uniform(-3, 3, 3000)
    table.loc[2960:, ["mo", "mo_rating"]] = [1, 5]
    found = run("derive_score", table, "--method", "ratings")
    assert "Dropped 40 reversed raters" in found["said"]
    assert found["decrements"]["equal"].tolist() == pytest.approx([0, 5, 10, 15, 20] * 5, abs=0.15)
    assert found["decrements"].query("level == 5")["vas_weighted"].tolist() == pytest.approx(
        [10, 10, 20, 30, 30], abs=0.5
    )
    with pytest.raises(CommandError, match="No group has 10 ratings of sc at level 4"):
        run("derive_score", table[table["sc"] != 4], "--method", "ratings")

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

from analysis.outcomes.summary_score.graded_response import GradedResponse
from groundwork.errors import InputError

ITEMS = {"mo": 0, "sc": 0, "ua": 0, "pd": 1, "ad": 2, "hurts": 1, "aches": 1, "sad": 2, "calm": 2}
SLOPES = np.array([3, 2.5, 2, 3, 2.5, 2, 1.5, 2, 1.5])
CORRELATIONS = np.array([[1, 0.7, 0.3], [0.7, 1, 0.4], [0.3, 0.4, 1]])
FACTORS = "body=mo+sc+ua,pain=pd+hurts+aches,mood=ad+sad+calm"


def patients(count, seed=1):
    rng = np.random.default_rng(seed)
    severity = rng.multivariate_normal(np.zeros(3), CORRELATIONS, count)[:, list(ITEMS.values()), None]
    chances = expit(SLOPES[:, None] * (severity - [-0.3, 0.5, 1.1, 1.8]))
    return pd.DataFrame(1 + (rng.random((count, len(ITEMS), 1)) < chances).sum(axis=2), columns=list(ITEMS))


def test_three_factors_are_recovered_and_one_is_rejected(run):
    table = patients(2000)
    found = run(
        "derive_score", table.assign(calm=50 - 10 * table["calm"]), "--method", "mirt", "--factors", FACTORS
    )
    assert "calm go with better health" in found["said"]
    items = found["items"].query("model == 'multidimensional'").set_index("dimension").loc[list(ITEMS)]
    assert items["slope"].to_numpy() == pytest.approx(SLOPES, rel=0.15)
    assert found["factors"]["correlation"].tolist() == pytest.approx([0.7, 0.3, 0.4], abs=0.05)
    right, wrong = found["models"].to_dict("records")
    assert (right["df"], right["p"] > 0.01, right["rmsea"] < 0.03, right["cfi"] > 0.99) == (
        24,
        True,
        True,
        True,
    )
    assert (wrong["df"], wrong["rmsea"] > 0.1, wrong["cfi"] < 0.9, wrong["srmsr"] > 0.08) == (
        27,
        True,
        True,
        True,
    )
    assert wrong["p_against_multidimensional"] < 1e-6
    worst = found["decrements"].query("level == 5").set_index("dimension")
    assert worst["multidimensional"].sum() == pytest.approx(100)
    assert worst.at["ad", "multidimensional"] > 1.5 * worst.at["ad", "one_factor"]  # as Janssen found


@pytest.mark.parametrize("factors", [[0, 0, 1, 1], [0, 1, 2, 2]])
def test_the_gradient_against_finite_differences(factors):
    model = GradedResponse(patients(60).to_numpy()[:, :4].clip(max=3), factors=factors)
    at = model.start + np.linspace(-0.2, 0.3, len(model.start))
    assert model.loss(at)[1] == pytest.approx(approx_fprime(at, lambda own: model.loss(own)[0]), abs=1e-6)


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ("a=mo+sc+ua,b=pd+hurts,c=ad", "factor c needs two items"),
        ("a=mo+sc+ua,b=pd+hurts", "must all be among them"),
        ("a=mo+sc+ua,b=pd+ad+glum", "no column 'glum'"),
        ("mo+sc", "write it as NAME=ITEM"),
    ],
)
def test_factors_that_cannot_be(analyse, factors, message):
    with pytest.raises(InputError, match=message):
        analyse("derive_score", patients(200), method="mirt", factors=factors.split(","))

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

CASES = {
    "22232 21222 11121": [0.8100, 0.0917, 0.1222, 0.0372, 0.0917],
    "11121 11111 11121": [0.9267, 0.0222, 0.0296, 0.0444, 0],
    "11122 11123 11133": [0.8276, -0.0393, -0.0524, 0.0372, -0.0393],
}


def visits(*people):
    rows = [
        (n, "a", years, state)
        for n, states in enumerate(people)
        for years, state in zip((0, 0.5, 1), states.split(), strict=False)
    ]
    return pd.DataFrame(rows, columns=["person", "arm", "years", "state"])


def test_the_worked_cases_in_any_row_order(run):
    table = run("qalys", visits(*CASES).sample(frac=1, random_state=1), "--value-set", "canada-2016")[
        "qalys"
    ].sort_values("person")
    found = table[["auc", "cfb", "weighted_change", "mid", "gated"]].to_numpy()
    assert found == pytest.approx(np.array(list(CASES.values())), abs=0.00005 + 1e-9)


def test_the_gate_tests_the_weighted_change(run):
    (row,) = run("qalys", "person,years,value\n1,0,0.5\n1,0.5,0.56\n1,1,0.56\n", "--mid", "0.05")[
        "qalys"
    ].to_dict("records")
    assert (row["cfb"], row["weighted_change"], row["gated"]) == pytest.approx((0.045, 0.06, 0.045))


def test_a_missing_answer_is_counted_and_never_guessed(run):
    found = run(
        "qalys", visits("11111 11911 11111", "11111", "21111 21111 21111"), "--value-set", "spain-2018"
    )
    assert found["qalys"]["auc"].tolist() == pytest.approx([np.nan, np.nan, 0.916], abs=1e-4, nan_ok=True)
    assert "No QALYs for 2 people" in found["said"]


def test_adjustment_recovers_the_effect_despite_baseline_imbalance(run):
    rng = np.random.default_rng(1)
    treated, female = np.repeat([0, 1], 500), rng.integers(2, size=1000)
    baseline = 0.5 - 0.1 * treated + rng.normal(0, 0.08, 1000)
    later = 0.25 + 0.5 * baseline + 0.08 * treated + 0.05 * female + rng.normal(0, 0.04, 1000)
    people = pd.DataFrame(
        {
            "person": range(1000),
            "arm": np.where(treated, "drug", "usual care"),
            "sex": np.where(female, "F", "M"),
        }
    )
    trial = pd.concat([people.assign(years=0, value=baseline), people.assign(years=1, value=later)])
    effects = run("qalys", trial, "--reference", "Usual care", "--covariates", "sex")["effects"].set_index(
        ["measure", "adjusted"]
    )["effect"]
    assert effects[[("auc", 1), ("auc", 0), ("cfb", 0)]].tolist() == pytest.approx(
        [0.04, -0.035, 0.065], abs=0.008
    )


def test_refusals(run):
    with pytest.raises(CommandError, match=r"row 3, column years: '0\.0' is a second row for this person"):
        run("qalys", visits("11111 21111").assign(years=0.0), "--value-set", "spain-2018")
    with pytest.raises(CommandError, match="every row has a missing answer"):
        run("qalys", visits("91111 21119"), "--value-set", "spain-2018")
    with pytest.raises(CommandError, match="not a utility"):
        run("qalys", visits("11111 21111"), "--value-set", "summary-equal")

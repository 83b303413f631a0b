import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.outcomes.known_groups.calculation import t_tests


def test_norms_of_a_worked_case(run):
    found = run(
        "norms",
        "age,sex,value,weight\n18,Female,1,3\n24.5,female,0.6,1\n25,male,0.5,1\n,male,0.1,1\n80,male,,1\n",
    )
    table = found["norms"].set_index(["sex", "age"])
    assert table.loc[("female", "18 to 24"), ["people", "mean"]].tolist() == pytest.approx([2, 0.9])
    assert table.loc[("male", "All"), ["people", "mean", "sd", "se"]].tolist() == pytest.approx(
        [2, 0.3, 0.08**0.5, 0.2]
    )
    assert table.at[("All", "All"), "people"] == 4
    assert "1 row of 5 had a missing answer" in found["said"]


def test_known_groups_recover_their_differences(run):
    rng = np.random.default_rng(1)
    people = pd.DataFrame(
        {
            "nyha": np.repeat(["I", "II", "III"], 400),
            "value": np.repeat([0.8, 0.8, 0.6], 400) + rng.normal(0, 0.1, 1200),
        }
    )
    found = run("known_groups", people, "--group", "NYHA")
    differences = found["differences"]
    assert differences["difference"].tolist() == pytest.approx([0, -0.2, -0.2], abs=0.02)
    assert differences["effect_size"].tolist() == pytest.approx([0, -2, -2], abs=0.2)
    assert (differences["p"] < 0.05).tolist() == [False, True, True]
    assert found["anova"]["p"][0] < 1e-6


def test_t_tests_give_gandhis_table_4():
    nyha = pd.DataFrame(
        {
            "group": ["I", "II", "III"],
            "people": [249, 239, 51],
            "mean": [0.961, 0.922, 0.676],
            "sd": [0.086, 0.121, 0.372],
        }
    )
    printed = [[0.020, 0.058], [0.233, 0.337], [0.188, 0.304]]
    assert -t_tests(nyha)[["high", "low"]].to_numpy() == pytest.approx(np.array(printed), abs=0.001)


def test_quartile_classes_keep_the_quartiles_themselves_in_the_outer_classes(run):
    people = pd.DataFrame({"vas": [*range(10, 100, 10), None], "value": np.linspace(0.1, 1, 10)})
    found = run("known_groups", people, "--group", "vas", "--quartiles")
    assert found["groups"]["mean"].tolist() == pytest.approx([0.8, 0.5, 0.2])
    assert found["t-tests"]["p"][0] == pytest.approx(stats.ttest_ind([7, 8, 9], [4, 5, 6]).pvalue)
    assert (found["t-tests"]["follows"][0], found["differences"]["follows"][0]) == ("Gandhi", "ours")

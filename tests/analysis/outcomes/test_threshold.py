import numpy as np
import pandas as pd
import pytest

import evenpoint
from analysis.outcomes.threshold.calculation import valuation_threshold
from analysis.outcomes.threshold.comparisons import as_analysed, comparisons
from tests.support import factories

SPAIN = evenpoint.value_set("spain-2018")


def test_tasks_pair_later_less_earlier_and_choices_go_both_ways():
    tasks = [
        {"interview": 1, "position": n, "state": s, "value": v}
        for n, s, v in [(3, "55555", 0.5), (1, "21111", 0.5), (2, "11111", 1)]
    ]
    data = factories.dataset(
        ctto=tasks, dce=[{"interview": 1, "left": "21111", "right": "11111", "choice": "left"}]
    )
    rows = [
        [source, round(difference, 3), outcome]
        for source, own in as_analysed(comparisons(data, SPAIN)).items()
        for _, difference, outcome in zip(*own, strict=True)
    ]
    assert sorted(rows) == [
        ["ctto", -1.416, -1],
        ["ctto", -1.332, 0],
        ["ctto", 0.084, 1],
        ["dce", -0.084, 1],
        ["dce", 0.084, -1],
    ]


def simulated_pairs(people, each, answer):
    rng, table = np.random.default_rng(1), SPAIN.table.sort_values("value", ignore_index=True)
    first = rng.integers(1000, 2000, people * each)
    second = np.searchsorted(
        table["value"], table["value"].to_numpy()[first] + rng.uniform(-0.2, 0.2, len(first))
    )
    (a, value_a), (b, value_b) = (table.iloc[own].to_numpy().T for own in (first, second))
    return pd.DataFrame(
        {
            "interview": np.arange(people).repeat(each),
            "a": a,
            "b": b,
            "answer": answer(value_b - value_a, rng),
        }
    )[a != b]


def test_the_roc_cut_is_where_people_stop_seeing_a_tie():
    pairs = simulated_pairs(
        3000, 1, lambda gap, rng: np.sign(gap) * (np.abs(gap + rng.normal(0, 0.01, len(gap))) > 0.06)
    )
    tasks = pd.concat(
        [
            pairs.assign(position=1, state=pairs["a"], value=0),
            pairs.assign(position=2, state=pairs["b"], value=pairs["answer"] / 2),
        ]
    )
    tables = valuation_threshold(factories.dataset(ctto=tasks), SPAIN).tables
    cuts = tables["threshold"].set_index("method")["threshold"]
    assert cuts[["roc_better", "roc_worse"]].tolist() == pytest.approx([0.06, -0.06], abs=0.008)
    chances = tables["chances"].set_index("difference")
    assert [
        chances.loc[gap, ["better", "tied", "worse"]].astype(float).idxmax() for gap in (0.15, 0, -0.15)
    ] == ["better", "tied", "worse"]


def test_half_of_people_mostly_agree_at_twice_the_gap_below_which_they_disagree():
    pairs = simulated_pairs(300, 200, lambda gap, _: (gap < 0) == (np.abs(gap) > 0.04))
    choices = pairs.assign(
        left=pairs["a"], right=pairs["b"], choice=np.where(pairs["answer"], "left", "right")
    )
    thresholds = (
        valuation_threshold(factories.dataset(dce=choices), SPAIN).tables["threshold"].set_index("method")
    )
    assert thresholds.at["half_mostly_agree", "threshold"] == pytest.approx(0.08, abs=0.008)


def test_it_runs_on_norway(db, reference, tmp_path):
    folder = reference / "norway"
    factories.command("import_study", "norway", folder / "Norway.csv", "--map", folder / "norway.toml")
    factories.command("fit", "norway", "--censor", "--tables-only", "--out", tmp_path)
    assert "flatters" in factories.command(
        "threshold", "norway", "--value-set", tmp_path / "values.csv", "--bootstrap", 0, "--out", tmp_path
    )
    found = pd.read_csv(tmp_path / "threshold.csv").set_index(["source", "method"])
    assert found.at[("ctto", "roc_better"), "threshold"] > found.at[("ctto", "roc_worse"), "threshold"]
    assert found["auc"].dropna().between(0.8, 1).all()

import numpy as np
import pandas as pd
import pytest

import evenpoint
from tests.support.r import in_r

SAMPLE = """id,arm,visit,mo,sc,ua,pd,ad
1,A,0,1,1,1,1,1
2,A,0,1,1,1,1,1
3,a,0,2,1,1,3,1
4,B,0,5,5,5,5,5
5,B,0,2,9,1,1,1
6,,0,2,1,1,3,1
1,A,6,dead,dead,dead,dead,dead
"""


def test_a_worked_sample(run):
    found = run("describe", SAMPLE, "--group", "arm")
    ends = found["floor-and-ceiling"].set_index("group")
    assert ends[
        ["rows", "complete", "incomplete", "dead", "distinct_profiles", "ceiling", "floor"]
    ].T.to_dict("list") == {
        "All": [7, 5, 1, 1, 3, 2, 1],
        "A": [4, 3, 0, 1, 2, 2, 0],
        "B": [2, 1, 1, 0, 1, 0, 1],
    }
    assert ends.loc["All", ["ceiling_share", "floor_share"]].tolist() == [0.4, 0.2]
    mobility, self_care = found["levels-table"].to_numpy()[:2, 2:].tolist()
    assert mobility == ["2 (33.3%)", "3 (50.0%)", "0 (0.0%)", "0 (0.0%)", "1 (16.7%)", "4 (66.7%)", 0]
    assert (self_care[0], self_care[-1]) == ("4 (80.0%)", 1)
    commonest = found["profiles"].query("group == 'All'")
    assert commonest[["state", "rows", "cumulative_share"]].to_numpy().tolist() == [
        [11111, 2, 0.4],
        [21131, 2, 0.8],
        [55555, 1, 1],
    ]
    assert found["level-sum-summary"].loc[0, ["mean", "median", "max"]].tolist() == [10.2, 8, 25]
    assert "only in the figures for all: 1 row" in found["said"]


def test_several_columns_and_a_group_with_nobody_alive(run):
    found = run("describe", SAMPLE, "--group", "arm,visit")
    ends = found["floor-and-ceiling"]
    assert list(ends["group"]) == ["All", "A, visit 0", "A, visit 6", "B, visit 0"]
    assert (np.isnan(ends["ceiling_share"][2]), "repeat a person" in found["said"]) == (True, False)


@pytest.mark.slow
def test_norways_valued_states_against_r(norway, analyse):
    table = norway.ctto[["state", "block"]].rename(columns={"block": "group"})
    found = analyse("describe", table)
    counts = in_r("as.data.frame(table(level = substr(d$state, 4, 4), group = d$group))", table)
    ours = found["levels"].query("dimension == 'pd' and group != 'All'").astype({"group": int})
    assert (
        ours.set_index(["group", "level"])["rows"].to_dict()
        == counts.set_index(["group", "level"])["Freq"].to_dict()
    )
    sums = in_r(
        "s <- sapply(strsplit(paste(d$state), ''), function(x) sum(strtoi(x)));"
        "data.frame(v = c(mean(s), sd(s), quantile(s)))",
        table,
    )
    assert found["level-sum-summary"].iloc[0, 1:].tolist() == pytest.approx(sums["v"].tolist())


def test_the_instrument_decides_the_floor(analyse):
    table = pd.DataFrame({"state": [33333, 11111], "group": ["All", "Some"]})
    for options, floor in ({}, 0), ({"levels": "33333"}, 1), ({"value_set": "uk-1997-3l"}, 1):
        assert analyse("describe", table, **options)["floor-and-ceiling"].loc[
            0, ["group", "floor"]
        ].tolist() == ["(All rows)", floor]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("id,state\n1,\n", {}, "every row has a missing answer"),
        ("state\n11111\n", {"group": ["site"]}, "site"),
        ("state\n11111\n", {"levels": "33333", "value_set": "spain-2018"}, "Leave out the set"),
        (pd.DataFrame({"id": range(41), "state": 11111}), {"group": ["id"]}, "41 groups"),
    ],
)
def test_what_cannot_be_described(analyse, table, options, message):
    with pytest.raises(evenpoint.InputError, match=message):
        analyse("describe", table, **options)


def test_it_says_what_would_mend_the_reading(analyse):
    said = analyse("describe", pd.DataFrame({"state": [11111, 11112, 11121, 11211, 33333] * 4, "Died": 0}))[
        "said"
    ]
    assert ("give 33333 as the worst state" in said, "the column Died was not used" in said) == (True, True)

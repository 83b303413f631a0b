"""Times, wide files, deaths and absent visits."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from groundwork.errors import InputError
from tests.support.labelled import encoded, labelled_file

VALUES, TOTAL = [0.6, 0.8, 0.4], 0.65


def long(heading, times):
    return pd.DataFrame({"Patient ID": 1, heading: times, "Utility": VALUES})


def trial(**courses):
    rows = [(person, time, value) for person, course in courses.items() for time, value in course.items()]
    return pd.DataFrame(rows, columns=["person", "years", "value"])


def totals(found):
    return found["qalys"].set_index("person")["auc"].round(4).fillna(-9).to_dict()


WHOLE = {name: {0: 0.8, 0.5: 0.8, 1: 0.8} for name in "abcdef"}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (long("Months", [0, 6, 12]), {}),
        (long("Time (weeks)", [0, 26.089, 52.179]), {"columns": ["time=Time (weeks)"]}),
        (long("time", [0, 182.625, 365.25]), {"time_unit": "days"}),
        (long("Visit", ["Baseline", "Month-6", "1 year"]), {}),
        (long("visit", ["baseline_arm_1", "month_6_arm_1", "Visit 3 (12-month follow-up)"]), {}),
        (
            "id,visit,value\n1,Screen,0\n1,pre,0.6\n1,6m,0.8\n1,Post,0.4\n",
            {"times": ["screen=", "Pre=0", "Post=1y"]},
        ),
        ("id,year,value_0m,value_6m,value_9m,value_1y\n1,2020,0.6,0.8,0.6,0.4\n", {}),
        ("id,months,value\n1,0,0.6\n1,6,0.8\n1,12,0.4\nTotal,,\n", {}),
        (long("years", [2020, 2020.5, 2021]), {}),
        (long("years", [1, 1.5, 2]), {"visits": ["1", "1.5", "2"]}),
        (long("date", ["2025-01-01", "2025-07-03", "2026-01-01"]), {}),
        (long("date", ["13/01/2025", "15/07/2025", "13/01/2026"]), {}),
        (long("date", ["01/02/2025", "07/04/2025", "01/02/2026"]), {"time_unit": "dates-mdy"}),
        ("id,eq5d_index_bl,eq5d_index_6m,eq5d_index_12m\n1,0.6,0.8,0.4\n", {}),
        ("id,m0_utility,m6_utility,m12_utility\n1,0.6,0.8,0.4\n", {}),
        ("id,first,mid,last\n1,0.6,0.8,0.4\n", {"wide": ["first=0", "mid=6 months", "last=1y"]}),
        (
            "id,u_t1,u_t2,u_t12\n1,0.6,0.8,0.4\n",
            {"wide": ["t1=0", "t2=6m", "t12=12m"], "columns": ["value=u"]},
        ),
        ("id,value0,date0,value1,date1,value2,date2\n1,0.6,2025-01-01,0.8,2025-07-03,0.4,2026-01-01\n", {}),
    ],
    ids=range(18),
)
def test_ways_to_write_one_year(analyse, table, options):
    assert analyse("qalys", table, **options)["qalys"]["auc"].tolist() == pytest.approx([TOTAL], abs=0.001)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (long("time", [0, 6, 12]), "could be in years, months"),
        (long("visit", [1, 2, 3]), "could be in years, months"),
        (long("years", [0.25, 0.5, 1]), "no visit at time 0"),
        (long("years", [0, "", 1]), "row 3, column years: it is missing"),
        (long("date", ["01/02/2025", "07/04/2025", "01/02/2026"]), "day or its month first"),
        ("id,value_0m,value_6m\n1,0.5,0.6\n2,0.5,999\n", "row 3, column value_6m: '999' is not a utility"),
        ("id,months,value,death_time\n1,0,0.5,\n1,,dead,\n2,0,0.5,\n2,6,0.5,\n", "a death needs its time"),
        (trial(a={0: 0.5, 0.5: "dead", 1: 0.5}), "row 4, column years.*dead by then"),
    ],
    ids=range(8),
)
def test_refusals(analyse, table, message):
    with pytest.raises(InputError, match=message):
        analyse("qalys", table)


def test_months_under_the_heading_years_get_a_warning(analyse):
    assert analyse("qalys", long("years", [0, 6, 12]))["said"].startswith("Warning: years runs to 12")


def test_wide_levels_whose_labels_were_numbered_visit_by_visit(analyse, tmp_path):
    visits = {"0m": encoded(["None", "Slight"]), "12m": encoded(["Extreme", "None"])}
    names = {f"{code}_{time}": own for code in ("mo", "sc", "ua", "pd", "ad") for time, own in visits.items()}
    columns, labels = ({name: own[part] for name, own in names.items()} for part in (0, 1))
    found = analyse(
        "qalys", labelled_file(tmp_path / "a.dta", columns | {"id": [1, 2]}, labels), "spain-2018"
    )
    assert found["qalys"]["auc"].tolist() == pytest.approx([(1 - 0.416) / 2, (0.663 + 1) / 2], abs=0.001)


def test_death_is_0_from_then_on(analyse):
    table = trial(
        **WHOLE,
        at_a_visit={0: 0.8, 0.5: "dead"},
        between={0: 0.8, 0.5: 0.8, 0.7: "Died"},
        early={0: 0.8, 0.1: "dead", 0.5: "", 1: ""},
        after_the_end={0: 0.8, 0.5: 0.8, 1: 0.8, 1.5: "dead"},
        lost_first={0: 0.8, 0.9: "dead"},
        zero_is_not_dead={0: 0.8, 0.5: 0},
    )
    expected = {"at_a_visit": 0.2, "between": 0.48, "early": 0.04, "after_the_end": 0.8}
    found = analyse("qalys", table)
    assert totals(found) == dict.fromkeys(WHOLE, 0.8) | expected | {"lost_first": -9, "zero_is_not_dead": -9}
    assert found["arms"]["died"].tolist() == [4]


def test_death_in_a_column_of_its_own(analyse):
    table = trial(**WHOLE, x={0: 0.8, 0.5: 0.8, 1: ""})
    is_x = table["person"] == "x"
    assert totals(analyse("qalys", table.assign(dead=is_x & (table["years"] == 1))))["x"] == 0.6
    assert totals(analyse("qalys", table.assign(time_of_death=np.where(is_x, 0.75, np.nan))))["x"] == 0.5
    by_person = analyse("qalys", table.assign(died=is_x))
    assert (totals(by_person)["x"], "does not say when people died" in by_person["said"]) == (-9, True)


@settings(max_examples=15)
@given(gone=st.sets(st.integers(0, 23), max_size=3))
def test_an_absent_visit_is_a_blank_one(analyse, gone):
    table = trial(**dict.fromkeys("abcdefgh", WHOLE["a"])).assign(value=np.linspace(0, 1, 24))
    absent = totals(analyse("qalys", table.drop(index=list(gone))))
    blank = totals(analyse("qalys", table.assign(value=table["value"].mask(table.index.isin(gone)))))
    assert dict.fromkeys(blank, -9) | absent == blank
    assert {name for name, total in blank.items() if total == -9} == set(table["person"][list(gone)])


def test_a_later_visit_is_never_a_baseline_and_an_extra_one_blanks_nobody(analyse):
    late, extra = {0.05: 0.8, 0.5: 0.8, 1: 0.8}, {-0.5: 0, 0: 0.8, 0.25: 0.4, 0.5: 0.8, 1: 0.8, 2: 0}
    found = analyse("qalys", trial(**WHOLE, late=late, extra=extra))
    assert totals(found) == dict.fromkeys(WHOLE, 0.8) | {"late": -9, "extra": 0.7}
    assert np.isnan(found["qalys"].set_index("person").at["late", "baseline"])
    assert "left out 2 answers" in found["said"]


def test_arms_of_different_lengths_are_compared_only_over_the_same_one(analyse):
    longer = {name.upper(): course | {2: 0.8} for name, course in WHOLE.items()}
    table = trial(**WHOLE, **longer).assign(arm=lambda own: own["person"].str.isupper())
    found = analyse("qalys", table)
    assert (found["effects"].empty, "No effect on auc" in found["said"]) == (True, True)
    assert analyse("qalys", table, visits=["0", "0.5", "1"])["effects"]["effect"].abs().max() < 1e-12


def test_dates_that_scatter_round_the_visits(analyse):
    rng = np.random.default_rng(1)
    days = (
        np.array([0, 42, 91, 182, 365]) + (rng.normal(size=(300, 5)).clip(-3, 3) * [0, 4, 7, 10, 14]).round()
    )
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(400, size=300).repeat(5), "D")
    table = pd.DataFrame(
        {"id": np.arange(300).repeat(5), "start": start, "date": start + pd.to_timedelta(days.ravel(), "D")}
    )
    table = table.assign(value=0.5)[rng.random(1500) > 0.08]
    people = analyse("qalys", table)["qalys"]
    assert people["auc"].notna().tolist() == (table.groupby("id").size() == 5).tolist()
    assert people["auc"].dropna().to_numpy() == pytest.approx(people["years"].max() / 2)
    assert people["years"].max() == pytest.approx(1, abs=0.01)


def test_the_gate_tests_the_change_before_it_is_discounted(analyse):
    # The felt change is 0.1 from the first visit on. Discounted, its mean would be 0.07, and under the MID.
    table = trial(a={0: 0.5, 1: 0.6, 2: 0.6, 3: 0.6, 4: 0.6, 5: 0.6})
    (row,) = analyse("qalys", table, discount="20%", mid=0.09)["qalys"].to_dict("records")
    discounted_gain = 0.05 + 0.1 * sum(1.2**-year for year in range(1, 5))
    assert (row["weighted_change"], row["cfb"], row["gated"]) == pytest.approx(
        (0.1, discounted_gain, discounted_gain)
    )
    (row,) = analyse("qalys", table, discount="20%", mid=0.11)["qalys"].to_dict("records")
    assert row["gated"] == 0


def test_discounting_of_a_worked_case(analyse):
    table = trial(a={0: 0.4, 1.5: 1, 3: 1})
    expected = 0.6 + (0.45 + 0.5) / 1.035 + 1 / 1.035**2
    for rate in ("3.5", "3,5 %", "0.035"):
        (row,) = analyse("qalys", table, discount=rate)["qalys"].to_dict("records")
        assert (row["auc"], row["cfb"]) == pytest.approx(
            (expected, expected - 0.4 * (1 + 1 / 1.035 + 1 / 1.035**2))
        )
    with pytest.raises(InputError, match="yearly rate from 0 to 20%"):
        analyse("qalys", table, discount="35")


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("death_time|1,0,.8,20|1,12,.8,20|2,0,.8,999|2,12,.8,999", {}, [0.8, 0.8]),
        ("dead,death_time|1,0,.8,0,6|2,0,.8,1,6|3,0,.8,0,12|3,12,.8,0,12", {}, [-9, 0.2, 0.8]),
        ("death_days|1,0,.8,|1,12,.8,|2,0,.8,36.525", {"columns": ["death_time=death_days"]}, [0.8, 0.04]),
        ("death_time|1,0,.8,|1,12,.8,|2,0,.8,13", {}, [0.8, -9]),
        ("x|1,0,.8,|1,6,.8,|1,12,dead,", {}, [0.6]),
    ],
    ids=["after the end", "censored", "in another unit", "just after the end", "nobody left"],
)
def test_times_of_death(analyse, rows, options, expected):
    found = analyse("qalys", "id,month,utility," + rows.replace("|", "\n"), **options)
    assert list(totals(found).values()) == expected


def test_labelled_visits_and_deaths(analyse, tmp_path):
    columns = {"id": [1] * 3 + [2] * 3, "visit": [0, 1, 2] * 2, "utility": [0.5, 0.6, 0.7, 0.4, 0.4, -8]}
    labels = {
        "visit": {0: "Baseline", 1: "6 month follow-up", 2: "12 month follow-up"},
        "utility": {-8: "Dead"},
    }
    path = labelled_file(tmp_path / "a.sav", columns, labels, missing_ranges={"utility": [-8]})
    assert totals(analyse("qalys", path)) == {"1": 0.6, "2": 0.3}
    path = labelled_file(tmp_path / "b.sav", columns, labels | {"visit": {0: "Start", 1: "Mid", 2: "End"}})
    assert analyse("qalys", path, time_unit="years")["said"].startswith(
        "Warning: the codes of visit were read as times"
    )
    assert totals(analyse("qalys", path, times=["Start=0", "Mid=6m", "End=1y"])) == {"1": 0.6, "2": 0.3}


def test_a_visit_that_most_people_missed_is_still_planned(analyse):
    table = trial(**WHOLE, **{name: {0: 0.8, 1: 0.8} for name in "ghijklmno"})
    assert analyse("qalys", table)["qalys"]["auc"].count() == 6


def test_a_missing_code_is_no_arm(analyse):
    table = trial(**WHOLE).assign(arm=np.repeat([0, 0, 1, 1, 1, -99], 3))
    assert "Warning: -99 in arm is a group of its own" in analyse("qalys", table)["said"]
    assert set(analyse("qalys", table, missing=["-99", "0"])["effects"]["against"]) == {"0"}

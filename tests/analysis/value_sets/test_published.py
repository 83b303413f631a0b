"""The built-in sets, against the R package eq5d and what is known of a second source."""

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

import evenpoint
from analysis.value_sets.provenance import disputed_states
from tests.support import factories

TABLES = {"VT": "", "TTO": "-3l", "VAS": "-3l-vas", "Y": "-y3l"}
NOT_REPRODUCED = {"Russia": 0.002, "Jordan": 0.012, "Zimbabwe": 0.1}
SETS = evenpoint.value_sets()
NATIONAL = SETS[(SETS["kind"] == "valuation") & (SETS["name"] != "singapore-heart")]


def name_of(table, label):
    """Ours, for eq5d's table and column."""
    parts = NATIONAL["name"].str.extract(
        r"^(?P<country>.+)-(?P<year>\d{4})(?P<task>-ctto|-dce|)(?P<table>.*)$"
    )
    labels = [(parts["country"] + parts[more]).str.replace("-", "") for more in ("task", "year")]
    plain = label.lower().replace("_", "")
    return NATIONAL["name"][
        ((labels[0] == plain) | (labels[1] == plain)) & (parts["table"] == TABLES[table])
    ].item()


@pytest.fixture
def expected(reference):
    return pd.read_csv(reference / "value-sets/expected.csv")


@pytest.mark.filterwarnings("ignore:.* is disputed")
def test_every_row_of_all_106_sets(expected):
    met = set()
    for (table, label), rows in expected[expected["table"] != "crosswalk"].groupby(["table", "set"]):
        met.add(name := name_of(table, label))
        assert np.abs(evenpoint.score(rows[["state"]], name) - rows["value"]).max(skipna=False) < 1e-5, name
    assert (len(met), met) == (106, set(NATIONAL["name"]))


@pytest.mark.filterwarnings("ignore:.* is disputed", "ignore:the published crosswalk")
def test_the_published_crosswalks(expected):
    by_country = expected[expected["table"] == "crosswalk"].groupby("set")
    assert len(by_country) == 13
    for label, rows in by_country:
        crosswalk = evenpoint.value_set(f"crosswalk-{name_of('TTO', label)}")
        gap = np.abs(evenpoint.score(rows[["state"]], crosswalk) - rows["value"]).max(skipna=False)
        notes = " ".join(crosswalk.notes)
        if label in NOT_REPRODUCED:
            assert 0.001 < round(gap, 9) <= NOT_REPRODUCED[label]
            assert f"by up to {NOT_REPRODUCED[label]}." in notes
        else:
            assert gap < 0.001, label
            assert "matches the published crosswalk table" in notes


def test_each_doi_is_eq5ds(reference):
    references = pd.read_csv(reference / "value-sets/references.csv").fillna({"DOI": ""})
    dois = SETS.set_index("name")["doi"]
    rows = references[references["Type"].isin(["VT", "TTO", "VAS", "IVP"])].replace({"IVP": "Y"})
    assert len(rows) == 106
    assert [dois[name_of(row.Type, row.Country)] for row in rows.itertuples()] == list(
        rows["DOI"].str.rstrip(".")
    )


def test_every_built_in_set_would_pass_as_a_users_own():
    assert SETS["kind"].value_counts().to_dict() == {"valuation": 107, "crosswalk": 44, "summary score": 4}
    assert SETS["name"].str.startswith("crosswalk-").equals(SETS["kind"] == "crosswalk")
    assert NATIONAL["source"].str.contains("not read the paper").all()
    assert [name for name in SETS["name"] if evenpoint.value_set(name).flaw] == []


def test_what_the_second_source_says():
    by_standing = NATIONAL.groupby("second_source")["name"].agg(list)
    assert [len(by_standing[own]) for own in ("agrees", "disputed", "none")] == [78, 11, 17]
    assert NATIONAL["disputed_by"].agg(["count", "max"]).tolist() == pytest.approx([11, 0.529], abs=0.001)
    largest = {
        name: disputed_states(evenpoint.value_set(name))["difference"].abs()
        for name in by_standing["disputed"]
    }
    assert {name: (len(own), round(own.max(), 3)) for name, own in largest.items() if own.max() > 0.0075} == {
        "germany-2018": (625, 0.02),
        "china-2014-3l": (241, 0.529),
        "china-2022-y3l": (210, 0.158),
        "jordan-2024-3l": (2, 0.101),
        "sri-lanka-2015-3l": (1, 0.337),
        "sweden-2014-3l": (1, 0.031),
    }


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("germany-2018", {"11114": 0.776}),
        ("belgium-2022", {"55555": -0.533, "54542": -0.017645}),
        ("iran-2023", {"55555": -1.19, "42352": -0.142}),
        ("netherlands-2016", {"53454": -0.2748241, "22222": 0.7048426}),
        ("usa-2005-3l", {"33333": -0.102, "23232": 0.203}),
        ("china-2014-3l", {"33333": 0.1702, "22222": 0.779}),
        ("china-2022-y3l", {"33333": -0.089, "22313": 0.427}),
    ],
)
def test_the_second_sources_figures_give_its_own_table(name, theirs):
    assert evenpoint.value_set(name).second_source.own.of(list(theirs)) == pytest.approx(
        list(theirs.values())
    )


def test_scoring_with_a_disputed_set_says_which_states_and_by_how_much(tmp_path):
    with pytest.warns(
        UserWarning, match=r"625 states of 3,125, by up to 0.020.*2 of your 4 rows.*\(11114\).*\+0.01\."
    ):
        evenpoint.score([11114, 11114, 11111, 21111, None], "germany-2018")
    (tmp_path / "in.csv").write_text("state\n11111\n")
    said = factories.command(
        "score", tmp_path / "in.csv", "--value-set", "sri-lanka-2015-3l", "--out", tmp_path / "o.csv"
    )
    assert ("11331 is 0.207 here and -0.130 there" in said, "None of your rows" in said) == (True, True)
    assert "is disputed" in factories.command(
        "mid", "--value-set", "crosswalk-sri-lanka-2015-3l", "--out", tmp_path
    )


def test_later_results_still_name_the_crosswalk_and_its_dispute(tmp_path):
    name, scored = "crosswalk-china-2014-3l", tmp_path / "scored.csv"
    with pytest.warns(UserWarning, match="is disputed"):
        assert evenpoint.mid(name).attrs["value_set"] == name
    scored.write_text("age,sex,state\n30,f,11111\n40,m,21111\n")
    factories.command("score", scored, "--value-set", name, "--out", scored)
    said = factories.command("norms", scored, "--out", tmp_path)
    assert all(text in said for text in (f"scored with {name}.", "is disputed", "not a valuation"))
    scored.write_text(scored.read_text().replace(name, "china-2017", 1))
    assert "Warning: the rows were not all scored alike" in factories.command(
        "norms", scored, "--out", tmp_path
    )


def test_a_country_gives_its_only_set_or_the_choices():
    assert {evenpoint.value_set(name).name for name in ("Norway", " NORWAY ")} == {"norway-2024"}
    assert evenpoint.value_set("United Arab Emirates").name == evenpoint.value_set("uae").name
    for country, choices in {
        "Japan": [
            "japan-2016-ctto",
            "japan-2016-dce",
            "japan-2002-3l",
            "japan-2021-y3l",
            "crosswalk-japan-2002-3l",
        ],
        "bermuda": ["bermuda-2024-3l", "crosswalk-bermuda-2024-3l"],
        "korea": ["south-korea-2016", "south-korea-2009-3l", "crosswalk-south-korea-2009-3l"],
        "norway-2025": ["norway-2024"],
        "germany youth": ["germany-2022-y3l"],
    }.items():
        with pytest.raises(evenpoint.InputError) as refusal:
            evenpoint.value_set(country)
        assert [line.split(":")[0].strip() for line in refusal.value.problems[1:]][: len(choices)] == choices


@pytest.mark.parametrize(
    "name", ["", "../published/spain-2018", "crosswalk-spain-2018", "crosswalk-usa-2025-y3l", "x" * 999]
)
def test_a_name_that_is_no_set(name):
    with pytest.raises(evenpoint.InputError, match="neither a file nor a built-in"):
        evenpoint.value_set(name)


def test_five_level_answers_are_pointed_to_the_crosswalk():
    for table in [21345], pd.DataFrame([[2, 1, 3, 4, 1]], columns=["mo", "sc", "ua", "pd", "ad"]):
        with pytest.raises(evenpoint.InputError, match="use crosswalk-uk-1997-3l"):
            evenpoint.score(table, "uk-1997-3l")


def test_a_crosswalk_from_ones_own_set_is_named_as_one_wherever_it_goes(tmp_path):
    evenpoint.value_set("uk-1997-3l").table.to_csv(tmp_path / "own.csv", index=False)
    (tmp_path / "in.csv").write_text("state,value_set\n21111,x\n")
    options = ["--crosswalk", "--out", tmp_path / "out.csv"]
    said = factories.command("score", tmp_path / "in.csv", "--value-set", tmp_path / "own.csv", *options)
    (row,) = pd.read_csv(tmp_path / "out.csv").to_dict("records")
    assert row["value"] == pytest.approx(0.17734724 + 0.82265276 * 0.85)
    assert (row["value_set"], row["evenpoint_value_set"][:28]) == ("x", "crosswalk-own.csv (checksum ")
    assert "a crosswalk, not a valuation" in said
    table = evenpoint.value_set(tmp_path / "own.csv", crosswalk=True).table
    assert "crosswalk" in evenpoint.score([11111], table).attrs["value_set"]
    for other in "spain-2018", "spain-2022-y3l":
        with pytest.raises(CommandError, match="adult EQ-5D-3L"):
            factories.command("score", tmp_path / "in.csv", "--value-set", other, *options)


@pytest.mark.filterwarnings("ignore:.* is disputed", "ignore:the published crosswalk")
@pytest.mark.parametrize(("name", "pooled"), [("uk-1997-3l", 0.082), ("usa-2005-3l", 0.040)])
def test_the_published_mids_of_three_level_sets(name, pooled):
    assert round(evenpoint.mid(name)["pooled_mean"][1], 3) == pooled


@pytest.mark.filterwarnings("ignore:.* is disputed", "ignore:the published crosswalk")
def test_every_set_has_a_mid():
    for name in SETS["name"][SETS["kind"] != "summary score"]:
        assert evenpoint.mid(name)["mean"].between(0.02, 0.35).all(), name

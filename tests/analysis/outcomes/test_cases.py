"""Each file of the reference cases gives its right result."""

import pandas as pd
import pytest
from django.core.management import CommandError

from tests.support import factories

V = ("--value-set", "spain-2018")


@pytest.fixture
def cases(reference):
    if not (folder := reference.parent / "cases").is_dir():
        pytest.skip("There are no cases beside the reference data")
    return folder


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("encoded.dta", [1, 0.663, 0.570, -0.065, -0.416]),
        ("long-names.csv", [0.308]),
        ("words.csv", [0.308]),
        ("numbered-words.csv", [0.308]),
        ("state-is-a-region.csv", [0.308, 1]),
    ],
)
def test_scores(cases, tmp_path, name, values):
    assert "Warning" not in factories.command(
        "score", cases / f"score-{name}", *V, "--out", tmp_path / "out.csv"
    )
    assert pd.read_csv(tmp_path / "out.csv")["value"].round(3).tolist() == values


def test_three_levels_and_ids(cases, tmp_path):
    out = tmp_path / "out.csv"
    assert "no answer is above level 3" in factories.command(
        "score", cases / "score-three-level.csv", *V, "--out", out
    )
    factories.command("score", cases / "score-ids.csv", *V, "--out", out)
    lines = [line.rsplit(",", 2)[0] for line in out.read_text().splitlines()]
    assert lines == (cases / "score-ids.csv").read_text().splitlines()


@pytest.mark.parametrize(
    ("name", "options", "effect"),
    [
        ("labelled.dta", {"reference": "Placebo"}, 0.05),
        ("dropout.csv", {}, 0),
        ("coded-category.csv", {"covariates": ["site"]}, 0.010),
        ("coded-category.csv", {"categories": ["site"]}, 0.051),
    ],
)
def test_adjusted_effects(cases, analyse, name, options, effect):
    found = analyse("qalys", cases / f"qalys-{name}", **options)
    (row,) = found["effects"].query("adjusted").to_dict("records")
    assert (row["arm"].lower(), round(row["effect"], 3)) == ("drug", effect)
    assert ("covariate site was read as" in found["said"]) == name.startswith("coded")


@pytest.mark.parametrize(
    ("name", "options", "totals"),
    [
        ("death", {"value_set": "spain-2018"}, [0.687, 0.916]),
        ("death-word", {"value_set": "spain-2018"}, [0.687, 0.916]),
        ("months", {"time_unit": "months"}, [0.755]),
        ("wide", {"time_unit": "months"}, [0.70, 0.55]),
    ],
)
def test_totals(cases, analyse, name, options, totals):
    assert (
        analyse("qalys", cases / f"qalys-{name}.csv", **options)["qalys"]["auc"][:2].round(3).tolist()
        == totals
    )


@pytest.mark.parametrize(("command", "code"), [("norms", "999"), ("qalys", "-99")])
def test_missing_codes(cases, run, command, code):
    path = cases / f"{command}-missing-code.csv"
    with pytest.raises(CommandError, match=f"row 4, column value: '{code}'.*--missing"):
        run(command, path)
    assert f"Read as missing: {code}." in run(command, path, "--missing", "-99,999")["said"]


def test_groups_and_the_rating_of_change(cases, analyse):
    groups = analyse("known_groups", cases / "groups-value-set-ignored.csv", "spain-2018")["groups"]
    assert groups["mean"].round(3).tolist() == [0.958, 0.617]
    found = analyse("anchor_mid", cases / "anchor-grc-blank.csv", anchors=["grc:1:1"], bootstrap=2)[
        "anchor-mid"
    ]
    assert set(found.query("method == 'mean_change' and direction == 'overall'")["estimate"].round(4)) == {
        0.0438
    }


def test_rounded_ids(db, cases):
    path = cases / "import-excel-rounded-ids.csv"
    with pytest.raises(CommandError, match=r"row 2, column id: '1.23457E\+17' has been rounded"):
        factories.command("import_study", "new", path, "--map", path.with_suffix(".toml"))

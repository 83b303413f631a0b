import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

import evenpoint
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import all_states, as_states
from tests.support import factories

STATES = all_states(Instrument())


def from_eq5d(reference, country):
    """The values that the eq5d package's table of coefficients gives."""
    terms = pd.read_csv(reference / "value-sets/VT.csv", index_col=0)[country].fillna(0)
    values = terms["StartValue"] + terms["Intercept"] * (STATES > 1).any(axis=1)
    values += terms["Num45sq"] * np.maximum((STATES >= 4).sum(axis=1) - 1, 0) ** 2
    for code, levels in zip(["MO", "SC", "UA", "PD", "AD"], STATES.T, strict=True):
        values += terms[[f"{code}{level}" for level in levels]].to_numpy() + terms[f"{code}45"] * (
            levels >= 4
        )
    return pd.DataFrame({"state": as_states(STATES), "value": values})


@pytest.mark.parametrize(
    ("name", "checks"),
    [
        ("spain-2018", {21111: "0.916", 55555: "-0.416"}),
        ("uruguay-2016", {25413: "0.5382", 31412: "0.8274", 11111: "1.0000"}),
        ("singapore-heart", {12221: "0.750", 24315: "-0.077", 55555: "-0.9295"}),
        ("canada-2016", {11111: "0.9489", 33333: "0.5765", 55555: "-0.148"}),
        ("summary-equal", {12345: "48.55"}),
        ("summary-vas", {12345: "41.06"}),
        ("summary-irt", {12345: "55.84"}),
        ("summary-mirt", {12345: "42.76"}),
    ],
)
def test_published_checks(name, checks):
    values = evenpoint.score(pd.DataFrame({"state": list(checks)}), name)
    assert [
        f"{v:.{len(text.split('.')[1])}f}" for v, text in zip(values, checks.values(), strict=True)
    ] == list(checks.values())


@pytest.mark.parametrize("name", ["spain-2018", "uruguay-2016", "canada-2016"])
def test_every_state_agrees_with_the_eq5d_package(reference, name):
    expected = from_eq5d(reference, name.split("-")[0].title())
    assert evenpoint.score(expected[["state"]], name).to_numpy() == pytest.approx(
        expected["value"].to_numpy()
    )


@pytest.mark.parametrize(
    ("country", "cells"),
    [
        ("Canada", [[56, 11, 56, 49, 63], [37, 1, 37, 37, 38]]),
        ("China", [[69, 7, 69, 64, 74], [58, 5, 58, 54, 61]]),
        ("Japan_cTTO", [[48, 4, 48, 46, 51], [44, 4, 44, 41, 47]]),
        ("Uruguay", [[63, 19, 62, 50, 76], [40, 10, 39, 33, 46]]),
    ],
)
def test_the_40_mid_cells(reference, tmp_path, country, cells):
    from_eq5d(reference, country).sample(frac=1, random_state=1).to_csv(tmp_path / "set.csv", index=False)
    for value_set in [
        tmp_path / "set.csv",
        *{"Canada": ["canada-2016"], "Uruguay": ["uruguay-2016"]}.get(country, []),
    ]:
        factories.command("mid", "--value-set", value_set, "--out", tmp_path)
        table = pd.read_csv(tmp_path / "mid.csv", index_col="variant").loc[["all", "without_largest"]]
        assert (
            np.abs(1000 * table[["mean", "sd", "median", "q1", "q3"]].to_numpy() - cells).max() <= 0.5 + 1e-6
        )


def test_the_pooled_mid_of_the_uks_three_level_set(reference, tmp_path):
    terms = pd.read_csv(reference / "value-sets/TTO.csv", index_col=0)["UK"].fillna(0)
    states = np.indices([3] * 5).reshape(5, -1).T + 1
    values = (
        1
        + terms["AtLeastOne2Or3"] * (states > 1).any(axis=1)
        + terms["AtLeastOne3"] * (states == 3).any(axis=1)
    )
    for code, levels in zip(["MO", "SC", "UA", "PD", "AD"], states.T, strict=True):
        values += np.array([0, terms[f"{code}2"], terms[f"{code}3"]])[levels - 1]
    pd.DataFrame({"state": as_states(states), "value": values}).to_csv(tmp_path / "uk.csv", index=False)
    assert round(evenpoint.mid(tmp_path / "uk.csv")["pooled_mean"][1], 3) == 0.082


def test_direction_cohort_and_states_with_no_move(tmp_path):
    (tmp_path / "cohort.csv").write_text("state\n11111\n11121\n22232\n91111\n")
    said = factories.command(
        "mid",
        "--value-set",
        "canada-2016",
        "--direction",
        "improving",
        "--cohort",
        tmp_path / "cohort.csv",
        "--out",
        tmp_path,
    )
    row = pd.read_csv(tmp_path / "mid.csv").iloc[0]
    assert row[["mean", "pooled_mean", "states", "states_without_a_move"]].tolist() == pytest.approx(
        [(0.0444 + 0.03724) / 2, 0.2306 / 6, 2, 1]
    )
    assert "1 baseline had a missing answer" in said


def test_the_command_keeps_the_users_columns_and_counts_what_is_missing(tmp_path):
    (tmp_path / "in.csv").write_text(
        "Trial 1\nID;Change;Note;MO;SC;UA;PD;AD\n007;-0,5;=A1;2;1;1;1;1\n8;NA;;9;1;1;1;1\n9;1;;1;;1;1;1\n"
    )
    said = factories.command(
        "score", tmp_path / "in.csv", "--value-set", "Uruguay-2016", "--out", tmp_path / "out.csv"
    )
    lines = [
        "ID,Change,Note,MO,SC,UA,PD,AD,value,value_set",
        "007,-0.5,'=A1,2,1,1,1,1,0.9734,uruguay-2016",
        "8,NA,,9,1,1,1,1,,uruguay-2016",
        "9,1,,1,,1,1,1,,uruguay-2016",
    ]
    assert (tmp_path / "out.csv").read_text().splitlines() == lines
    assert "2 rows of 3 had a missing answer" in said


@pytest.mark.parametrize(
    ("table", "value_set", "message"),
    [
        (
            "mo,sc,ua,pd,ad\n1,1,1,1,1\n9,1,6,1,1\n",
            "spain-2018",
            "row 3, column ua: '6' is not a level from 1 to 5",
        ),
        ("state\n1234\n", "spain-2018", "row 2, column state: '1234' is not a state"),
        ("id\n1\n", "spain-2018", "needs a column state"),
        ("state\n11111\n", "atlantis", "'atlantis' is neither a file nor a built-in"),
        ("state,value\n11,1\n22,0\n", "in.csv", "has 2 of the 4 states.*lacks 12, 21"),
        ("state,value,scale\n11,1,latent\n", "in.csv", "latent scale"),
    ],
)
def test_errors_name_their_place(tmp_path, monkeypatch, table, value_set, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(table)
    with pytest.raises(CommandError, match=message):
        factories.command("score", "in.csv", "--value-set", value_set, "--out", "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_the_public_functions_load_lazily_and_without_django():
    code = (
        "import sys, evenpoint; assert 'pandas' not in sys.modules; evenpoint.mid('spain-2018');"
        "assert 'django' not in sys.modules; print(*dir(evenpoint))"
    )
    names = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert names == [
        "InputError",
        "__version__",
        "fit",
        "mid",
        "read_dataset",
        "score",
        "value_set",
        "value_sets",
    ]


def test_a_fit_scores_as_its_file_does_but_not_on_a_latent_scale(norway, tmp_path):
    states, fit = pd.DataFrame({"state": [21111, 55555]}), evenpoint.fit(norway, rules="all_zero")
    assert fit.loglik == evenpoint.fit(norway, rules=["all_zero"]).loglik
    fit.values.to_csv(tmp_path / "values.csv", index=False)
    for given in fit, fit.values, evenpoint.value_set(fit):
        assert evenpoint.score(states, given).equals(evenpoint.score(states, tmp_path / "values.csv"))
    assert evenpoint.mid(fit)["mean"].tolist() == pytest.approx(
        evenpoint.mid(tmp_path / "values.csv")["mean"].tolist()
    )
    latent = evenpoint.fit(norway, data="dce")
    latent.values[["state", "value"]].to_csv(tmp_path / "bare.csv", index=False)
    for given in latent, latent.values, tmp_path / "bare.csv":
        with pytest.raises(evenpoint.InputError, match="latent scale"):
            evenpoint.score(states, given)


def test_a_set_that_rises_with_severity_is_refused():
    spain = evenpoint.value_set("spain-2018").table
    with pytest.raises(
        evenpoint.InputError, match=r"rises as health gets worse: 11111 is 0 and 55555 is 0\.708"
    ):
        evenpoint.value_set(spain.assign(value=(1 - spain["value"]) / 2))
    very_low = spain.assign(value=1 - 3 * (1 - spain["value"]), scale="utility")
    assert evenpoint.value_set(evenpoint.value_set(very_low).table).values.min() < -3


@pytest.mark.parametrize("form", ["main", "cale"])
def test_rescaled_coefficients_give_the_values(norway, form):
    fit = evenpoint.fit(norway, data="ctto", form=form, intercept=True, rescale=True)
    table = fit.coefficients.set_index("term")
    worst = [f"{code}{'5' if form == 'main' else ''}" for code in ("MO", "SC", "UA", "PD", "AD")]
    assert 1 - table.loc[worst, "rescaled"].sum() == pytest.approx(fit.values["value"].iloc[-1])
    assert table["estimate"].equals(
        evenpoint.fit(norway, data="ctto", form=form, intercept=True).coefficients.set_index("term")[
            "estimate"
        ]
    )
    assert table["rescaled"][["INTERCEPT", "LNSIGMA"]].isna().all()
    assert "before rescaling" in " ".join(fit.notes)


@pytest.mark.parametrize("dtype", ["Int64", "Float64", float, object, "category", "string"])
def test_states_in_a_column_of_any_type(dtype):
    states = pd.Series([21111, None, 55555, 21191], index=[7, 7, 3, 1], dtype="Int64").astype(dtype)
    assert evenpoint.score(states, "spain-2018").tolist() == pytest.approx(
        [0.916, np.nan, -0.416, np.nan], abs=0.001, nan_ok=True
    )


@pytest.mark.parametrize("code", [-11111, 0, 11110, 55556, 555555])
def test_a_number_beside_the_states_is_none(code):
    with pytest.raises(evenpoint.InputError, match=f"'{code}' is not a state"):
        evenpoint.score([55555, code], "spain-2018")

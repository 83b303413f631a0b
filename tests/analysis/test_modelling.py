import io
from base64 import b64decode

import numpy as np
import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import evenpoint
from analysis.modelling.comparison import comparison_table
from analysis.modelling.influence import influence
from analysis.value_sets.agreement import agreement
from tests.support import factories
from tests.support.drawn import coded, drawn_study


def test_lins_concordance_of_a_worked_case():
    # Variances 2/3 and 8/3, covariance 4/3, means 2 apart: (8/3) / (2/3 + 8/3 + 4).
    found = agreement(np.array([1.0, 2, 3]), np.array([2.0, 4, 6]))
    assert found == pytest.approx({"mae": 2, "msd": 14 / 3, "rmse": (14 / 3) ** 0.5, "concordance": 4 / 11})


def test_only_like_likelihoods_share_a_group_and_held_out_errors_match_plain_refits():
    study = drawn_study(200, 1)
    wanted = {
        "main": {},
        "cale": {"form": "cale"},
        "censored": {"censor": True},
        "weighted": {"weights": True},
        "ols": {"data": "ctto"},
        "logit": {"data": "dce"},
        "mapped": {"data": "dce", "anchor": "mapping"},
    }
    table = comparison_table(
        {name: evenpoint.fit(study, **options) for name, options in wanted.items()}
    ).set_index("model")
    assert table["likelihood_group"].tolist() == ["A", "A", "B", "C", "D", "E", "E"]
    assert table.at["ols", "bic"] == pytest.approx(21 * np.log(2000) - 2 * table.at["ols", "loglik"])
    errors = []
    for block, tasks in study.ctto.groupby("block"):
        rest, means = study.ctto[study.ctto["block"] != block], tasks.groupby("state")["value"].mean()
        errors += list(
            1 - coded(means.index) @ np.linalg.lstsq(coded(rest["state"]), 1 - rest["value"])[0] - means
        )
    assert table.at["ols", "held_out_mae"] == pytest.approx(np.abs(errors).mean())


def test_leaving_out_an_interviewer_and_the_interviews_still_needed():
    study = drawn_study(300, 1, person_sd=0.3)
    study.interviews["interviewer"] = np.repeat(["a", "b", "c"], 100)
    study.ctto.loc[study.ctto["interview"].astype(int) >= 200, "value"] -= 0.3
    found = influence(study)
    shifts = found.shifts.set_index("interviewer")
    without = evenpoint.fit(study.only(study.interviews["interviewer"] != "c"), censor=True).values["value"]
    assert shifts.at["c", "mean_shift"] == pytest.approx(
        (without - evenpoint.fit(study, censor=True).values["value"]).mean(), abs=1e-6
    )
    assert shifts["largest_shift"].idxmax() == "c"
    needed = influence(drawn_study(300, 2, person_sd=0.3)).people_needed
    assert influence(drawn_study(needed, 3, person_sd=0.3)).margin == pytest.approx(0.035, rel=0.12)


def test_from_picking_models_to_scoring_a_file(study, signed_in):
    factories.command("simulate", "one", "--interviews", 100, "--interviewers", 4)
    client = signed_in(factories.member(study, "res", "researcher"))
    assert (
        "“Censor at the floor” is about cTTO values, which “Answers: Choices only” leaves out."
        in client.post("/studies/one/models/", {"own-answers": "dce", "own-censor": "on"}).text
    )
    picked = {
        "common": ["Censored hybrid"],
        "published": ["Uruguay: robust regression"],
        "own-answers": "dce",
        "own-anchor": "dead",
    }
    address = client.post("/studies/one/models/", picked).url
    job = factories.run_latest_job()
    page = client.get(address).text
    assert all(
        text in page
        for text in [
            "Not fitted.",
            "No choice has answers",
            "Concordance with the first",
            "Mean weight",
            "ANOVA",
            "Beside the published sets: 1. Censored hybrid",
        ]
    )

    saved = client.post(
        f"/studies/one/models/{job.id}/save/", {"model": "model-1-", "name": "Ours", "version": "1"}
    ).url
    assert "Lin's concordance" in client.get(f"{saved}?with=spain-2018").text
    assert "simulated data" in client.get(saved).text
    values = pd.read_csv(io.StringIO(client.get(f"{saved}values.csv").text), index_col="state")
    assert (len(values), values.at[11111, "se"], values.at[55555, "se"] > 0) == (3125, 0, True)
    assert "FROM SIMULATED DATA" in client.get(f"{saved}score.do").text
    coefficients = client.get(f"{saved}value-set.toml").text
    assert ('name = "Ours"' in coefficients, 'method = "fit --censor"' in coefficients) == (True, True)
    scored = client.post(
        saved, {"file": SimpleUploadedFile("trial.csv", b"id,state\n1,12345\n2,\n")}
    ).context["scored"]
    table = pd.read_csv(io.BytesIO(b64decode(scored["address"].split(",")[1])))
    assert table["value"].tolist() == pytest.approx([values.at[12345, "value"], np.nan], nan_ok=True)
    assert "When one interviewer is left out" in client.get("/studies/one/indicators/").text

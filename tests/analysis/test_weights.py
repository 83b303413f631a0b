import io
import json
import subprocess

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

import evenpoint
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Weight
from qc.actions import decide_on_interview
from tests.support import factories
from tests.support.pages import csv_file

POPULATION = """variable,category,share
age,18-34,0.27
age,35-59,0.43
age,60+,0.3
sex,Women,0.52
sex,Men,0.48
region,North,0.2
region,South,0.45
region,West,0.35
"""
IN_R = """
suppressMessages(library(survey))
people <- read.csv("people.csv")
people$band <- cut(people$age, c(18, 35, 60, Inf), right = FALSE, labels = c("a", "b", "c"))
n <- nrow(people)
raked <- rake(
  svydesign(~1, weights = rep(1, n), data = people), list(~band, ~sex, ~region),
  list(data.frame(band = c("a", "b", "c"), Freq = n * c(0.27, 0.43, 0.3)),
       data.frame(sex = c("female", "male"), Freq = n * c(0.52, 0.48)),
       data.frame(region = c("north", "south", "west"), Freq = n * c(0.2, 0.45, 0.35))),
  control = list(maxit = 1000, epsilon = 1e-13))
write.csv(data.frame(
  raked = weights(raked),
  trimmed = weights(trimWeights(raked, lower = 0.5, upper = 1.8, strict = TRUE)),
  effect = 1 + (n - 1) / n * var(weights(raked)) / mean(weights(raked))^2))
"""


def drawn_people(count):
    """Too old and too female, the more so in the north."""
    rng = np.random.default_rng(4)
    region = rng.choice(["north", "south", "west"], count, p=[0.4, 0.35, 0.25])
    is_woman = rng.random(count) < np.where(region == "north", 0.75, 0.55)
    columns = {
        "age": rng.integers(18, 95, count),
        "sex": np.where(is_woman, "female", "male"),
        "region": region,
    }
    return pd.DataFrame(
        {
            "interview": [f"i{n}" for n in range(count)],
            "respondent": [f"R{n}" for n in range(count)],
            **columns,
        }
    )


def imported(study, people):
    factories.imported(
        study, None, interviews=people, ctto=people[["interview"]].assign(state="55555", value=0)
    )
    return people


@pytest.fixture
def run(tmp_path):
    def with_file(option, text, *more):
        (tmp_path / "given.csv").write_text(text)
        return factories.command("weights", "one", option, tmp_path / "given.csv", *more)

    return with_file


@pytest.fixture
def exported(tmp_path):
    def weights(*options):
        factories.command("export", "one", "--out", tmp_path / "out", *options)
        return pd.read_csv(tmp_path / "out/interviews.csv").set_index("interview")["weight"]

    return weights


@pytest.mark.slow
def test_raking_trimming_and_the_design_effect_match_r_survey(study, run, exported, tmp_path):
    imported(study, drawn_people(400)).to_csv(tmp_path / "people.csv")
    (tmp_path / "rake.R").write_text(IN_R)
    in_r = pd.read_csv(io.StringIO(subprocess.check_output(["Rscript", "rake.R"], cwd=tmp_path, text=True)))
    assert f"design effect is {in_r['effect'][0]:.3f}" in run("--population", POPULATION)
    assert exported().tolist() == pytest.approx(in_r["raked"].tolist(), abs=1e-8)
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert manifest["weights"]["design_effect"] == pytest.approx(in_r["effect"][0], abs=1e-8)
    assert "After trimming, a share misses" in run(
        "--population", POPULATION, "--trim", 1.8, "--trim-below", 0.5
    )
    assert (in_r["trimmed"].min(), in_r["trimmed"].max()) == (0.5, 1.8)
    assert exported().tolist() == pytest.approx(in_r["trimmed"].tolist(), abs=1e-8)


def test_an_unknown_answer_is_passed_over_by_its_margin_alone(study, run, exported):
    people = drawn_people(80).astype({"age": float})
    people.loc[0, "age"], people.loc[1, "sex"], people.loc[2, "region"] = None, "other", ""
    imported(study, people)
    assert "1 person has no category of sex" in run("--population", POPULATION)
    weights = exported().to_numpy()
    assert weights.mean() == pytest.approx(1)
    assert weights[people["age"] >= 60].sum() / np.delete(weights, 0).sum() == pytest.approx(0.3)
    assert weights[people["sex"] == "male"].sum() / np.delete(weights, 1).sum() == pytest.approx(0.48)


@pytest.mark.parametrize(
    ("option", "text", "more", "message"),
    [
        (
            "--population",
            POPULATION.replace("60+", "60-79"),
            (),
            "no category of age for [0-9]+ of the people",
        ),
        ("--population", POPULATION.replace("region", "area"), (), "no question or stratum called 'area'"),
        (
            "--population",
            POPULATION.replace("0.35", "0.3\nregion,East,0.05"),
            (),
            "Nobody with region 'East'",
        ),
        ("--population", POPULATION + "sex*age,f*18+,0.2\nsex*age,m*18+,0.8", (), "No weights meet all"),
        ("--population", POPULATION, ("--trim", 0.9), "the highest must be above 1"),
        ("--population", POPULATION, ("--trim", "nan"), "the highest must be above 1"),
        ("--load", "interview,weight\ni0,1", ("--trim", 3), "Trimming goes with --population"),
        ("--load", "interview,weight\ni0,1\nx,1", (), "row 3, column interview: 'x' is not in this study"),
        ("--load", "respondent,weight\nR0,1\nr0,2", (), "row 3, column respondent: 'r0' is there twice"),
        ("--load", "interview,weight\ni0,-99", (), "row 2, column weight: '-99' cannot be a weight"),
        ("--load", "interview,weight\ni0,0", (), "no weight above 0"),
    ],
    ids=range(11),
)
def test_what_cannot_give_weights_is_named_and_changes_nothing(study, run, option, text, more, message):
    imported(study, drawn_people(60))
    with pytest.raises(CommandError, match=message):
        run(option, text, *more)
    study.refresh_from_db()
    assert (study.weighting, study.population, Weight.objects.count()) == ({}, {}, 0)


def test_imported_weights_are_kept_beneath_the_studys_own(study, run, exported, tmp_path):
    people = imported(study, drawn_people(60).assign(weight=7))
    run("--population", POPULATION)
    assert exported("--raw").mean() == pytest.approx(1)
    study.refresh_from_db()
    imported(study, people)
    factories.import_folder(study, tmp_path / "out", None)
    factories.command("weights", "one", "--remove")
    assert exported().tolist() == [7] * 60


def test_weights_made_from_a_de_identified_export_find_their_people(study, run, exported, tmp_path):
    people = imported(study, drawn_people(20))
    factories.command("export", "one", "--out", tmp_path / "public", "--deidentified")
    public = pd.read_csv(tmp_path / "public/interviews.csv")
    run("--load", public.assign(weight=public["age"])[["interview", "weight"]].to_csv(index=False))
    assert exported().tolist() == people["age"].clip(upper=90).tolist()


@pytest.mark.servers
def test_conducted_interviews_get_weights_that_a_fit_uses_until_they_are_out_of_date(
    study, manager, interviewer, signed_in, tmp_path
):
    client, address = signed_in(manager), "/studies/one/data/weights/"
    done = [factories.conducted(study, interviewer, respondent=f"R{seed}", seed=seed) for seed in range(11)]
    file = csv_file("Respondent;Weight\n" + "".join(f"r{n};{n},5\n" for n in range(11)))
    page = client.post(address, {"action": "load", "file": file}, follow=True)
    assert ("They run from 0.50 to 10.50" in page.text, "out of date" in page.text) == (True, False)
    factories.command("export", "one", "--out", tmp_path / "data", "--no-events")
    factories.command("fit", "one", "--out", tmp_path, "--tables-only", "--weights", "--data", "ctto")
    dataset, fitted = (
        evenpoint.read_dataset(tmp_path / "data"),
        pd.read_csv(tmp_path / "coefficients.csv")["estimate"],
    )
    assert dataset.interviews["weight"].tolist() == [n + 0.5 for n in range(11)]
    for weights in (True, False):
        expected = evenpoint.fit(dataset, data="ctto", weights=weights).coefficients["estimate"]
        assert np.allclose(fitted, expected, atol=1e-5) == weights

    halves = "variable,category,share\nage,18-49,0.5\nage,50+,0.5"
    assert (
        "Raked to age"
        in client.post(address, {"action": "rake", "population": csv_file(halves)}, follow=True).text
    )
    study.interviews.filter(id=done[0].id).update(age=20 if done[0].age >= 50 else 60)
    assert "category has changed" in client.get(address).text
    client.post(
        "/studies/one/protocol/population/",
        {"file": csv_file(halves.replace("49", "44").replace("50+", "45+"))},
    )
    withdraw(interview=done[0], by=manager)
    decide_on_interview(interview=done[1], exclude=True, reason="A test", by=manager)
    factories.conducted(study, interviewer)
    warning = (
        "1 usable interview has no weight, 2 weighted interviews no longer count and the population table has"
    )
    assert all(
        warning in client.get(f"/studies/one/{page}/").text for page in ("data", "data/weights", "models")
    )
    assert warning in factories.command("export", "one", "--out", tmp_path / "data", "--no-events")
    assert not Weight.objects.filter(interview=done[0]).exists()
    assert "out of date" not in client.post(address, {"action": "rake"}, follow=True).text


def test_the_pages_stand_when_every_weighted_interview_has_gone(study, manager, signed_in, run):
    imported(study, drawn_people(60))
    run("--population", POPULATION)
    for interview in study.interviews.all():
        interview.exclusions.create(reason="The wrong people")
    client = signed_in(manager)
    assert [
        client.get(f"/studies/one/{page}").status_code for page in ("", "indicators/", "?training=on")
    ] == [200] * 3
    assert "60 weighted interviews no longer count" in client.get("/studies/one/data/weights/").text
    assert "no usable interviews" in client.post("/studies/one/data/weights/", {"action": "rake"}).text

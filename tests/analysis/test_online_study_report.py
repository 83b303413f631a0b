"""The study report of a study in which people answered online by themselves."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from analysis.study_report.online import attention_rules
from analysis.study_report.usual_models import usual_models
from fieldwork.models import Study
from fieldwork.protocol.files import as_content, build_protocol
from fieldwork.simulation.respondent import true_worst_value
from tests.support import factories
from tests.support.drawn import drawn_study
from tests.support.two_samples import YOUTH, two_samples, write_folder


def flags_of(study):
    return [model.flags for model in usual_models(study)]


def test_the_mapped_mixed_logit_needs_every_choice_online_and_other_peoples_ctto():
    study = two_samples(30, 5)
    mapped = "--data dce --mixed all --anchor mapping"
    assert flags_of(study) == [mapped, f"{mapped} --random-class"]

    one_was_interviewed = study.interviews.copy()
    one_was_interviewed.loc[0, ["arm", "interview_mode"]] = ["interviewed", "in_person"]
    assert flags_of(study.with_tables({"interviews": one_was_interviewed}))[0] == "--censor"
    one_did_both = study.ctto.replace({"interview": {"30": "0"}})
    assert flags_of(study.with_tables({"ctto": one_did_both}))[0] == "--censor"


def test_choices_alone_stay_latent_only_online_and_with_no_answers_about_dead():
    def choices_alone(mode, dead):
        study = drawn_study(20, seed=1, dead=dead)
        people = study.interviews.assign(interview_mode=mode)
        return study.with_tables({"interviews": people, "ctto": study.ctto[:0]})

    assert flags_of(choices_alone("online", dead=None))[0] == "--data dce --mixed all"
    assert flags_of(choices_alone("online", dead=1)) == ["--data dce --anchor dead"]
    assert flags_of(choices_alone("in_person", dead=None)) == ["--data dce --anchor dead"]


def test_a_rule_is_given_with_each_arms_own_limit():
    content = as_content(YOUTH)
    content["arms"].append(content["arms"][0] | {"name": "short", "qc": {"speeder_seconds": 90}})
    rules = attention_rules(build_protocol(content))
    assert "under 150 (90 in the arm short) seconds" in rules["speeder"]
    assert "in 2 or more dominance checks" in rules["failed_dominance"]


def text_of(pdf):
    return " ".join(" ".join(factories.pdf_pages(pdf.read_bytes())).split())


def report_of(slug, out):
    factories.command("study_report", slug, "--out", out)
    return text_of(out / "study-report.pdf")


def imported(study, tmp_path):
    factories.command("create_study", "one", "--example", "youth-international")
    factories.command("import_study", "one", write_folder(study, tmp_path / "data"))


@pytest.mark.slow
def test_two_samples_are_described_apart(db, signed_in, tmp_path):
    imported(two_samples(150, 40), tmp_path)
    client = signed_in(factories.member(Study.objects.get(), "res", "researcher"))
    page = "/studies/one/models/report/"
    assert "such as a mixed logit of online choices" in client.get(page).text
    client.post(page, {"model": "common"})
    files = {file.name: Path(file.content.path) for file in factories.run_latest_job().files.all()}
    text = text_of(files["study-report.pdf"])
    for expected in (
        "The online sample. 143 questionnaires were completed online",
        "The interviewed sample. 40 interviews were completed. 2 interviewers each conducted 20.",
        "Each person who chose made 15.",
        "People who began 150 2,145 Refused consent 0 150 2,145 Screened out 4 146 2,145 Quota full 3 143 2,145",
        "they took under 150 seconds over all their choices",
        "too quick over the choices 7 136 2,040 Failed the dominance checks 5 131 1,965",
        "The value set rests on the answers of 131.",
        "The value set comes from this model: Mapped mixed logit.",
        "A least-squares line without a constant",
        "RANDOM_SHARE",
    ):
        assert expected in text
    assert re.search(r"Flags: the interviewed sample.*?any of these 40 ", text)
    assert re.findall(r"Characteristics: the (\w+) sample.*?Age: mean \(SD\) (\d\d)", text) == [
        ("online", "24"),
        ("interviewed", "64"),
    ]
    assert not re.search("pools the arms|The arms compared|followed a link", text)
    assert "value-set.toml" in files


@pytest.mark.slow
def test_online_choices_alone_get_a_report_on_a_latent_scale(db, tmp_path):
    study = two_samples(150, 40)
    imported(study.only(study.is_self_completed), tmp_path)
    out = tmp_path / "out"
    text = report_of("one", out)
    assert "it gives no value set for QALYs" in text
    assert "The model rests on the answers of 131." in text
    assert not re.search("(?i)interviewer|online sample|the scoring algorithm", text)
    assert not (out / "value-set.toml").exists()
    assert tomllib.loads((out / "report.toml").read_text())["models"][0]["name"] == "Mixed logit"
    assert report_of("one", out) == text  # now from the brief that it wrote


@pytest.mark.slow
def test_a_simulated_youth_study_with_a_quarter_of_coin_tossers(db, tmp_path):
    factories.study(**as_content(YOUTH))
    simulation = "--interviews 600 --interviewers 4 --seed 1 --conduct careful --coin-tossers 0.25"
    factories.command("simulate", "one", *simulation.split())

    # With no rule, since the dominance checks would remove about half of the coin-tossers.
    model = "--recipe youth-international --random-class --rules none --tables-only"
    factories.command("fit", "one", *model.split(), "--out", tmp_path / "fit")
    share = pd.read_csv(tmp_path / "fit/coefficients.csv", index_col="term").loc["RANDOM_SHARE"]
    worst = pd.read_csv(tmp_path / "fit/values.csv", index_col="state").loc[33333]
    assert abs(share["estimate"] - 0.25) < 3 * share["se"] < 0.1
    assert abs(worst["value"] - true_worst_value(YOUTH.instrument)) < 3 * worst["se"] < 0.2

    text = report_of("one", tmp_path / "report")
    for expected in (
        "The online sample. In Evenpoint, each person was given the block that had the fewest people",
        "each person followed a link",
        "The interviewed sample. 100 interviews were completed. 4 interviewers each conducted 25.",
        "made a practice choice, which entered no model. The choices included 3 dominance checks.",
        "The arm online had a target of 1,000.",
        "People who began 500",
        "Nobody is excluded by it.",
    ):
        assert expected in text
    assert not re.search("randomised in the same way|pools the arms", text)

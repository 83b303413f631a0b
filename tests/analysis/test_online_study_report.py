"""The study report of a study in which people answered online by themselves."""

import re
import tomllib

import pytest

from analysis.study_report.online import attention_rules
from analysis.study_report.usual_models import usual_models
from fieldwork.protocol.files import as_content, build_protocol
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


def report_of(slug, out):
    factories.command("study_report", slug, "--out", out)
    return " ".join(" ".join(factories.pdf_pages((out / "study-report.pdf").read_bytes())).split())


def imported(study, tmp_path):
    factories.command("create_study", "one", "--example", "youth-international")
    factories.command("import_study", "one", write_folder(study, tmp_path / "data"))


@pytest.mark.slow
def test_two_samples_are_described_apart(db, tmp_path):
    imported(two_samples(150, 40), tmp_path)
    text = report_of("one", tmp_path / "out")
    for expected in (
        "The online sample. 143 questionnaires were completed online",
        "The interviewed sample. 40 interviews were completed. 2 interviewers each conducted 20.",
        "Each person who chose made 15.",
        "150 people began online. Their outcomes were: screened out (4), met a full quota (3) and completed (143).",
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
    assert (tmp_path / "out/value-set.toml").exists()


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

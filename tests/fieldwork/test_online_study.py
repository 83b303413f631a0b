"""What a manager does with an online study, and how it meets withdrawal, retention, backups and the ethics pack."""

import io
import tomllib
from datetime import timedelta
from html import unescape
from urllib.parse import urlsplit

import pandas as pd
import pytest
from django.test import Client
from django.utils import timezone

from fieldwork.actions.deletion import delete_study
from fieldwork.actions.online import trial
from fieldwork.actions.online.launch import set_paused
from fieldwork.actions.phases import set_phase
from fieldwork.actions.retention import erase_part
from fieldwork.actions.sample import load_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.ethics.information_sheet import sheet_text
from fieldwork.ethics.register import consent_register
from fieldwork.models import Interview, JobFile, Study, Visit
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.files import as_content, example
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.retention import Kept
from fieldwork.protocol.texts import texts_needed
from fieldwork.queries.funnel import Funnel
from fieldwork.sampling.sample import Person
from fieldwork.web.entry import path_for_a_test
from qc.actions import decide_on_interview
from qc.undoing import undo_import
from tests.support import factories
from tests.support.online import PANEL, Visitor, online_study, time_passes
from tests.support.pages import OpenForm
from tests.support.variants import OWN_QUESTIONS, SELF_COMPLETED

MIXED = {
    "interview": {},
    "arms": [{"name": "met"}, {"name": "alone", "self_completed": True, "tasks": "dce"}],
}


@pytest.fixture
def study(db):
    return online_study(quotas=[{"name": "Old", "age_min": 65, "target": 1}], cleaning={"rules": ["speeder"]})


def arrives(study, name, **how):
    return Visitor(study.protocol, f"psid={name}").start(**how)


@pytest.fixture
def crowd(study):
    """One of each kind, and two who left at the same screen."""
    for _ in range(13):
        Client().post("/take/one/opened", {}, "application/json")
    careful = arrives(study, "complete", age=70, pace=2).answer()
    arrives(study, "left_at_once")
    for name in ("left_1", "left_2"):
        arrives(study, name).answer().answer(2)
    time_passes(minutes=31)
    careful.finish()
    arrives(study, "%3D1%2B1", refuses=True).finish()
    arrives(study, "child", age=12).finish()
    arrives(study, "too_late", age=80).finish()
    arrives(study, "speeder", pace=0.1).finish()
    arrives(study, "answering").answer()
    withdraw(interview=arrives(study, "gone").interview, by=None)


def test_the_funnel_accounts_for_everyone(study, crowd):
    funnel = Funnel(study, timezone.now())
    assert [(row["stage"], row["people"], dict(row["lost"])) for row in funnel.stages()] == [
        ("opened", 13, {}),
        ("started", 10, {"unstarted": 3}),
        ("consented", 7, {"left": 1, "refused": 1, "withdrawn": 1}),
        ("let_in", 5, {"screened_out": 1, "quota_full": 1}),
        ("finished", 2, {"left": 2, "in_progress": 1}),
        ("complete", 1, {"failed": 1}),
    ]
    assert [(row["task"], row["reached"], row["left"]) for row in funnel.drop_out()] == [
        ("welcome", 9, 1),
        ("own_ua", 4, 2),
    ]
    assert [(row["name"], row["done"], row["held"]) for row in funnel.quotas()] == [
        ("Everyone", 1, 1),
        ("Old", 1, 0),
    ]
    (phones,) = funnel.devices()
    seconds = Interview.objects.filter(status="complete").values_list("seconds", flat=True)
    assert (phones["started"], phones["left"], phones["median"]) == (
        9,
        3 / 9,
        pytest.approx(sum(seconds) / 2),
    )


def test_the_ids_file_has_each_outcome_and_no_formula(study, crowd, manager, signed_in):
    content = signed_in(manager).get("/studies/one/online/ids.csv").content
    ids = pd.read_csv(io.BytesIO(content), encoding="utf-8-sig").set_index("id")["outcome"].to_dict()
    assert ids == dict.fromkeys(["left_at_once", "left_1", "left_2", "answering"], "unfinished") | {
        "complete": "complete",
        "'=1+1": "screened_out",
        "child": "screened_out",
        "too_late": "quota_full",
        "speeder": "failed",
    }
    assert study.audit.filter(code="panel_ids_downloaded").count() == 1


def test_the_tab_sets_the_cap_and_shows_the_figures_to_readers_but_the_test_link_to_managers(
    study, crowd, manager, signed_in
):
    client = signed_in(manager)
    assert client.post("/studies/one/online/", {"cap": "none"}).status_code == 200
    assert client.post("/studies/one/online/", {"cap": "2"}).status_code == 302
    page = client.get("/studies/one/online/").text
    assert all(words in page for words in ("At its cap of 2", "evenpoint_test", "Own health: Everyday tasks"))
    read = signed_in(factories.member(study, "rev", "reviewer")).get("/studies/one/online/").text
    assert "1 met a full quota" in read
    assert "evenpoint_test" not in read


def test_a_standard_study_sees_nothing_of_it(db, signed_in):
    client = signed_in(factories.member(factories.study(), "mia", "manager"))
    assert client.get("/studies/one/online/").status_code == 404
    for path in ("", "protocol/", "protocol/edit/qc/", "protocol/languages/en/"):
        page = client.get(f"/studies/one/{path}").text
        assert not any(words in page for words in ("Online", "online/", "A speeder", "Answering online")), (
            path
        )
    assert not any("online" in text.key for text in texts_needed(as_content(example("standard")), "en"))
    assert "nline" not in sheet_text(example("standard"), "en")


def test_a_manager_starts_from_a_panel_and_ticks_answers_that_screen_out(db, signed_in):
    study = online_study(**OWN_QUESTIONS, online={})
    client = signed_in(factories.member(study, "mia", "manager"))
    address = "/studies/one/protocol/edit/online/"
    assert "what the panel gave you" in OpenForm(client, f"{address}?panel=prolific").save().text
    assert OpenForm(client, f"{address}?panel=cint").save(screen_out=["smokes:yes"]).redirect_chain
    online = Study.objects.get().protocol.online
    assert (online.id, online.failed[-6:], online.screen_out[0].answers) == ("RID", "RIS=30", ("yes",))
    assert "give the name of the id" in OpenForm(client, address).save(id="").text
    assert OpenForm(client, address).save().redirect_chain
    assert Study.objects.get().current_version.number == 2
    client.post("/studies/one/protocol/versions/1/restore/", {"part": "online"})
    assert Study.objects.get().protocol.online.id == ""


def test_a_managers_protocol_file_has_the_links_and_a_researchers_has_not(study, manager, signed_in):
    def downloaded(user):
        return tomllib.loads(signed_in(user).get("/studies/one/protocol/download").text)["online"]["complete"]

    assert (downloaded(manager), downloaded(factories.member(study, "res", "researcher"))) == (
        PANEL["complete"],
        "",
    )


def test_a_test_link_is_of_one_study_and_expires(study, monkeypatch):
    query = urlsplit(path_for_a_test(study, "")).query
    online_study("two")
    assert Visitor(study.protocol, query).start().status == 200
    assert Visitor(study.protocol, query, slug="two").start().reply == {"refused": "broken_link"}
    monkeypatch.setattr(trial, "KEY_WORKS_FOR", timedelta(seconds=-1))
    assert Visitor(study.protocol, query).start().reply == {"refused": "broken_link"}
    assert not Interview.objects.exists()


def test_an_unsigned_test_link_signs_no_return_link_for_a_chosen_id(db):
    study = online_study(online=PANEL | {"signing_key": "key", "signing_key_id": "1", "signed_entry": True})
    query = urlsplit(path_for_a_test(study, "")).query.replace("psid=TEST", "psid=chosen")
    tester = Visitor(study.protocol, query).start(refuses=True)
    tester.clicks()
    assert "psid=TEST&_k=1&_s=" in tester.send(tester.person.events)["ending"]["link"]
    assert Visitor(study.protocol, "psid=chosen").start().reply == {"refused": "broken_link"}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("with_events", [True, False])
def test_an_export_brings_back_an_outcome_that_a_restore_lost_and_undoing_takes_it_away(
    study, manager, tmp_path, with_events
):
    speeder = arrives(study, "speeder", pace=0.1).answer()
    factories.command("backup", tmp_path / "backup.zip")
    assert speeder.finish().outcome == "failed"
    arrives(study, "unfinished")
    factories.command("export", "one", "--raw", "--out", tmp_path / "export")
    if not with_events:
        (tmp_path / "export/events.csv").unlink()
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    study = Study.objects.get()
    factories.import_folder(study, tmp_path / "export", manager)
    assert arrives(study, "speeder").outcome == "failed"
    assert arrives(study, "unfinished").status == 200
    undo_import(record=study.imports.get(), reason="Wrong file", by=manager)
    assert (speeder.interview.status, speeder.interview.online_outcome) == ("in_progress", "")


def test_the_stand_in_consent_fits_a_survey_and_a_studys_own_is_left_alone():
    def consent(**text):
        protocol = factories.protocol(**SELF_COMPLETED | {"languages": {"en": {"text": text}}})
        return as_met_in(protocol, "").languages["en"].text["welcome_body"]

    assert "15 minutes" in consent()
    assert consent(welcome_body="Ours") == "Ours"


def withdraws(code):
    return Client().post("/take/one/withdraw/", {"code": code}).status_code


@pytest.mark.servers
@pytest.mark.parametrize("phase", ["fieldwork", "archived"])
def test_a_code_erases_one_person_whose_id_cannot_come_again(study, phase):
    leaving, staying = arrives(study, "LEAVER77").finish(), arrives(study, "STAYER77").finish()
    set_phase(study=study, phase=StudyPhase(phase), by=None)
    assert [withdraws(code) for code in ("", leaving.token, *[leaving.ending["code"]] * 2)] == [
        404,
        404,
        200,
        404,
    ]
    everything = factories.all_stored_text()
    assert not any(text in everything for text in ("LEAVER77", leaving.token))
    assert staying.interview.dce.count() == 6
    assert (leaving.interview.status, leaving.interview.interview_mode) == ("withdrawn", "online")
    assert leaving.send(leaving.person.events[-2:]) == {"refused": "unknown"}
    assert arrives(study, "LEAVER77").reply == {"refused": "taken_part"}


def test_guessing_codes_is_soon_stopped(study):
    assert [withdraws("AAAA") for _ in range(31)] == [404] * 30 + [429]


def test_withdrawing_with_a_chosen_id_reaches_nobody_elses_records(db):
    study = online_study(**MIXED)
    manager, ivy = factories.member(study, "mia", "manager"), factories.member(study, "ivy", "interviewer")
    load_list(study=study, people=[Person("r100", {}, "ivy")], name="list", by=manager)
    met = factories.conducted(study, ivy, respondent="rushed")
    decide_on_interview(interview=met, exclude=True, reason="It was rushed, like R-2027", by=manager)
    upload = study.jobs.create(kind="outcome_file", status="done", finished_at=timezone.now())
    JobFile.objects.create(job=upload, name="trial.csv", content="trial.csv", size=1)
    for name in ("r100", "rushed", "R-2027"):
        assert withdraws(arrives(study, name, refuses=True).finish().ending["code"]) == 200
    assert met.exclusions.get().reason == "It was rushed, like [code erased]"
    assert (study.sample.filter(code="r100").count(), upload.files.count()) == (1, 1)


def test_retention_erases_the_ids_and_deletion_the_rest(study):
    visitor = arrives(study, "PERSON77").finish()
    Client().post("/take/one/opened", {}, "application/json")
    assert [(entry.respondent, entry.decision) for entry in consent_register(study)] == [
        ("PERSON77", "consented")
    ]
    set_phase(study=study, phase=StudyPhase.CLOSED, by=None)
    erase_part(study=study, part=Kept.CODES, by=None)
    assert "PERSON77" not in factories.all_stored_text()
    assert visitor.send(visitor.person.events[-2:])["ending"]["link"] == ""
    delete_study(study=study, by=None)
    assert not Visit.objects.exists()
    assert visitor.send(visitor.person.events[-2:]) == {"refused": "unknown"}


@pytest.mark.django_db(transaction=True)
def test_a_restore_lets_people_go_on_and_undoes_no_withdrawal_or_pause(study, tmp_path):
    leaving, going_on = arrives(study, "LEAVER77").finish(), arrives(study, "other").answer()
    factories.command("backup", tmp_path / "backup.zip")
    later = arrives(study, "later")
    going_on.answer(3)
    withdraws(leaving.ending["code"])
    set_paused(study=study, is_paused=True, by=None)
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    assert "LEAVER77" not in factories.all_stored_text()
    assert Study.objects.get().online_is_paused
    assert later.send(later.clicks(1)) == {"refused": "unknown"}
    missing_from = going_on.send(going_on.clicks())["next"]
    time_passes(minutes=5)
    assert going_on.send(going_on.person.events[missing_from - 1 :])["ending"]


@pytest.mark.parametrize("changes", [{}, MIXED], ids=["online", "mixed"])
def test_the_ethics_pack_covers_those_who_answer_alone(db, tmp_path, changes):
    online_study(**changes | {"languages": {"en": {}}})
    factories.command("ethics_pack", "one", "--out", tmp_path / "pack")
    texts = {
        path.stem: " ".join(factories.pdf_pages(path.read_bytes())) for path in (tmp_path / "pack").iterdir()
    }
    for name, words in {
        "questionnaire-en": ["The practice choice", "already have enough", "Erase my answers", "15 minutes"],
        "information-sheet-en": ["erase your answers yourself", "45 minutes" if changes else "15 minutes"],
        "data-protection": ["The panel's id", "stores no internet address", "erases their own answers"],
    }.items():
        assert [phrase for phrase in words if phrase not in unescape(texts[name])] == []
    everything = " ".join(texts.values())
    assert "SECRET" not in everything
    for of_interviews in ("interviewer's script", "An interviewer will ask", "Call-backs, if", "45 minutes"):
        assert (of_interviews in everything) == bool(changes)


def test_a_simulation_divides_people_by_the_arms_targets_and_repeats_with_its_seed(db):
    arms = [MIXED["arms"][0] | {"target": 10}, MIXED["arms"][1] | {"target": 90}]
    answers = []
    for slug in ("one", "two"):
        study = online_study(slug, interview={}, arms=arms)
        factories.command("simulate", slug, "--interviews", 30, "--coin-tossers", "0,5")
        assert (study.interviews.online().count(), study.interviews.filter(simulated=True).count()) == (
            27,
            30,
        )
        answers.append(
            list(study.interviews.order_by("id", "dce__id").values_list("status", "dce__left", "dce__choice"))
        )
    assert answers[0] == answers[1]

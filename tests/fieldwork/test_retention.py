"""Erasing a closed study's codes, list and call-backs, copying a study, and deleting one."""

import json
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import CommandError
from django.utils import timezone

from analysis.cleaning import clean
from fieldwork.actions import deletion
from fieldwork.actions.phases import set_phase
from fieldwork.actions.retention import erase_part
from fieldwork.actions.sample import load_list
from fieldwork.models import DeletedStudy, Interview, Study
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.retention import Kept, due_at
from fieldwork.protocol.schema import Retention
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.sample import Person
from fieldwork.tasks import tidy_up
from groundwork.errors import InputError
from qc.actions import decide_on_interview, decide_on_interviewer
from qc.call_backs import draw_call_backs
from qc.models import CallBack
from qc.undoing import undo_import
from tests.support import factories
from tests.support.traces import text_of_files

PACKAGES = ("fieldwork", "qc", "analysis")
ATTEMPT = {"id": "a1", "code": "CODE-3", "outcome": "refused", "at": "2026-03-02T09:00:00Z"}


def attempt(client):
    return client.post("/api/studies/one/attempts", json.dumps({"attempts": [ATTEMPT]}), "application/json")


@pytest.fixture
def field(transactional_db, signed_in):
    """A study that has used its codes everywhere, with one interview still on a device."""
    study = factories.study(retention={"codes_months": 6, "call_backs_months": 0})
    manager = factories.member(study, "mia", "manager")
    interviewer = factories.member(study, "ivy", "interviewer")
    people = [Person(f"CODE-{number}", {}, "ivy") for number in range(1, 6)]
    load_list(study=study, people=people, name="list.csv", by=manager)
    attempt(signed_in(interviewer))
    first = factories.drawn(study, interviewer)
    events = factories.events_for(first, respondent="CODE-1")
    factories.send(first, events)
    factories.send(first, factories.events_for(first, respondent="CODE-5", seed=2), writer="second")
    second = factories.conducted(study, interviewer, respondent="CODE-2")
    decide_on_interview(interview=second, exclude=True, reason="code-2 could not hear", by=manager)
    decide_on_interviewer(study=study, interviewer="ivy", kind="retrain", batch="", reason="Slow", by=manager)
    draw_call_backs(study=study, percent=100, by=manager)
    client = signed_in(manager)
    for page, form in (
        ("data", {"format": "csv", "raw": "on", "events": "on"}),
        ("reports", {"feedback": ""}),
    ):
        client.post(f"/studies/one/{page}/", form)
        assert factories.run_latest_job().status == "done"
    offline = factories.drawn(study, interviewer)
    return SimpleNamespace(**locals())


def close(study, ago=timedelta()):
    set_phase(study=study, phase=StudyPhase.CLOSED, by=None, at=timezone.now() - ago)


def stored(settings):
    return (factories.all_stored_text() + text_of_files(settings.MEDIA_ROOT)).upper()


def values(study):
    return clean(load_dataset(Study.objects.get(id=study.id))).cleaned().ctto["value"].tolist()


def test_a_period_is_in_calendar_months_and_no_part_outlasts_what_it_goes_with():
    closed = datetime(2027, 8, 31, tzinfo=UTC)
    retention = Retention(codes_months=6, sample_list_months=24, study_months=120)
    due = {part: due_at(retention, part, closed).date().isoformat() for part in Kept}
    assert due == {
        "codes": "2028-02-29",
        "sample_list": "2028-02-29",
        "call_backs": "2037-08-31",
        "study": "2037-08-31",
    }
    assert due_at(Retention(), Kept.CODES, closed) is None


def test_managers_are_reminded_and_nothing_goes_until_one_confirms(field):
    erase = {"part": "codes", "confirmation": "erase"}
    assert "Close the study before" in field.client.post("/studies/one/retention/", erase, follow=True).text
    close(field.study, ago=timedelta(days=150))
    assert "It is time to erase call-backs. See" in field.client.get("/").text
    assert "so nobody can withdraw" in field.client.get("/studies/one/retention/").text
    tidy_up()
    field.client.post("/studies/one/retention/", {"part": "call_backs", "confirmation": "yes"})
    assert CallBack.objects.exists()
    field.client.post("/studies/one/retention/", {"part": "call_backs", "confirmation": "Erase"})
    assert not CallBack.objects.exists()
    assert "It is time" not in field.client.get("/studies/one/").text
    assert field.study.interviews.filter(respondent="CODE-1").exists()


def test_codes_go_from_an_import_that_was_just_undone(study, manager, settings):
    people = [{"interview": "1", "respondent": "CODE-9"}]
    factories.imported(
        study, manager, interviews=people, ctto=[{"interview": "1", "state": "55555", "value": 0}]
    )
    undo_import(record=study.imports.get(), reason="Wrong file", by=manager)
    close(study)
    assert "CODE-9" in stored(settings)
    erase_part(study=study, part=Kept.CODES, by=manager)
    assert "CODE-9" not in stored(settings)


@pytest.mark.servers
def test_erased_codes_are_nowhere_and_nothing_brings_them_back(field, settings, signed_in, tmp_path):
    study = field.study
    factories.command("export", "one", "--raw", "--out", tmp_path / "before")
    before, rate = values(study), load_sample(study).response.rate
    close(study)
    assert "CODE-1" in text_of_files(settings.MEDIA_ROOT)
    erase_part(study=study, part=Kept.CODES, by=field.manager)
    assert "CODE-" not in stored(settings)
    assert (values(study), load_sample(study).response.rate) == (before, rate)
    assert field.second.exclusions.get().reason == "[code erased] could not hear"

    assert factories.send(field.first, field.events).set_aside == 0  # as after a lost acknowledgement
    factories.send(field.offline, factories.events_for(field.offline, respondent="CODE-4"))
    assert attempt(signed_in(field.interviewer)).json() == {"received": 1}
    factories.command("import_study", "one", tmp_path / "before")
    factories.command("rebuild", "one")
    with pytest.raises(InputError, match="has erased the sample list"):
        load_list(study=study, people=field.people, name="list.csv", by=None)
    with pytest.raises(CommandError, match="cannot be reopened"):
        factories.command("set_phase", "one", "fieldwork")
    assert "CODE-" not in stored(settings)
    assert study.interviews.filter(status="complete").count() == 3
    for page in ("", "sample/", "call-backs/", "data/", "retention/", f"interviews/{field.first.id}/"):
        assert field.client.get(f"/studies/one/{page}").status_code == 200


def test_the_list_can_go_before_the_codes(field, settings):
    close(field.study)
    erase_part(study=field.study, part=Kept.SAMPLE_LIST, by=field.manager)
    assert "CODE-3" not in stored(settings)
    assert field.study.interviews.filter(respondent="CODE-1").exists()


def test_a_restore_keeps_the_phase_and_erases_again(field, settings, tmp_path):
    factories.command("backup", tmp_path / "backup.zip")
    factories.send(field.offline, factories.events_for(field.offline, respondent="CODE-4"))
    close(field.study)
    for part in (Kept.CALL_BACKS, Kept.CODES):
        erase_part(study=field.study, part=part, by=field.manager)
    set_phase(study=field.study, phase=StudyPhase.ARCHIVED, by=field.manager)
    before = Study.objects.values("phase_changes", "erased", "response_totals").get()
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    assert Study.objects.values("phase_changes", "erased", "response_totals").get() == before
    assert "CODE-" not in stored(settings)
    assert not CallBack.objects.exists()


def tables_with_rows():
    ours = [
        model for model in apps.get_models(include_auto_created=True) if model._meta.app_label in PACKAGES
    ]
    return {model.__name__ for model in ours if model._base_manager.exists()}


@pytest.mark.servers
def test_a_deleted_study_leaves_only_accounts_and_a_record(field, settings, signed_in, tmp_path):
    factories.command("backup", tmp_path / "backup.zip")
    page = field.client.get("/studies/one/retention/delete/").text
    assert ("Make a full export" in page, "<bdi>ivy</bdi>" in page) == (True, True)
    field.client.post("/studies/one/retention/delete/", {"confirmation": "delete"})
    assert Study.objects.exists()
    field.client.post("/studies/one/retention/delete/", {"confirmation": "one"})
    assert (tables_with_rows(), text_of_files(settings.MEDIA_ROOT)) == ({"User", "DeletedStudy"}, "")

    device = signed_in(field.interviewer)
    assert field.offline.code in device.get("/api/me").json()["withdrawn"]
    assert attempt(device).json() == {"received": 1}
    factories.study("one")  # its name is free
    assert "stays deleted" in factories.command("restore", tmp_path / "backup.zip", "--replace")
    assert (tables_with_rows(), text_of_files(settings.MEDIA_ROOT)) == ({"User", "DeletedStudy"}, "")
    assert DeletedStudy.objects.get().by == "mia"


def test_a_deletion_that_is_interrupted_is_hidden_and_then_finished(field, settings):
    other = factories.study("two")
    kept = factories.conducted(other, field.interviewer)
    deletion._hide(field.study, field.manager)
    assert field.client.get("/studies/one/").status_code == 404
    tidy_up()
    assert (list(Study.with_stages.all()), list(Interview.objects.all())) == ([other], [kept])
    assert "CODE-" not in stored(settings)


def test_a_copy_has_the_protocol_and_nothing_else(field):
    close(field.study)
    factories.command("copy_study", "one", "scripted")
    field.client.post("/studies/one/phase/copy/", {"title": "Again", "slug": "again"})
    scripted, again = Study.objects.get(slug="scripted"), Study.objects.get(slug="again")
    for copy in (scripted, again):
        assert (copy.protocol, copy.interviews.count(), copy.sample.count()) == (field.study.protocol, 0, 0)
        assert copy.seed != field.study.seed
    assert (scripted.phase, scripted.members.count()) == ("fieldwork", 0)
    assert (again.phase, again.members.get().user) == ("set_up", field.manager)
    with pytest.raises(CommandError, match="already a study"):
        factories.command("copy_study", "one", "AGAIN")

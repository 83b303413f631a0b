"""What each phase gives out and takes in, and what becomes of a pilot."""

import json
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

import evenpoint
from analysis.cleaning import clean
from fieldwork.actions.phases import set_phase
from fieldwork.actions.studies import change_protocol, edit_protocol
from fieldwork.models import Study
from fieldwork.protocol.phases import StudyPhase
from fieldwork.queries.belonging import held_apart, is_frozen
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from qc.call_backs import not_listed
from qc.figures.review import Scope
from qc.loading import load_review
from qc.weekly import start_due_reports
from tests.support import factories
from tests.support.audit_log import logged

OTHER_DESIGN = {"design": {"ctto": ["21111 55555", "11112 22222"]}}


def move(study, phase, by=None):
    set_phase(study=study, phase=StudyPhase(phase), by=by)


def ask_for_stock(client, training=False, count=1):
    order = {"count": count, "training": training, "device": "tablet"}
    return client.post("/api/studies/one/stock", json.dumps(order), "application/json")


def counted(study):
    study = Study.objects.get(id=study.id)
    return set(clean(load_dataset(study)).cleaned().interviews["interview"])


def test_a_study_made_on_the_page_is_in_set_up_and_one_made_by_a_command_in_fieldwork(manager, signed_in):
    form = {"title": "New", "slug": "new", "time_zone": "UTC", "example": "standard"}
    signed_in(manager).post("/new-study/", form)
    factories.command("create_study", "scripted")
    assert Study.objects.get(slug="new").phase == "set_up"
    assert Study.objects.get(slug="scripted").phase == "fieldwork"


@pytest.mark.parametrize(
    ("phase", "real", "training", "told"),
    [
        ("set_up", 403, 200, "only training"),
        ("pilot", 200, 200, "pilot"),
        ("fieldwork", 200, 200, ""),
        ("paused", 403, 403, "paused"),
        ("closed", 403, 403, "closed"),
        ("archived", 403, 403, "closed"),
    ],
)
def test_stock_follows_the_phase_and_devices_are_told(
    study, interviewer, signed_in, phase, real, training, told
):
    factories.command("set_phase", "one", phase)
    client = signed_in(interviewer)
    answers = [ask_for_stock(client), ask_for_stock(client, training=True)]
    assert [answer.status_code for answer in answers] == [real, training]
    assert real == 200 or told in answers[0].json()["error"]
    (about,) = client.get("/api/me").json()["studies"]
    assert told in about["phase_notice"]
    assert about["may_interview"] == (training == 200)


@pytest.mark.parametrize(
    ("phase", "mark"), [("paused", "paused"), ("closed", "closed"), ("archived", "closed")]
)
def test_offline_work_is_taken_in_and_marked_if_begun_after_the_stop(
    study, interviewer, manager, signed_in, phase, mark
):
    before, after = factories.drawn(study, interviewer), factories.drawn(study, interviewer)
    now = timezone.now()
    study.phase_changes = []
    study.save()
    set_phase(study=study, phase=StudyPhase(phase), by=manager, at=now - timedelta(hours=5))
    factories.send(before, factories.events_for(before, started=now - timedelta(hours=6)))
    factories.send(after, factories.events_for(after, started=now - timedelta(hours=4), respondent="R2"))
    people = load_dataset(study).interviews
    assert list(people["status"]) == ["complete", "complete"]
    assert list(people["begun_after_stop"]) == ["", mark]
    assert "1 interview</a> began while" in signed_in(manager).get("/studies/one/").text


def test_a_clock_that_runs_ahead_marks_nothing_that_arrived_before_the_pause(study, interviewer):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview, started=timezone.now() + timedelta(days=1))
    factories.send(interview, events[:20])
    move(study, "paused")
    factories.send(interview, events)
    factories.command("rebuild", "one")
    assert study.interviews.get().begun_after_stop == ""


def test_a_pilot_locks_nothing_keeps_its_protocol_and_stays_out(study, interviewer, manager, tmp_path):
    move(study, "pilot")
    pilot = factories.conducted(study, interviewer)
    unused = factories.drawn(study, interviewer)
    assert not is_frozen(study)
    assert list(load_review(study).interviews.index) == [pilot.code]

    change_protocol(study=study, protocol=factories.protocol(**OTHER_DESIGN), by=manager)
    move(study, "fieldwork")
    unused.refresh_from_db()
    assert unused.status == "returned"
    real = factories.conducted(study, interviewer, respondent="R2")
    assert (real.slot, is_frozen(study)) == (0, True)
    assert counted(study) == {real.code}
    assert not held_apart(study).exists()
    assert list(not_listed(study)) == [real]
    assert list(load_review(study).interviews.index) == [real.code]
    assert list(load_review(study, Scope(pilot=True)).interviews.index) == [pilot.code]
    flow = clean(load_dataset(study)).flow.set_index("step")
    assert flow.loc["pilot", "people_affected"] == 1

    factories.send(unused, factories.events_for(unused, respondent="R3"))  # its device was offline
    assert counted(study) == {real.code}
    factories.command("export", "one", "--raw", "--protocol-version", "1", "--out", tmp_path / "pilot")
    exported = evenpoint.read_dataset(tmp_path / "pilot")
    assert list(exported.interviews["study_phase"]) == ["pilot", "pilot"]
    assert exported.protocol.design == pilot.drawn_from.protocol.design


def test_a_pilot_counts_if_chosen_unless_its_method_differs(study, interviewer, manager):
    move(study, "pilot")
    by_another_design = factories.conducted(study, interviewer)
    change_protocol(study=study, protocol=factories.protocol(**OTHER_DESIGN), by=manager)
    alike = factories.conducted(study, interviewer, respondent="R2")
    move(study, "fieldwork")
    assert counted(study) == set()
    edit_protocol(study=study, changes={"cleaning": {"include_pilot": True}}, by=manager)
    assert counted(study) == {alike.code}
    assert list(held_apart(study)) == [by_another_design]
    assert not is_frozen(study)


def test_a_pilot_that_a_restore_lost_is_still_a_pilot_in_its_devices_file(
    study, interviewer, manager, signed_in
):
    move(study, "pilot")
    (package,) = ask_for_stock(signed_in(interviewer)).json()["interviews"]
    events = factories.events_for(study.interviews.get(), started=timezone.now())
    study.interviews.all().delete()
    move(study, "fieldwork")
    as_older_pages_save_it = factories.saved_file(interviewer, package, events)
    signed_in(manager).post("/studies/one/load-events/", {"file": as_older_pages_save_it})
    assert study.interviews.values_list("study_phase", "status", "holds_slot").get() == (
        "pilot",
        "complete",
        False,
    )


def test_the_page_offers_the_next_steps_and_refuses_a_stale_one(study, manager, signed_in):
    client = signed_in(manager)

    def step(phase, **form):
        form = {"from": Study.objects.get().phase, "phase": phase} | form
        return client.post("/studies/one/phase/", form, follow=True).text

    step("paused")
    assert "has moved on" in step("closed", **{"from": "fieldwork"})
    assert "Resume" in client.get("/studies/one/phase/").text
    step("closed")
    assert "Tick the box" in step("archived")
    step("archived", sure="on")
    assert [change.phase for change in Study.objects.get().history] == [
        "fieldwork",
        "paused",
        "closed",
        "archived",
    ]
    assert (manager, "Changed the phase", "From closed to archived") in logged(study)


def test_an_archive_is_read_exported_and_withdrawn_from_but_not_changed(
    study, interviewer, manager, signed_in, tmp_path
):
    interview = factories.conducted(study, interviewer)
    factories.command("export", "one", "--raw", "--out", tmp_path / "before")
    move(study, "archived")
    client = signed_in(manager)
    decide = f"/studies/one/interviews/{interview.id}/decide/"
    entries = study.audit.count()
    for page in ("protocol/details/", "models/", "import/", "call-backs/add/", "sample/load/"):
        assert client.post(f"/studies/one/{page}").status_code == 403
    assert (
        "is archived. It can" in client.post(decide, {"action": "exclude", "reason": "x"}, follow=True).text
    )
    for command in (
        ["import_study", "one", tmp_path / "before"],
        ["rebuild", "one"],
        ["set_phase", "one", "fieldwork"],
    ):
        with pytest.raises(CommandError, match="archived"):
            factories.command(*command)
    with pytest.raises(InputError, match="archived"):
        edit_protocol(study=study, changes={"target": 5}, by=manager)
    start_due_reports(timezone.now() + timedelta(days=30))
    assert (study.audit.count(), study.versions.count(), study.jobs.count()) == (entries, 1, 0)

    factories.command("qc_report", "one", "--tables-only", "--out", tmp_path / "qc")
    client.post("/studies/one/data/", {"format": "csv"})
    assert factories.run_latest_job().status == "done"
    client.post(decide, {"action": "withdraw", "confirmation": "erase"})
    assert study.interviews.get().status == "withdrawn"
    factories.command("set_phase", "one", "closed")
    assert Study.objects.get().phase == "closed"


def test_only_an_administrator_takes_a_study_out_of_the_archive_on_its_page(study, manager, signed_in):
    factories.command("set_phase", "one", "archived")
    for user, then in ((manager, "archived"), (factories.administrator(), "closed")):
        signed_in(user).post("/studies/one/phase/", {"from": "archived", "phase": "closed"})
        study.refresh_from_db()
        assert study.phase == then


def test_a_closed_study_gets_no_forecast(study, manager, interviewer, signed_in):
    factories.conducted(study, interviewer, started=timezone.now() - timedelta(days=1))
    factories.conducted(study, interviewer, started=timezone.now() - timedelta(days=2), respondent="R2")
    assert "998 to go" in signed_in(manager).get("/studies/one/").text
    factories.command("set_phase", "one", "closed")
    assert "The study was closed 998 short of its target." in signed_in(manager).get("/studies/one/").text

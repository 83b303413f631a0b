"""Correcting an interview's code, language, mode and training mark."""

import pytest

from fieldwork.actions.derive import rebuild_responses
from fieldwork.actions.studies import change_protocol
from fieldwork.actions.withdrawal import withdraw
from fieldwork.protocol.details import fingerprint
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from tests.support import factories
from tests.support.audit_log import logged

AS_IT_WAS = {"respondent": "R1", "language": "en", "interview_mode": "in_person", "training": "0"}


def corrected_on_the_device(interview, **details):
    events = factories.events_for(interview)
    added = [events[1]._replace(kind="correct", control=name, value=value) for name, value in details.items()]
    whole = [event._replace(seq=seq) for seq, event in enumerate([*events[:4], *added, *events[4:]], 1)]
    receipt = factories.send(interview, whole)
    interview.refresh_from_db()
    return receipt


def test_a_correction_is_an_event_and_survives_a_rebuild(study, interviewer):
    interview = factories.drawn(study, interviewer)
    corrected_on_the_device(interview, respondent="R7", language="ar", interview_mode="video")
    rebuild_responses(slug="one", code=interview.code)
    row = load_dataset(study).interviews.iloc[0]
    assert row[["respondent", "language", "interview_mode"]].tolist() == ["R7", "ar", "video"]
    assert [event.value for event in stored_events(interview.id) if event.control == "respondent"] == [
        "R1",
        "R7",
    ]
    assert logged(study)[0].detail.endswith("respondent's code, language, mode")


@pytest.mark.parametrize("detail", [{"language": "fr"}, {"training": "yes"}, {"age": "30"}])
def test_an_impossible_correction_is_set_aside(study, interviewer, detail):
    assert corrected_on_the_device(factories.drawn(study, interviewer), **detail).stored == 4


@pytest.mark.servers
def test_a_changed_training_mark_keeps_the_blocks_balanced(study, interviewer, manager, signed_in):
    real, training = factories.drawn(study, interviewer), factories.drawn(study, interviewer, training=True)
    corrected_on_the_device(training, training="0")
    corrected_on_the_device(real, training="1")
    assert (real.training, training.training, real.slot, training.slot) == (True, False, 0, 0)
    again = factories.drawn(study, interviewer)
    assert (again.plan, factories.drawn(study, interviewer, training=True).slot) == (real.plan, 1)
    assert b"2 interviews</a>" in signed_in(manager).get("/studies/one/").content


def test_training_under_other_tasks_cannot_become_real(study, interviewer, manager, signed_in):
    interview = factories.drawn(study, interviewer, training=True)
    change_protocol(study=study, protocol=factories.protocol(interview={"tto": "lead_time"}), by=None)
    corrected_on_the_device(interview, training="0")
    assert (interview.status, interview.training) == ("complete", True)
    page = signed_in(manager).post(f"/studies/one/interviews/{interview.id}/correct/", AS_IT_WAS, follow=True)
    assert b"tasks have changed since it was drawn" in page.content
    assert study.interviews.get().training


def test_a_manager_corrects_an_interview_only_once_it_is_over(study, interviewer, manager, signed_in):
    over, running = factories.conducted(study, interviewer), factories.drawn(study, interviewer)
    factories.send(running, factories.events_for(running)[:9])
    before = stored_events(over.id), over.seconds, over.activity, over.received_at
    for interview in (running, over):
        address = f"/studies/one/interviews/{interview.id}/correct/"
        page = signed_in(manager).post(address, AS_IT_WAS | {"respondent": "Secret-7"}, follow=True)
        interview.refresh_from_db()
    assert (running.respondent, over.respondent) == ("R1", "Secret-7")
    assert (stored_events(over.id)[:-1], over.seconds, over.activity, over.received_at) == before
    assert b"<bdi>R1</bdi></td><td><bdi>Secret-7</bdi></td><td>Afterwards, by a manager" in page.content

    withdraw(interview=over, by=manager)
    assert signed_in(manager).post(address, AS_IT_WAS).status_code == 404
    assert "Secret" not in str(list(study.audit.values()))


def test_a_device_learns_which_codes_are_taken_but_not_the_codes(study, interviewer, signed_in):
    colleague = factories.member(study, "col", "interviewer")
    factories.conducted(study, colleague, respondent="Oslo-12")
    factories.conducted(study, colleague, training=True, respondent="Practice")
    reply = signed_in(interviewer).get("/api/me")
    assert reply.json()["used_codes"] == {"one": [fingerprint(" oslo-12")]}
    assert b"slo" not in reply.content


def test_a_study_that_already_asks_for_the_mode_keeps_its_answers(db):
    question = {"name": "interview_mode", "kind": "text", "required": True}
    wording = {"en": {"questions": {"interview_mode": {"label": "How?"}}}}
    study = factories.study(questions=[question], languages=wording)
    factories.conducted(study, factories.member(study, "ivy", "interviewer"))
    assert load_dataset(study).interviews["interview_mode"].tolist() == ["Simulated answer"]


def test_modes_are_compared_once_a_second_is_in_use(study, interviewer, manager, signed_in):
    factories.conducted(study, interviewer)
    assert b"Modes" not in signed_in(manager).get("/studies/one/indicators/").content
    corrected_on_the_device(factories.drawn(study, interviewer), interview_mode="video")
    page = signed_in(manager).get("/studies/one/indicators/").content
    assert all(text in page for text in (b"7. Modes", b"In person", b"By video"))

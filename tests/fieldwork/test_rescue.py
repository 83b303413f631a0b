"""A device's file, after a restore has lost what its interview was drawn under."""

import pytest
from django.db import transaction

from analysis.cleaning import clean
from fieldwork.actions.studies import change_protocol
from fieldwork.models import Study
from fieldwork.queries.belonging import held_apart
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from tests.support import factories
from tests.support.audit_log import logged

NEW_QUESTION = {
    "questions": [{"name": "job", "kind": "text", "required": True}],
    "languages": {"en": {"questions": {"job": {"label": "Job?"}}}},
}


@pytest.fixture
def lost(study, signed_in):
    """An edit, a draw and an interview, of which only the device knows afterwards."""

    def conduct(edit, name="ivy"):
        with transaction.atomic():
            change_protocol(study=Study.objects.get(), protocol=factories.protocol(**edit), by=None)
            member = study.members.filter(user__username=name).first()
            user = member.user if member else factories.member(study, name, "interviewer")
            reply = signed_in(user).post(
                "/api/studies/one/stock", {"count": 1, "device": "d"}, "application/json"
            )
            events = factories.events_for(study.interviews.get())
            transaction.set_rollback(True)
        return user, reply.json()["interviews"][0], events

    return conduct


@pytest.fixture
def load(manager, interviewer, signed_in):
    def post(user, package, events, **more):
        file = factories.saved_file(user, package, events)
        return signed_in(manager).post("/studies/one/load-events/", {"file": file, **more}, follow=True).text

    return post


@pytest.mark.servers
def test_the_file_brings_its_protocol_version_and_changes_no_other(lost, load, study, manager):
    user, package, events = lost(NEW_QUESTION)
    assert "qc" not in package["protocol"]
    change_protocol(study=study, protocol=factories.protocol(lowest_age=1), by=manager)  # takes its number
    for _ in range(2):
        load(user, package, events)
    assert stored_events(study.interviews.get().id) == events
    study = Study.objects.get()
    people = clean(load_dataset(study)).cleaned().interviews
    assert people[["job", "protocol_version"]].to_numpy().tolist() == [["Simulated answer", 3]]
    assert (study.current_version.number, study.protocol.questions) == (2, ())
    assert [line.by for line in logged(study, "Recovered a protocol version")] == [manager]
    change_protocol(study=study, protocol=factories.protocol(), by=manager)
    assert Study.objects.get().current_version.number == 4


def test_a_version_that_the_study_has_is_not_recovered_again(lost, load, study):
    edit = {"languages": {"en": {}, "ar": {}, "de": {"name": "Deutsch", "pack": "en"}}}
    change_protocol(study=study, protocol=factories.protocol(**edit), by=None)
    load(*lost(edit))
    assert (study.versions.count(), study.interviews.get().protocol_version) == (2, 2)


def test_a_lost_change_of_method_is_held_apart(lost, load, study):
    user, package, events = lost({"interview": {"tto": "lead_time"}})
    assert "1 interview(s) by another method are held apart" in load(user, package, events)
    assert stored_events(held_apart(study).get().id) == events


def test_older_stock_waits_until_the_lost_edit_is_made_again(lost, load, study, manager):
    user, package, events = lost(NEW_QUESTION)
    del package["protocol"]
    assert "make the lost edits again" in load(user, package, events)
    assert not study.interviews.exists()
    for edit in ({"target": 5}, NEW_QUESTION, {}):
        change_protocol(study=study, protocol=factories.protocol(**edit), by=manager)
    load(user, package, events)
    assert stored_events(study.interviews.get(protocol_version=3).id) == events


def test_the_manager_names_an_interviewer_whose_account_was_lost(lost, load, study):
    user, package, events = lost({}, name="new")
    assert "add them under People again" in load(user, package, events)
    again = factories.member(study, "new", "interviewer")
    load(user, package, events, owner=again.memberships.get().id)
    assert study.interviews.get(status="complete").conducted_by == again


@pytest.mark.parametrize("damage", [{"design": {"ctto": "/etc/x.csv"}}, {"questions": 3}, {"languages": []}])
def test_a_damaged_protocol_is_refused(lost, load, study, damage):
    user, package, events = lost({})
    package["protocol"] |= damage
    package["script"] |= damage
    assert "its protocol is damaged" in load(user, package, events)
    assert (study.interviews.count(), study.versions.count()) == (0, 1)

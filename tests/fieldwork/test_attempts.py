"""A doubtful attempt is kept, held apart, and settled by a manager."""

import json
from datetime import UTC, datetime

import pytest
from django.utils import timezone

from fieldwork.actions.sample import load_list, remove_from_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Attempt
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.sample import Person
from tests.support import factories
from tests.support.audit_log import logged

PAGE = "/studies/one/sample/attempts/"
FAR_OFF = "2199-01-01T10:00:00Z"


@pytest.fixture
def send(study, interviewer, signed_in):
    factories.member(study, "ian", "interviewer")
    people = [Person("OWN", {}, "ivy"), Person("HIS", {}, "ian"), Person("FREE", {})]
    load_list(study=study, people=people, name="list.csv", by=None)

    def sending(code, name="a", **more):
        attempt = {"id": name, "code": code, "outcome": "refused", "at": "2026-03-02T10:00:00Z"} | more
        body = json.dumps({"attempts": [attempt]})
        answer = signed_in(interviewer).post("/api/studies/one/attempts", body, "application/json")
        assert answer.json() == {"received": 1}
        return Attempt.objects.get(entry__code=code, name=name)

    return sending


def outcomes(study):
    return {person.code: person.outcome for person in load_sample(study).people}


def settle(client, attempt, action, reason="Asked her"):
    return client.post(
        f"{PAGE}settle/", {"attempt": attempt.id, "action": action, "reason": reason}, follow=True
    )


@pytest.mark.parametrize(
    ("code", "more", "doubts"),
    [
        ("OWN", {}, []),
        ("FREE", {}, []),
        ("HIS", {}, ["colleagues"]),
        ("NEW", {}, ["unlisted"]),
        ("OWN", {"at": FAR_OFF}, ["clock"]),
        ("OWN", {"at": "1970-01-01T00:10:00Z"}, ["clock"]),
        ("OWN", {"outcome": "appointment", "appointment": FAR_OFF}, ["appointment"]),
    ],
)
def test_only_an_attempt_with_no_doubt_counts(study, send, code, more, doubts):
    assert send(code, **more).doubts == doubts
    assert set(outcomes(study)) == {"OWN", "HIS", "FREE"}
    assert load_sample(study).response.approached == (not doubts)


@pytest.mark.servers
def test_a_manager_counts_removes_and_counts_again(study, send, manager, interviewer, signed_in):
    client = signed_in(manager)
    attempt = send("NEW")
    assert "1 doubtful attempt" in client.get("/studies/one/").text
    assert "The code was not on the list" in client.get(PAGE).text
    assert signed_in(interviewer).get("/api/me").json()["recruiting"]["one"]["held_attempts"] == 1
    assert "Give a reason" in settle(client, attempt, "count", reason=" ").text

    settle(client, attempt, "count")
    assert outcomes(study)["NEW"] == "refused"
    assert "not counted already" in settle(client, attempt, "count").text
    settle(client, attempt, "remove")
    assert (send("NEW").status, outcomes(study)["NEW"]) == ("removed", "")  # a device may send it again
    assert remove_from_list(study=study, people=load_sample(study).people[-1:], by=manager) == 1
    assert "NEW" not in outcomes(study)
    settle(client, attempt, "count")
    assert outcomes(study)["NEW"] == "refused"
    assert [line.detail for line in logged(study, "Removed attempts")] == ["1: Asked her"]


def test_one_from_the_future_does_not_outlast_a_later_one(study, send, manager, signed_in):
    settle(signed_in(manager), send("OWN", at=FAR_OFF), "count")
    send("OWN", "b", outcome="no_contact", at=timezone.now().isoformat())
    assert outcomes(study)["OWN"] == "no_contact"


def test_an_unlisted_code_can_be_loaded_later_and_goes_with_a_withdrawal(study, send, manager, interviewer):
    send("NEW")
    send("SECRET")
    assert "1 new code" in load_list(study=study, people=[Person("new", {}, "ivy")], name="more.csv", by=None)
    assert outcomes(study)["NEW"] == ""
    withdraw(interview=factories.conducted(study, interviewer, respondent="SECRET"), by=manager)
    assert "secret" not in factories.all_stored_text().lower()


def test_an_upgrade_holds_apart_what_was_stored_with_a_wrong_clock(study, send):
    send("OWN")
    send("FREE")
    Attempt.objects.filter(entry__code="OWN").update(at=datetime(2199, 1, 1, tzinfo=UTC))
    factories.migrate_data("fieldwork.migrations.0027_doubtful_attempts.hold_apart_wrong_clocks")
    assert outcomes(study) == {"OWN": "", "HIS": "", "FREE": "refused"}
    assert Attempt.objects.get(status="held").by_a_wrong_clock.year == 2199

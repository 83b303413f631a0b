"""Interviews that are drawn ahead of time: whose they are, giving them back, and what they freeze."""

import json
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldwork.actions.stock import MOST_STOCK, return_stock, take_stock
from fieldwork.actions.studies import change_protocol, create_study
from fieldwork.protocol.events import as_sent
from fieldwork.protocol.files import example
from groundwork.errors import InputError
from qc.actions import decide_on_interviewer
from tests.support import factories


@pytest.fixture
def held(study, interviewer):
    """The interviewer's unused, unfinished and complete interviews, a colleague's stock, and theirs elsewhere."""
    unused, unfinished = factories.drawn(study, interviewer), factories.drawn(study, interviewer)
    factories.send(unfinished, factories.events_for(unfinished)[:9])
    complete = factories.conducted(study, interviewer)
    colleagues = factories.drawn(study, factories.member(study, "col", "interviewer"))
    return [unused, unfinished, complete, colleagues, factories.drawn(factories.study("two"), interviewer)]


def assert_only_the_first_went_back(interviews):
    for interview in interviews:
        interview.refresh_from_db()
    assert [one.status for one in interviews] == ["returned", "in_progress", "complete", "drawn", "drawn"]
    assert [one.holds_slot for one in interviews] == [False, True, True, True, True]


def test_a_manager_releases_only_that_persons_unused_stock(held, interviewer, manager, signed_in):
    signed_in(manager).post(f"/studies/one/people/{interviewer.memberships.get().id}/", {"action": "release"})
    assert_only_the_first_went_back(held)


@pytest.mark.parametrize("change", [{"action": "remove"}, {"role": "researcher"}])
def test_stock_goes_back_when_its_holder_leaves(held, interviewer, manager, signed_in, change):
    signed_in(manager).post(f"/studies/one/people/{interviewer.memberships.get().id}/", change)
    assert_only_the_first_went_back(held)


def test_stock_goes_back_when_a_decision_stops_its_holder(held, study, manager):
    decide_on_interviewer(study=study, interviewer="ivy", kind="remove", batch="", reason="Why", by=manager)
    assert_only_the_first_went_back(held)


def test_an_upgrade_releases_the_stock_of_those_who_have_left(held, interviewer):
    interviewer.memberships.update(active=False)
    factories.migrate_data("fieldwork.migrations.0007_release_stranded_stock.release_stranded_stock")
    assert_only_the_first_went_back(held)


def test_a_device_returns_only_its_own_unused_stock(held, interviewer, signed_in):
    codes = {"interviews": [interview.code for interview in held]}
    signed_in(interviewer).post("/api/studies/one/returns", codes, "application/json")
    assert_only_the_first_went_back(held)


def test_only_an_unfinished_interview_can_be_continued_elsewhere(held, interviewer, signed_in):
    client = signed_in(interviewer)
    statuses = [client.get(f"/api/studies/one/interviews/{one.code}").status_code for one in held]
    assert statuses == [404, 200, 404, 404, 404]
    colleague = signed_in(held[3].conducted_by)
    assert colleague.get(f"/api/studies/one/interviews/{held[1].code}").status_code == 404


def test_pages_that_know_no_undo_are_not_given_a_log_that_has_one(study, interviewer, signed_in):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview)[:2]
    factories.send(interview, [*events, events[0]._replace(seq=3, kind="undo")])
    address, client = f"/api/studies/one/interviews/{interview.code}", signed_in(interviewer)
    assert "out of date" in client.get(address).json()["error"]
    assert len(client.get(f"{address}?follows_undo").json()["events"]) == 3


def test_events_reach_an_interview_only_under_its_own_study(held, interviewer, signed_in):
    elsewhere = held[-1]
    body = factories.batch(factories.events_for(elsewhere)[:3])
    for slug, status in (("one", 404), ("two", 200)):
        address = f"/api/studies/{slug}/interviews/{elsewhere.code}/events"
        assert signed_in(interviewer).post(address, body, "application/json").status_code == status


def test_real_studies_with_one_protocol_draw_different_plans(interviewer):
    first, second = (create_study(slug=slug, protocol=example("standard"), by=None) for slug in "ab")
    assert factories.drawn(first, interviewer).plan != factories.drawn(second, interviewer).plan


@pytest.mark.servers
def test_stock_is_limited_and_is_never_handed_to_a_second_device(study, interviewer):
    def take(count, device):
        return take_stock(study=study, wanted=count, training=False, device=device, known=[], by=interviewer)

    first, second = take(MOST_STOCK - 1, "first"), take(1, "second")
    assert second[0] not in first
    with pytest.raises(InputError, match="You can hold up to 60"):
        take(1, "third")
    colleague = factories.member(study, "col", "interviewer")
    (theirs,) = take_stock(study=study, wanted=1, training=False, device="first", known=[], by=colleague)
    assert theirs.conducted_by == colleague


@pytest.mark.parametrize(
    "change",
    [
        {"instrument": {"name": "Another"}},
        {"interview": {"version": "2.0"}},
        {"arms": [{"name": "a"}]},
        {"design": {"ctto": ["21111 55555"]}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_stock_freezes_the_design_until_it_is_returned(study, interviewer, manager, change):
    factories.drawn(study, interviewer)
    with pytest.raises(InputError, match=f"cannot change: {next(iter(change))}"):
        change_protocol(study=study, protocol=factories.protocol(**change), by=manager)
    return_stock(study=study, interviews=study.interviews.all(), by=manager)
    assert next(iter(change)) in change_protocol(
        study=study, protocol=factories.protocol(**change), by=manager
    )


def test_imported_training_freezes_the_design_too(study, manager):
    study.interviews.create(code="imported", status="complete", training=True)
    with pytest.raises(InputError, match="cannot change: arms"):
        change_protocol(study=study, protocol=factories.protocol(arms=[{"name": "a"}]), by=manager)


@pytest.mark.parametrize(
    ("saver", "slug", "message"),
    [
        ("col", "one", "belongs to another interviewer"),
        ("nobody", "one", "no interviews by a member"),
        ("ivy", "two", "no interviews by a member"),
    ],
)
def test_a_saved_file_cannot_write_to_anothers_interview_or_study(
    study, interviewer, manager, signed_in, saver, slug, message
):
    accounts = {
        "col": factories.member(study, "col", "interviewer").key,
        "nobody": uuid.uuid4(),
        "ivy": interviewer.key,
    }
    interview = factories.drawn(study, interviewer)
    saved = {"id": interview.code, "study": slug, "slot": 0, "training": False, "protocol_version": 1}
    saved |= {"writer": "w", "events": [as_sent(event) for event in factories.events_for(interview)]}
    content = json.dumps({"format": 1, "account": str(accounts[saver]), "interviews": [saved]})
    file = SimpleUploadedFile("a.json", content.encode())
    assert message in signed_in(manager).post("/studies/one/load-events/", {"file": file}).text
    assert not interview.events.exists()

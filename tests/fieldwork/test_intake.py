import json
import uuid
from collections import Counter

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldwork.actions.stock import return_stock
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import MOST_EVENTS_PER_INTERVIEW, as_sent
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from tests.support import factories
from tests.support.fuzzing import with_one_change
from tests.support.variants import VARIANTS

pytestmark = pytest.mark.servers


@pytest.fixture
def interview(study, interviewer):
    return factories.drawn(study, interviewer)


@pytest.fixture
def events(interview):
    return factories.events_for(interview)


@pytest.fixture
def post(signed_in, interview, interviewer):
    own = signed_in(interviewer)

    def send(body, client=own, writer="tablet"):
        body = body if isinstance(body, str | bytes) else factories.batch(body, writer)
        return client.post(f"/api/studies/one/interviews/{interview.code}/events", body, "application/json")

    return send


def test_resends_and_overlaps_store_each_event_once(post, interview, events):
    for part in (events[:40], events[:40], events[20:90], events[5:6], events[90:], events[-3:]):
        assert post(part).json() == {"next": part[-1].seq + 1, "set_aside": 0}
    assert stored_events(interview.id) == events
    assert (interview.ctto.count(), interview.dce.count()) == (15, 7)


def test_a_gap_is_answered_with_the_number_expected(post, interview, events):
    post(events[:10])
    response = post(events[12:20])
    assert (response.status_code, response.json()["next"]) == (409, 11)
    assert stored_events(interview.id) == events[:10]


@pytest.mark.parametrize(
    "body",
    [
        b"\xff\xfe",
        "[]",
        '{"events": []}',
        '{"events": [{"seq": "4", "kind": "click", "elapsed_ms": 1}]}',
        '{"events": [{"seq": 4, "kind": "click", "elapsed_ms": 1}, {"seq": 3, "kind": "click", "elapsed_ms": 1}]}',
        json.dumps({"events": [{"seq": n, "kind": "click", "elapsed_ms": 1} for n in range(1, 502)]}),
    ],
    ids=range(6),
)
def test_a_malformed_batch_is_refused_whole(post, interview, events, body):
    post(events[:2])
    assert post(body).status_code == 400
    assert stored_events(interview.id) == events[:2]


def test_only_the_interviews_own_interviewer_may_send(post, study, manager, events, signed_in, client):
    assert post(events, signed_in(factories.member(study, "other", "interviewer"))).status_code == 404
    assert post(events, signed_in(manager)).status_code == 404
    assert post(events, client).status_code == 401
    assert not LoggedEvent.objects.exists()


def test_someone_removed_from_the_study_can_still_hand_in_their_work(post, study, interview, events):
    study.members.update(active=False)
    post(events)
    assert stored_events(interview.id) == events


def test_a_conflicting_device_is_set_aside_and_never_blocked(post, interview, events):
    post(events[:30])
    rival = [*events[:20], events[20]._replace(x=1), *events[21:]]
    for part in (rival[15:30], rival[15:30], rival[30:50], rival[50:60]):
        assert post(part, writer="laptop").json()["next"] == part[-1].seq + 1
    assert stored_events(interview.id) == events[:30]
    assert list(SetAsideEvent.objects.order_by("seq").values_list("seq", flat=True)) == list(range(21, 61))
    post(events[30:])
    assert stored_events(interview.id) == events


def test_a_forged_value_is_set_aside_with_what_follows_and_shown(post, interview, events, manager, signed_in):
    place = next(place for place, event in enumerate(events) if event.control == "same")
    forged = [*events[:place], events[place]._replace(offer="0.33"), *events[place + 1 :]]
    assert post(forged[: place + 5]).json() == {"next": place + 6, "set_aside": 5}
    assert post(forged[place + 5 :]).json()["next"] == len(events) + 1
    assert stored_events(interview.id) == events[:place]
    assert not interview.ctto.exists()
    assert "set aside" in signed_in(manager).get("/studies/one/").text
    assert (
        "names the offer &#x27;0.33&#x27;"
        in signed_in(manager).get(f"/studies/one/interviews/{interview.id}/").text
    )


def test_limits_refuse(post, events):
    assert post([events[0]._replace(seq=MOST_EVENTS_PER_INTERVIEW + 1)]).status_code == 413
    assert post(" " * 4_000_001).status_code == 413


@settings(max_examples=150)
@given(data=st.data())
def test_no_batch_causes_a_server_error_or_changes_what_is_stored(post, interview, events, data):
    with transaction.atomic():
        post(events[:40])
        start = data.draw(st.integers(36, 42))
        batch = data.draw(
            with_one_change({"writer": "w", "events": [as_sent(e) for e in events[start : start + 8]]})
        )
        assert post(json.dumps(batch)).status_code in (200, 400, 409, 413)
        assert stored_events(interview.id)[:40] == events[:40]
        transaction.set_rollback(True)


@pytest.mark.parametrize("variant", VARIANTS)
def test_batch_by_batch_gives_what_a_rebuild_gives(db, variant):
    study = factories.study(interview=VARIANTS[variant])
    interview = factories.drawn(study, factories.member(study, "ivy", "interviewer"))
    events = factories.events_for(interview, seed=9)
    for start in range(0, len(events), 7):
        assert factories.send(interview, events[start : start + 7]).set_aside == 0
    before = load_dataset(study)
    study.interviews.update(seconds=0, status="in_progress")
    interview.ctto.update(value=0)
    interview.dce.all().delete()
    factories.command("rebuild", "one")
    after = load_dataset(study)
    assert before.interviews["status"].tolist() == ["complete"]
    assert all(
        getattr(before, name).equals(getattr(after, name))
        for name in ("interviews", "ctto", "dce", "ranking")
    )


def test_returned_stock_refusals_and_training_leave_the_blocks_balanced(study, interviewer):
    stock = [factories.drawn(study, interviewer) for _ in range(14)]
    return_stock(
        study=study, interviews=Interview.objects.filter(id__in=[i.id for i in stock[2:7]]), by=interviewer
    )
    start = factories.events_for(stock[8])[0]
    factories.send(stock[8], [start, start._replace(seq=2, kind="choose", control="no")])
    factories.drawn(study, interviewer, training=True)
    for _ in range(12):
        factories.drawn(study, interviewer)
    plans = study.interviews.filter(status="drawn", training=False).values_list("plan", flat=True)
    assert Counter(plan["ctto_block"] for plan in plans) == dict.fromkeys(range(1, 11), 2)


def test_stock_that_was_released_but_had_been_started_is_still_accepted(study, interview, events, manager):
    return_stock(study=study, interviews=study.interviews.all(), by=manager)
    factories.send(interview, events)
    assert load_dataset(study).interviews["status"].tolist() == ["complete"]


def test_a_dropped_reply_does_not_draw_stock_twice(study, interviewer, signed_in):
    client, order = signed_in(interviewer), {"count": 3, "device": "tablet"}
    replies = [client.post("/api/studies/one/stock", order, "application/json").json() for _ in range(2)]
    assert {one["id"] for one in replies[0]["interviews"]} == {one["id"] for one in replies[1]["interviews"]}
    assert study.interviews.count() == 3


def test_a_saved_file_rescues_an_interview_that_a_restore_forgot(
    study, interviewer, manager, interview, events, signed_in
):
    saved = {"id": interview.code, "study": "one", "slot": 0, "training": False, "protocol_version": 1}
    saved["events"] = [as_sent(event) for event in events]
    saved |= {"writer": "w", "protocol_version": 2}
    broken = saved | {"id": str(uuid.uuid4()), "events": [{"seq": "one"}]}
    content = json.dumps({"format": 1, "account": str(interviewer.key), "interviews": [broken, saved]})
    interview.delete()
    for _ in range(2):
        signed_in(manager).post(
            "/studies/one/load-events/", {"file": SimpleUploadedFile("a.json", content.encode())}
        )
    assert stored_events(study.interviews.get(status="complete").id) == events


@pytest.mark.servers
def test_each_event_keeps_the_time_at_which_it_first_arrived(study, interviewer):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview)
    factories.send(interview, events[:10])
    between = timezone.now()
    factories.send(interview, events)
    interview.refresh_from_db()
    arrivals = list(interview.events.order_by("seq").values_list("received_at", flat=True))
    assert max(arrivals[:10]) <= between <= min(arrivals[10:]) == interview.received_at
    assert interview.activity == activity_of(events)


def _up_to_the_thanks(interview):
    events = factories.events_for(interview)
    thanks = next(place for place, event in enumerate(events) if event.task == "thanks")
    return events[: thanks + 1], events[thanks + 1 :]


def test_an_interview_is_complete_at_its_last_question_and_still_takes_what_follows(study, interviewer):
    interview = factories.drawn(study, interviewer)
    answered, (finish,) = _up_to_the_thanks(interview)
    factories.send(interview, answered[:-2])
    assert study.interviews.get().status == "in_progress"
    factories.send(interview, answered)
    complete = study.interviews.get()
    assert (complete.status, bool(complete.activity["spells"])) == ("complete", True)

    on_comment = finish._replace(task="comment")
    afterthought = [
        finish._replace(kind="back"),
        on_comment._replace(kind="answer", control="comment", value="Also"),
    ]
    later = [
        event._replace(seq=seq) for seq, event in enumerate([*afterthought, on_comment, finish], finish.seq)
    ]
    assert factories.send(interview, later).set_aside == 0
    final = study.interviews.get()
    assert (final.status, final.answers["comment"], final.received_at) == (
        "complete",
        "Also",
        complete.received_at,
    )


def test_an_upgrade_completes_those_that_only_lacked_finish(study, interviewer):
    for cut in (None, -2):
        interview = factories.drawn(study, interviewer)
        factories.send(interview, _up_to_the_thanks(interview)[0][:cut])
    study.interviews.update(status="in_progress", activity=None)
    factories.migrate_data(
        "fieldwork.migrations.0005_complete_at_the_last_question.complete_those_that_reached_the_thanks"
    )
    found = [(one.status, bool(one.activity)) for one in study.interviews.order_by("id")]
    assert found == [("complete", True), ("in_progress", False)]

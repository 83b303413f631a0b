"""An online respondent's requests, from the start to the outcome."""

import json
import random
from collections import Counter
from urllib.parse import parse_qs, urlsplit

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldwork.actions.online import refusals, starting
from fieldwork.actions.online.launch import set_cap, set_paused
from fieldwork.actions.phases import set_phase
from fieldwork.actions.studies import edit_protocol
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, Visit
from fieldwork.protocol.instrument import dominates
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.self_completion import MOST_EVENTS
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from fieldwork.web import traffic
from qc.actions import decide_on_interview
from tests.support import factories
from tests.support.online import PANEL, Visitor, online_study, time_passes
from tests.support.variants import OWN_QUESTIONS, SELF_COMPLETED

pytestmark = pytest.mark.django_db

OLD = {"name": "65 or over", "age_min": 65, "target": 2}
BOTH_RULES = {"rules": ["speeder", "failed_dominance"]}


def arrives(study, name="P1", **how):
    return Visitor(study.protocol, f"psid={name}", slug=study.slug).start(**how)


def admitted(study, name="P1", **how):
    return arrives(study, name, **how).answer()


def with_wrong_checks(visitor, wrong):
    """The rest of their clicks, with so many checks answered wrongly and the others rightly."""
    checks = [step for step in visitor.plan["steps"] if step.get("role") == "dominance"]
    sides = {}
    for number, step in enumerate(checks):
        sides[step["task"]] = (
            "left" if dominates(step["left"], step["right"]) == (number >= wrong) else "right"
        )
    return [
        event._replace(control=sides[event.task]) if event.kind == "choose" and event.task in sides else event
        for event in visitor.clicks()
    ]


@pytest.mark.servers
def test_a_respondent_ends_up_in_the_same_dataset_as_anyone():
    study = online_study()
    visitor = arrives(study).finish()
    assert visitor.ending["link"] == "https://panel.example/end?SECRET=complete&psid=P1"
    data = load_dataset(study)
    (person,) = data.interviews.to_dict("records")
    wanted = {"status": "complete", "respondent": "P1", "interviewer": "", "age": 40, "language": "en"}
    wanted |= {"interview_mode": "online", "online_outcome": "complete", "device_kind": "phone"}
    assert {name: person[name] for name in wanted} == wanted
    assert Counter(data.dce["role"]) == {"main": 2, "dominance": 3, "practice": 1}
    assert stored_events(visitor.interview.id) == visitor.person.events[:-1]  # but for seeing the thanks


def test_a_screens_events_take_few_queries(django_assert_max_num_queries):
    visitor = admitted(online_study()).answer(9)
    events = visitor.clicks(1)
    with django_assert_max_num_queries(9):  # two of them open and end the transaction
        visitor.send(events)
    assert visitor.interview.dce.count() == 2


def test_opening_the_link_draws_nothing_and_no_return_link_leaves_before_the_end():
    study = online_study()
    page = Client().get("/take/one/?psid=P1")
    assert page.status_code == 200
    assert (Interview.objects.count(), study.openings.count(), len(page.cookies)) == (0, 0, 0)
    visitor = arrives(study)
    seen = [page.content.decode(), json.dumps(visitor.reply), json.dumps(visitor.answer().reply)]
    seen.append(json.dumps(visitor.send(visitor.clicks()[:-2])))
    seen.append(Client().get("/take/one/interview", HTTP_AUTHORIZATION=f"Bearer {visitor.token}").text)
    assert "dce_1" in seen[-1]
    assert not any("SECRET" in text or "speeder" in text or "script_say" in text for text in seen)


@pytest.mark.parametrize(
    ("how", "status", "outcome"),
    [({"refuses": True}, "refused", "screened_out"), ({"age": 17}, "screened_out", "screened_out")],
)
def test_a_refusal_and_a_child_are_screened_out(how, status, outcome):
    visitor = arrives(online_study(), **how).finish()
    assert (visitor.interview.status, visitor.outcome) == (status, outcome)
    assert f"SECRET={outcome}" in visitor.ending["link"]


def test_someone_who_is_turned_away_keeps_only_their_screening_answers():
    screen_out = [{"question": "smokes", "answers": ["yes", "no"]}]
    study = online_study(**OWN_QUESTIONS, online=PANEL | {"screen_out": screen_out})
    visitor = arrives(study)
    visitor.clicks()
    visitor.person.emit("decide", control="admitted")  # a page that does not wait
    visitor.clicks()
    visitor.send(visitor.person.events[4:])
    interview = visitor.interview
    assert (visitor.outcome, interview.own_state, interview.dce.count()) == ("screened_out", "", 0)
    assert set(interview.events.values_list("task", flat=True)) == {
        "welcome",
        "background",
        "question_smokes",
        "gate",
    }


@pytest.mark.parametrize(
    ("rules", "pace", "wrong", "outcome"),
    [
        (["speeder", "failed_dominance"], 2, 1, "complete"),
        (["speeder", "failed_dominance"], 2, 2, "failed"),
        (["speeder", "failed_dominance"], 0.1, 0, "failed"),
        (["speeder"], 2, 3, "complete"),
        (["failed_dominance"], 0.1, 0, "complete"),
    ],
)
def test_only_a_rule_of_the_study_fails_someone_who_then_keeps_their_answers(rules, pace, wrong, outcome):
    visitor = admitted(online_study(cleaning={"rules": rules}), pace=pace)
    time_passes(minutes=20)
    visitor.send(with_wrong_checks(visitor, wrong))
    assert (visitor.outcome, visitor.interview.status, visitor.interview.dce.count()) == (
        outcome,
        "complete",
        6,
    )


def test_a_log_that_claims_more_time_than_has_passed_earns_nothing():
    visitor = admitted(online_study(cleaning=BOTH_RULES), pace=2)
    events = with_wrong_checks(visitor, 0)
    visitor.send(events)
    assert (visitor.ending, visitor.interview.status) == (None, "in_progress")
    visitor.send([events[0]._replace(elapsed_ms=2**53)])
    assert visitor.reply["next"] == events[0].seq
    time_passes(seconds=151)
    visitor.send(events)
    assert visitor.outcome == "complete"


def test_one_id_is_one_interview_and_gets_its_first_outcome_again():
    study = online_study(cleaning=BOTH_RULES)
    first = admitted(study, pace=0.1).answer(3)
    second = arrives(study, pace=0.1)
    assert (second.code, second.person.events) == (first.code, first.person.events)
    assert second.finish().outcome == "failed"
    edit_protocol(study=study, changes={"cleaning": {"rules": []}}, by=None)
    set_phase(study=study, phase=StudyPhase.CLOSED, by=None)
    assert arrives(study).reply == {"ending": second.ending | {"code": ""}}  # an id alone opens nothing more
    assert first.send(first.clicks(1))["ending"] == second.ending
    assert Interview.objects.count() == 1


def test_ids_that_differ_in_letter_case_are_two_people():
    study = online_study()
    assert arrives(study, "aB").code != arrives(study, "Ab").code


def test_with_an_open_link_a_repeated_start_draws_once():
    study = online_study(online={})
    visitor = Visitor(study.protocol, "")
    assert visitor.start().code == visitor.start().code != Visitor(study.protocol, "").start().code
    assert visitor.finish().ending["link"] == ""


def test_of_two_devices_the_first_to_send_stands_and_the_other_is_given_its_log():
    study = online_study()
    phone = admitted(study)
    laptop = Visitor(study.protocol, seed=2).start()
    phone.answer(3)
    reply = laptop.send(laptop.clicks(5))
    assert len(reply["log"]) == len(phone.person.events)
    assert stored_events(phone.interview.id) == phone.person.events
    assert not SetAsideEvent.objects.exists()


def test_events_that_a_restore_lost_are_asked_for_again_and_pass_the_gate():
    visitor = admitted(online_study()).answer(4)
    LoggedEvent.objects.filter(seq__gt=6).delete()
    Visit.objects.update(admitted_at=None)
    assert visitor.send(visitor.clicks()) == {"next": 7}
    visitor.send(visitor.person.events[6:])
    assert visitor.outcome == "complete"
    assert stored_events(visitor.interview.id) == visitor.person.events[:-1]  # but for seeing the thanks


@pytest.mark.parametrize(
    "forged",
    [
        {"kind": "answer", "control": "respondent", "value": "someone else"},
        {"kind": "answer", "control": "practice_respondent", "value": "typical"},
        {"kind": "correct", "control": "training", "value": "1"},
        {"kind": "decide", "control": "admitted"},
        {"kind": "click", "control": "respondent", "value": "someone else"},
        {"kind": "abandon"},
        {"kind": "pause"},
        {"kind": "next", "task": "thanks"},
    ],
    ids=str,
)
def test_a_page_cannot_log_what_is_the_servers_or_an_interviewers(forged):
    visitor = arrives(online_study())
    reply = visitor.ask("events", {"events": [{"seq": 5, "elapsed_ms": 1, "task": "welcome"} | forged]})
    assert (reply["next"], len(reply["log"]), LoggedEvent.objects.count()) == (5, 4, 4)


def test_no_log_with_a_needed_event_left_out_or_moved_earns_a_link():
    study = online_study()
    visitor = admitted(study)
    events, first = visitor.clicks(), visitor.reply["next"]
    needed = [place for place, event in enumerate(events) if event.kind == "next"]

    @settings(max_examples=25)
    @given(st.sampled_from(needed), st.sampled_from(needed), st.booleans())
    def tampered(one, other, leaves_out):
        forged = list(events)
        if leaves_out or one == other:
            del forged[one]
        else:
            forged[one], forged[other] = forged[other], forged[one]
        visitor.send(
            [
                event._replace(seq=seq, elapsed_ms=events[0].elapsed_ms)
                for seq, event in enumerate(forged, first)
            ]
        )
        assert visitor.ending is None
        LoggedEvent.objects.filter(seq__gte=first).delete()

    tampered()
    visitor.send(events)
    assert visitor.outcome == "complete"


def test_a_place_is_held_until_half_an_hour_of_idleness_and_a_latecomer_may_still_finish():
    study = online_study(quotas=[OLD])
    admitted(study, "done", age=70).finish()
    idle = admitted(study, "idle", age=70)
    time_passes(minutes=29)
    assert admitted(study, "third", age=70).outcome == "quota_full"
    assert admitted(study, "young", age=30).finish().outcome == "complete"
    time_passes(minutes=2)
    assert admitted(study, "fourth", age=70).finish().outcome == "complete"
    assert idle.finish().outcome == "complete"
    assert study.interviews.get(respondent="third").status == "quota_full"


def test_clicking_on_holds_a_place_for_three_hours_at_most():
    study = online_study(target=1)
    holder = admitted(study, "holder")
    for _ in range(7):
        assert admitted(study, f"early{_}").outcome == "quota_full"
        time_passes(minutes=26)
        holder.answer(1)
    assert admitted(study, "late").outcome is None


def test_people_who_come_back_to_the_screening_next_day_hold_their_places():
    study = online_study(target=1)
    returning = [arrives(study, name) for name in "ab"]
    time_passes(days=1)
    assert [visitor.answer().outcome for visitor in returning] == [None, "quota_full"]


def test_someone_who_failed_was_excluded_or_took_part_in_the_pilot_fills_no_place():
    study = online_study(target=1, cleaning={"rules": ["speeder"]})
    set_phase(study=study, phase=StudyPhase.PILOT, by=None)
    pilot = admitted(study, "pilot", pace=2)
    time_passes(minutes=5)
    assert pilot.finish().outcome == "complete"
    set_phase(study=study, phase=StudyPhase.FIELDWORK, by=None)
    assert admitted(study, "speeder", pace=0.1).finish().outcome == "failed"
    careful = admitted(study, "careful", pace=2)
    time_passes(minutes=5)
    assert careful.finish().outcome == "complete"
    assert admitted(study, "extra").outcome == "quota_full"
    manager = factories.member(study, "mia", "manager")
    decide_on_interview(interview=careful.interview, exclude=True, reason="A robot", by=manager)
    assert admitted(study, "replacement").outcome is None


def test_the_cap_of_a_soft_launch_can_be_lifted():
    study = online_study()
    set_cap(study=study, cap=1, by=None)
    assert [admitted(study, name).outcome for name in "ab"] == [None, "quota_full"]
    set_cap(study=study, cap=None, by=None)
    assert admitted(study, "c").outcome is None


def test_each_arm_has_its_own_target_and_interviewers_slots_are_untouched():
    alone = {"self_completed": True, "tasks": "dce"}
    arms = [{"name": "met"}, alone | {"name": "few", "target": 1}, alone | {"name": "many", "target": 9}]
    study = online_study(interview={}, arms=arms)
    assert Counter(admitted(study, name).finish().interview.arm for name in "abcde") == {"few": 1, "many": 4}
    drawn = factories.drawn(study, factories.member(study, "ivy", "interviewer"))
    assert (drawn.arm, drawn.slot) == ("met", 0)


def test_an_interviewer_gets_no_stock_in_a_study_with_no_interviews(signed_in):
    client = signed_in(factories.member(online_study(), "ivy", "interviewer"))
    assert (
        client.post("/api/studies/one/stock", {"count": 1, "device": "d"}, "application/json").status_code
        == 403
    )
    assert client.get("/api/me").json()["studies"] == []


@pytest.mark.parametrize("phase", ["set_up", "paused", "closed", "archived", "link paused"])
def test_a_study_that_is_not_running_takes_nobody_new(phase):
    study = online_study()
    under_way = admitted(study, "early")
    if phase == "link paused":
        set_paused(study=study, is_paused=True, by=None)
    else:
        set_phase(study=study, phase=StudyPhase(phase), by=None)
    assert arrives(study, "late").reply == {"refused": "closed"}
    assert (under_way.answer(1).status == 200) == (phase != "archived")
    time_passes(minutes=31)
    assert (under_way.answer(1).status == 200) == (phase not in ("closed", "archived"))


def test_an_id_stays_text_in_the_page_and_in_the_return_link():
    study = online_study()
    query = "psid=%3C/script%3E%3Cb%3E%26SECRET%3Dx%23"
    assert "<b>" not in Client().get(f"/take/one/?{query}").text
    link = Visitor(study.protocol, query).start(age=9).finish().ending["link"]
    assert parse_qs(urlsplit(link).query) == {"SECRET": ["screened_out"], "psid": ["</script><b>&SECRET=x#"]}


def test_a_link_without_the_panels_id_starts_nothing():
    study = online_study()
    assert Visitor(study.protocol, "other=1").start().reply == {"refused": "broken_link"}
    assert not Interview.objects.exists()


def test_a_study_with_no_self_completed_arm_has_no_public_page(study):
    assert [Client().get(f"/take/one/{page}").status_code for page in ("", "withdraw/")] == [404, 404]
    assert Visitor(study.protocol).start().status == 403


def test_requests_and_logs_past_their_limits_are_refused():
    visitor = arrives(online_study())

    def clicks(count, value=""):
        first = LoggedEvent.objects.count() + 1
        click = {"kind": "click", "elapsed_ms": 0, "task": "welcome", "value": value}
        visitor.ask("events", {"events": [click | {"seq": seq} for seq in range(first, first + count)]})
        return visitor.status

    assert clicks(60, "x" * 4000) == 413
    assert [clicks(45, "x" * 4000) for _ in range(3)] == [200, 200, 413]
    assert [clicks(500) for _ in range(6)] == [200] * 5 + [413]
    assert LoggedEvent.objects.count() <= MOST_EVENTS


def test_a_flood_from_one_address_is_refused_without_a_query(monkeypatch, django_assert_num_queries):
    study = online_study()
    under_way = arrives(study)
    monkeypatch.setattr(traffic.starts_by_address, "most", 2)
    assert [arrives(study, name).status for name in "abc"] == [200, 200, 429]
    with django_assert_num_queries(0):
        assert arrives(study, "d").reply == {"refused": "busy"}
    assert under_way.finish().outcome == "complete"
    body = {"query": "psid=e", "token": "e" * 32}
    assert (
        Client(REMOTE_ADDR="127.0.0.2").post("/take/one/start", body, "application/json").status_code == 200
    )


def test_a_flood_from_many_addresses_stops_new_starts_but_no_return(monkeypatch):
    study = online_study()
    monkeypatch.setattr(traffic.starts_by_study, "most", 2)
    assert [arrives(study, name).status for name in "abca"] == [200, 200, 429, 200]


def test_at_the_most_starts_only_one_who_left_before_the_gate_makes_room(monkeypatch):
    study = online_study()
    monkeypatch.setattr(starting, "most_starts", lambda study: 2)
    admitted(study, "answered")
    arrives(study, "unscreened").answer(1)
    assert arrives(study, "early").status == 429
    time_passes(minutes=31)
    assert [admitted(study, "later").status, arrives(study, "last").status] == [200, 429]
    assert set(study.interviews.values_list("respondent", flat=True)) == {"answered", "later"}
    assert sorted(study.interviews.values_list("slot", flat=True)) == [0, 2]


def test_the_studys_seed_fixes_each_arrivals_plan():
    def plans_in(slug):
        study = online_study(slug)
        return [Visitor(study.protocol, f"psid={name}", slug=slug).start().plan for name in "abc"]

    first, second, third = plans_in("one")
    assert first != second != third != first
    assert plans_in("twin") == [first, second, third]


def test_respondents_leave_the_last_of_the_disk_to_interviewers(monkeypatch):
    study = online_study()
    under_way = arrives(study)
    monkeypatch.setattr(refusals, "free_bytes", lambda place: 499_000_000)
    assert (arrives(study, "new").status, under_way.answer().status) == (429, 429)


@pytest.mark.parametrize("body", [" ", "[]", "{", '{"query": "psid=\\ud800", "token": 1}', '{"events": []}'])
def test_a_request_that_cannot_be_read_is_refused(body):
    visitor = arrives(online_study())
    for what in ("start", "events"):
        headers = {"HTTP_AUTHORIZATION": f"Bearer {visitor.token}"}
        assert Client().post(f"/take/one/{what}", body, "application/json", **headers).status_code == 400


def test_people_who_come_one_at_a_time_fill_the_blocks_evenly_though_many_leave():
    study = online_study(design={"dce": "standard"}, interview=SELF_COMPLETED["interview"])
    edit_protocol(study=study, changes={"design": {"dce": list(study.protocol.design.dce[:10])}}, by=None)
    chance = random.Random(1)
    for number in range(150):
        visitor = admitted(study, number)
        if chance.random() >= 0.4:
            visitor.finish()
        time_passes(minutes=chance.expovariate(1 / 5))
    blocks = Counter(Visit.objects.filter(interview__status="complete").values_list("block", flat=True))
    assert len(blocks) == 10
    assert 75 < blocks.total() < 105
    assert max(blocks.values()) - min(blocks.values()) <= 3

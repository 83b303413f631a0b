import random
from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from fieldwork.actions.corrections import correct_details
from fieldwork.actions.stages import clear_abandoned_stages
from fieldwork.actions.withdrawal import withdraw
from fieldwork.queries.versions import versions_of
from groundwork.errors import InputError
from qc.actions import choose_version, decide_on_interview
from qc.call_backs import add_call_backs, draw_call_backs
from qc.figures.calls import whom_to_call
from qc.figures.review import Scope
from qc.loading import load_review
from qc.models import CallBack
from qc.undoing import undo_import
from tests.support import factories

PAGE = "/studies/one/call-backs/"


def add_interviews(study, first=0, **counts):
    people = [
        {"interview": f"{name}{n}", "respondent": f"R-{name}{n}", "interviewer": name}
        for name, count in counts.items()
        for n in range(first, first + count)
    ]
    tasks = [{"interview": one["interview"], "state": "55555", "value": 0} for one in people]
    factories.imported(study, None, interviews=people, ctto=tasks)
    study.interviews.filter(received_at=None).update(received_at=timezone.now())


def drawn():
    return Counter(CallBack.objects.values_list("interview__interviewer", flat=True))


@pytest.mark.servers
def test_each_interviewer_is_topped_up_to_their_share(study, manager, signed_in):
    client = signed_in(manager)
    add_interviews(study, a=40, b=21, c=1)
    client.post(f"{PAGE}add/", {"interview": study.interviews.get(code="a0").id, "alert": "flagged"})
    for _ in range(2):
        client.post(f"{PAGE}add/", {"percent": 15})
        assert drawn() == {"a": 6 + 1, "b": 4, "c": 1}
    unreachable = CallBack.objects.filter(interview__interviewer="b").first()
    client.post(f"{PAGE}{unreachable.id}/", {"outcome": "given_up"})
    add_interviews(study, first=40, a=20)
    client.post(f"{PAGE}add/", {"percent": 15})
    assert drawn() == {"a": 9 + 1, "b": 5, "c": 1}
    assert CallBack.objects.filter(interview__code__in=[f"a{n}" for n in range(40, 60)]).count() == 3

    undo_import(record=study.imports.first(), reason="The wrong file", by=manager)
    clear_abandoned_stages()
    assert drawn() == {"a": 6 + 1, "b": 5, "c": 1}


@pytest.mark.parametrize("change", [{"training": True}, {"status": "abandoned"}, {"respondent": ""}], ids=str)
def test_only_a_real_complete_interview_with_a_code_is_called_back(study, manager, change):
    add_interviews(study, a=3)
    unfit = study.interviews.filter(code="a0")
    unfit.update(**change)
    assert draw_call_backs(study=study, percent=100, by=None) == 2
    with pytest.raises(InputError, match="Tick a complete interview"):
        add_call_backs(study=study, interviews=[unfit.get().id], why="Rushing", by=manager)
    assert unfit.filter(call_back=None).exists()


def test_a_failure_counts_for_nothing_in_training(study):
    add_interviews(study, a=3)
    draw_call_backs(study=study, percent=100, by=None)
    CallBack.objects.update(outcome="denied")
    study.interviews.filter(code="a0").update(training=True)
    (call,) = whom_to_call(load_review(study))
    assert [reason.headline for reason in call.reasons] == ["2 failed call-backs"]
    assert whom_to_call(load_review(study, Scope(training=True))) == []


def test_early_and_late_interviews_have_the_same_chance(study):
    add_interviews(study, **{f"i{n}-": 20 for n in range(30)})
    week = timezone.now() - timedelta(days=7)
    draw_call_backs(study=study, percent=15, by=None, rng=random.Random(1))
    CallBack.objects.update(added_at=week)
    study.interviews.update(received_at=week - timedelta(days=1))
    add_interviews(study, first=20, **{f"i{n}-": 20 for n in range(30)})
    draw_call_backs(study=study, percent=15, by=None, rng=random.Random(2))
    codes = CallBack.objects.values_list("interview__code", flat=True)
    by_ten = Counter(int(code.partition("-")[2]) // 10 for code in codes)
    assert (by_ten[0] + by_ten[1], by_ten[2] + by_ten[3]) == (90, 90)
    assert all(30 < count < 60 for count in by_ten.values())


def test_a_failure_reaches_whom_to_call_until_it_is_noted(study, manager, signed_in):
    client = signed_in(manager)
    add_interviews(study, a=4)
    client.post(f"{PAGE}add/", {"percent": 100})
    first, second, third, fourth = CallBack.objects.all()

    def reasons():
        return [
            (one.headline, one.evidence)
            for call in client.get("/studies/one/").context["calls"]
            for one in call.reasons
        ]

    client.post(f"{PAGE}{first.id}/", {"outcome": "confirmed", "age_agrees": "yes", "sex_agrees": "yes"})
    client.post(f"{PAGE}{second.id}/", {"outcome": "not_reached", "age_agrees": "no"})
    assert reasons() == []
    client.post(f"{PAGE}{third.id}/", {"outcome": "denied", "seen": ""})
    client.post(f"{PAGE}{fourth.id}/", {"outcome": "confirmed", "age_agrees": "no"})
    stale = client.post(f"{PAGE}{third.id}/", {"outcome": "confirmed", "seen": ""}, follow=True)
    assert "since you opened the page" in stale.text
    evidence = "Of 3 respondents reached: it did not take place (1) and the age differs (1)."
    assert reasons() == [("2 failed call-backs", evidence)]
    behind = client.get("/studies/one/interviewers/evidence/?name=a&alert=call_backs", follow=True).context
    assert (set(behind["page"]), behind["counts"].rows) == ({third, fourth}, [["a", "1", "1", "2", "0"]])

    seen = client.get("/studies/one/interviewers/?name=a").context["seen"]
    note = {
        "name": "a",
        "outcome": "explained",
        "matter": "call_backs",
        "seen": seen,
        "reason": "Wrong numbers",
    }
    client.post("/studies/one/interviewers/note/", note)
    assert reasons() == []
    client.post(f"{PAGE}{second.id}/", {"outcome": "confirmed", "sex_agrees": "no"})
    assert reasons() == [("1 failed call-back", "Of 4 respondents reached: the sex differs (1).")]
    withdraw(interview=second.interview, by=manager)
    assert (reasons(), CallBack.objects.count()) == ([], 3)


def headlines(study):
    return [reason.headline for call in whom_to_call(load_review(study)) for reason in call.reasons]


@pytest.mark.servers
def test_a_note_does_not_clear_a_failure_that_came_after_its_page_was_opened(study, manager, signed_in):
    client = signed_in(manager)
    add_interviews(study, a=2)
    client.post(f"{PAGE}add/", {"percent": 100})
    first, second = CallBack.objects.all()
    client.post(f"{PAGE}{first.id}/", {"outcome": "denied"})
    page = client.get("/studies/one/interviewers/?name=a")
    assert "it did not take place (1)" in page.text
    client.post(f"{PAGE}{second.id}/", {"outcome": "denied"})
    note = {"name": "a", "outcome": "explained", "matter": "call_backs", "reason": "A wrong number"}
    client.post("/studies/one/interviewers/note/", note | {"seen": page.context["seen"]})
    assert headlines(study) == ["1 failed call-back"]

    # A note that was stored before stamps were kept still answers for what came before it.
    study.decisions.update(seen_call_backs=None)
    assert headlines(study) == []


@pytest.mark.servers
def test_an_excluded_interview_is_never_drawn_and_is_replaced(study, manager, signed_in):
    add_interviews(study, a=8)

    def exclude(interview):
        decide_on_interview(interview=interview, exclude=True, reason="Interrupted", by=manager)

    for interview in study.interviews.filter(code__in=["a0", "a1", "a2", "a3"]):
        exclude(interview)
    assert draw_call_backs(study=study, percent=25, by=None) == 1
    exclude(CallBack.objects.get().interview)
    assert list(signed_in(manager).get(PAGE).context["page"]) == []
    assert "no need to call" in signed_in(manager).get(f"{PAGE}?show=all").text
    assert draw_call_backs(study=study, percent=100, by=None) == 3
    assert not CallBack.objects.filter(interview__code__lt="a4").exists()


@pytest.fixture
def called(study, interviewer, manager, signed_in):
    """A call-back that has failed, and the events of its interview."""
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview)
    factories.send(interview, events)
    draw_call_backs(study=study, percent=100, by=None)
    signed_in(manager).post(f"{PAGE}{CallBack.objects.get().id}/", {"outcome": "denied"})
    return CallBack.objects.get(), events


@pytest.mark.servers
def test_a_corrected_code_reopens_the_verdict(called, study, manager, signed_in):
    call_back, _ = called
    for harmless in ({"respondent": "r1"}, {"interview_mode": "video"}):
        correct_details(interview=call_back.interview, details=harmless, by=manager)
        assert headlines(study) == ["1 failed call-back"]
    correct_details(interview=call_back.interview, details={"respondent": "R7"}, by=manager)
    client = signed_in(manager)
    assert headlines(study) == []
    assert "as its code was corrected. The earlier call had failed." in client.get(PAGE).text
    stale = client.post(
        f"{PAGE}{call_back.id}/", {"outcome": "confirmed", "seen": call_back.stamp}, follow=True
    )
    assert "since you opened the page" in stale.text


def test_adopting_another_version_reopens_the_verdict_and_keeping_one_does_not(called, study, manager):
    call_back, events = called
    interview = call_back.interview
    factories.send(interview, factories.resumed(events, 40), writer="laptop")
    in_use, other = sorted(versions_of(interview), key=lambda version: bool(version.aside))
    choose_version(interview=interview, version=in_use.fingerprint, reason="It is right", by=manager)
    assert CallBack.objects.get().outcome == "denied"
    choose_version(interview=interview, version=other.fingerprint, reason="On second thoughts", by=manager)
    assert CallBack.objects.values_list("outcome", "reopened_because").get() == ("", "version")

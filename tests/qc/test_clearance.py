"""Clearance decides who gets real stock, and never refuses an interview that is done."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldwork.actions.clearance import record_quiz, set_needs
from fieldwork.actions.studies import edit_protocol
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Member, Study
from fieldwork.training.clearance import USUAL_NEEDS, Needs
from qc.actions import decide_on_interview
from tests.support import factories
from tests.support.audit_log import logged
from tests.support.practising import practised

PAGE = "/studies/one/training/"
pytestmark = pytest.mark.servers


@pytest.fixture
def client(manager, signed_in):
    return signed_in(manager)


@pytest.fixture
def require(study, manager):
    return lambda **needs: set_needs(
        study=study, needs=Needs(**needs), spares_those_at_work=False, by=manager
    )


@pytest.fixture
def gets_real_stock(interviewer, signed_in):
    device = signed_in(interviewer)

    def asks():
        (told,) = device.get("/api/me").json()["studies"]
        answer = device.post("/api/studies/one/stock", {"count": 1, "device": "d"}, "application/json")
        assert (answer.status_code, told["training_only"]) in ((200, False), (403, True))
        return answer.status_code == 200

    return asks


def pass_the_quiz():
    record_quiz(member=Member.objects.get(user__username="ivy"), answers={"slip": 0}, has_passed=True)


def give_word(client, **more):
    return client.post(f"{PAGE}{Member.objects.get(user__username='ivy').id}/", more, follow=True)


def stage(client):
    (theirs,) = (one for one in client.get(PAGE).context["trainees"] if one.member.user.username == "ivy")
    return theirs.progress.stage


def test_it_is_off_unless_a_manager_asks_for_it(study, client, gets_real_stock):
    assert gets_real_stock()
    new = {"title": "New", "time_zone": "UTC", "example": "standard"}
    client.post("/new-study/", new | {"slug": "plain"})
    client.post("/new-study/", new | {"slug": "strict", "clearance": "on"})
    client.post("/studies/strict/phase/copy/", {"title": "Copy", "slug": "by-page"})
    factories.command("copy_study", "strict", "by-command")
    needs = {one.slug: one.needs for one in Study.objects.all() if one.needs.any}
    assert needs == {"strict": USUAL_NEEDS, "by-page": USUAL_NEEDS}


def test_every_part_is_needed(study, interviewer, client, require, gets_real_stock):
    require(clean_interviews=2, quiz=True, approval=True)
    practised(study, interviewer)
    practised(study, interviewer, seconds=1)
    pass_the_quiz()
    assert (stage(client), gets_real_stock()) == ("in_training", False)
    assert "Give a reason" in give_word(client).text
    practised(study, interviewer, respondent="contradicts")
    assert (stage(client), gets_real_stock()) == ("awaits_approval", False)
    give_word(client)
    assert (stage(client), gets_real_stock()) == ("cleared", True)

    give_word(client, action="take_back")
    assert (stage(client), gets_real_stock()) == ("awaits_approval", False)
    assert not study.interviews.filter(status="drawn").exists()


def test_with_no_word_needed_it_comes_by_itself_and_lasts(
    study, interviewer, manager, require, gets_real_stock
):
    require(clean_interviews=1)
    decide_on_interview(interview=practised(study, interviewer), exclude=True, reason="Not hers", by=manager)
    assert not gets_real_stock()
    practice = practised(study, interviewer)
    assert gets_real_stock()
    edit_protocol(study=study, changes={"qc": {"example_seconds": 7000}}, by=manager)
    withdraw(interview=practice, by=manager)
    require(clean_interviews=5, quiz=True)
    assert gets_real_stock()
    assert len(logged(study, "Cleared an interviewer")) == 1


@pytest.mark.parametrize("spares", [True, False])
def test_asking_for_it_during_fieldwork_refuses_no_interview(
    study, interviewer, client, gets_real_stock, spares
):
    factories.conducted(study, interviewer)
    offline = factories.drawn(study, interviewer)
    asked = {"clean_interviews": 1} | ({"spares_those_at_work": "on"} if spares else {})
    client.post(f"{PAGE}needs/", asked)
    assert gets_real_stock() == spares
    assert factories.send(offline, factories.events_for(offline, respondent="R2")).set_aside == 0
    assert study.interviews.filter(status="complete", training=False).count() == 2
    assert ("Not cleared" in client.get(PAGE).text) != spares


def test_retraining_asks_again_and_counts_only_what_follows(
    study, interviewer, client, require, gets_real_stock
):
    def ask_again():
        ticked = {"name": "ivy", "step": ["retrain ", "clear_again"], "reason": "Listened in"}
        return client.post("/studies/one/interviewers/decide/", ticked, follow=True)

    factories.conducted(study, interviewer)
    assert "only of someone who has it" in ask_again().text
    require(clean_interviews=1, quiz=True)
    practised(study, interviewer)
    pass_the_quiz()
    assert gets_real_stock()
    assert "Ask for clearance again" in client.get("/studies/one/interviewers/?name=ivy").text
    ask_again()
    assert (gets_real_stock(), study.interviews.filter(status="drawn").count()) == (False, 0)
    client.post(
        f"/studies/one/decisions/{study.decisions.get(kind='clear_again').id}/reverse/", {"reason": "Oh"}
    )
    assert gets_real_stock()

    ask_again()
    practised(study, interviewer)
    assert not gets_real_stock()
    pass_the_quiz()
    assert gets_real_stock()


def test_the_teams_page_needs_no_more_queries_for_a_larger_team(study, client, require):
    require(clean_interviews=1, quiz=True)
    counts = []
    for names in ("a", "bcd"):
        for name in names:
            practised(study, factories.member(study, name, "interviewer"))
        with CaptureQueriesContext(connection) as queries:
            client.get(PAGE)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_each_page_follows_a_trainee_who_is_cleared_early(study, interviewer, client, require, signed_in):
    study.sample.create(code="A1", key="a1", assigned_to=interviewer.memberships.get())
    require(clean_interviews=2, approval=True)
    practised(study, interviewer)

    def seen():
        me = signed_in(interviewer).get("/api/me").json()
        waiting = client.get("/studies/one/").context["in_training"]
        return "one" in me["recruiting"], me["studies"][0]["is_newly_cleared"], waiting

    assert seen() == (False, False, ["ivy"])
    give_word(client, reason="Trained last year")
    assert seen() == (True, True, [])
    assert "Without all that is now asked." in client.get(PAGE).text

import re
from datetime import timedelta

from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from fieldwork.accounts import password_link
from fieldwork.models import Study, User
from tests.support import factories

PASSWORD = "a long test password"


def sign_in(name, password=PASSWORD):
    return Client().post("/accounts/login/", {"username": name, "password": password}).status_code


def set_password(link):
    client = Client()
    form = client.get(link, follow=True).request["PATH_INFO"]
    return client.post(form, {"new_password1": "a brand new one", "new_password2": "a brand new one"})


def test_a_manager_creates_a_study_and_invites_an_interviewer(manager, signed_in):
    client = signed_in(manager)
    client.post(
        "/new-study/", {"title": "Two", "slug": "two", "time_zone": "Europe/Oslo", "example": "youth"}
    )
    assert Study.objects.get(slug="two").protocol.instrument.worst == "33333"
    link = client.post(
        "/studies/two/people/", {"username": "new", "role": "interviewer"}, follow=True
    ).context["rows"][0]["link"]
    assert set_password(link).status_code == 302
    assert sign_in("new", "a brand new one") == 302
    assert "has been used" in Client().get(link, follow=True).text


def test_a_manager_cannot_take_over_an_account_from_another_study(manager, signed_in):
    outsider = factories.member(factories.study("two"), "outsider", "researcher")
    outsider.set_unusable_password()
    outsider.save()
    client = signed_in(manager)
    earlier_link, adding = password_link(outsider), {"username": "Outsider", "role": "researcher"}
    for details in ({}, {"has_account": "on", "email": "someone.else@example.org"}):
        assert "Someone has this username" in client.post("/studies/one/people/", adding | details).text
    assert client.post("/studies/one/people/", adding | {"has_account": "on"}).status_code == 302
    assert "has been used" in Client().get(earlier_link, follow=True).text
    member = outsider.memberships.get(study__slug="one")
    assert client.post(f"/studies/one/people/{member.id}/", {"action": "link"}).status_code == 403


def test_the_last_manager_stays(study, manager, signed_in):
    page = signed_in(manager).post(
        f"/studies/one/people/{study.members.get().id}/", {"action": "remove"}, follow=True
    )
    assert "A study needs a manager" in page.text


def test_reset_by_mail_works_and_is_not_repeated_at_once(interviewer, client, settings, mailoutbox):
    settings.SENDS_MAIL = True
    for _ in range(2):
        client.post("/accounts/reset/", {"email": interviewer.email})
    (message,) = mailoutbox
    set_password(re.search(r"http\S+", message.body)[0])
    assert sign_in("ivy", "a brand new one") == 302


def test_someone_invited_who_lost_the_link_gets_another_by_mail(db, client, settings, mailoutbox):
    settings.SENDS_MAIL = True
    factories.command("invite", "new", "--email", "New@example.org")
    client.post("/accounts/reset/", {"email": "new@example.org"})
    (message,) = mailoutbox
    set_password(re.search(r"http\S+", message.body)[0])
    assert sign_in("new", "a brand new one") == 302


def test_guessing_is_throttled_for_that_account_only(interviewer, manager):
    assert [sign_in("ivy", "wrong") for _ in range(8)] == [200] * 7 + [429]
    assert (sign_in("ivy"), sign_in("mia")) == (429, 302)


def test_trying_during_a_lockout_does_not_prolong_it(interviewer):
    def let_pass(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    for _ in range(8):
        sign_in("ivy", "wrong")
    let_pass(10)
    assert (sign_in("ivy"), sign_in("ivy", "wrong")) == (429, 429)
    let_pass(6)
    assert sign_in("ivy") == 302


def test_demo_accounts_work_only_in_the_demo(manager, settings, signed_in):
    User.objects.update(is_demo=True)
    assert (sign_in("mia"), signed_in(manager).get("/api/me").status_code) == (200, 401)
    settings.DEMO = True
    assert sign_in("mia") == 302

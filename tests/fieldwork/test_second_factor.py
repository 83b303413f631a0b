import base64
import hashlib
import hmac
import json
import time

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from evenpoint import environment
from fieldwork.accounts import password_link
from tests.support import factories
from tests.support.audit_log import logged

GIVE, SET_UP = "/accounts/second-factor/", "/accounts/second-factor/set-up/"


def app_code(key, at=None):
    """RFC 6238, worked out here as an app would."""
    step = int(time.time() if at is None else at) // 30
    digest = hmac.digest(base64.b32decode(key), step.to_bytes(8), hashlib.sha1)
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def test_the_tests_own_app_gives_the_standards_code():
    assert app_code(base64.b32encode(b"12345678901234567890"), at=59) == "287082"


@pytest.fixture
def secured(manager, signed_in, settings):
    """The key and recovery codes of a manager who had to set one up."""
    settings.SECOND_FACTOR_ROLES = ["manager", "researcher"]
    client = signed_in(manager)
    page = client.get("/studies/one/", follow=True)
    key = page.context["key"]
    assert client.get(SET_UP).context["key"] == key
    codes = client.post(SET_UP, {"code": app_code(key)}, follow=True).context["codes"]
    assert all(code in client.get("/accounts/").text for code in codes)
    client.post("/accounts/", {"action": "kept"})
    assert codes[0] not in client.get("/accounts/").text
    assert client.get("/studies/one/").status_code == 200
    manager.refresh_from_db()
    return key, codes


def test_a_password_alone_opens_no_page(secured, manager, signed_in):
    client = signed_in(manager)
    page = client.get("/studies/one/data/")
    assert page.url == f"{GIVE}?next=/studies/one/data/"
    for address in ("/", "/accounts/", "/accounts/password/", "/new-study/", "/studies/one/files/1/"):
        assert client.post(address).url.startswith(GIVE)
    assert "key" not in client.get(SET_UP, follow=True).context
    by_a_link = Client()
    form = by_a_link.get(password_link(manager)).url
    by_a_link.post(form, dict.fromkeys(["new_password1", "new_password2"], "another long password"))
    assert by_a_link.get("/studies/one/").url.startswith(GIVE)


def test_a_code_works_once_and_a_wrong_one_slows_the_next(secured, manager, signed_in, settings):
    key, codes = secured
    following = app_code(key, time.time() + 30)
    client = signed_in(manager)
    assert (
        client.post(f"{GIVE}?next=//elsewhere.example/", {"code": f"{following[:3]} {following[3:]}"}).url
        == "/"
    )
    assert "wrong, or has been used" in signed_in(manager).post(GIVE, {"code": following}).text
    settings.OTP_TOTP_THROTTLE_FACTOR = 1000
    assert "too soon" in signed_in(manager).post(GIVE, {"code": "123456"}).text
    assert signed_in(manager).post(GIVE, {"code": codes[0].upper()}).status_code == 302
    assert "wrong, or has been used" in signed_in(manager).post(GIVE, {"code": codes[0]}).text


def test_it_never_stands_between_anyone_and_their_interviews(secured, study, manager, interviewer, signed_in):
    for user in (manager, interviewer):
        client = signed_in(user)
        order = json.dumps({"count": 1, "device": "tablet"})
        (package,) = client.post("/api/studies/one/stock", order, "application/json").json()["interviews"]
        batch = factories.batch(factories.events_for(study.interviews.get(code=package["id"])))
        sent = client.post(f"/api/studies/one/interviews/{package['id']}/events", batch, "application/json")
        pages = [
            client.get(path)
            for path in ("/api/me", "/interview/", "/service-worker.js", "/studies/one/my-feedback")
        ]
        assert [answer.status_code for answer in (sent, *pages)] == [200] * 5
        assert client.post("/accounts/logout/").url == "/accounts/login/"


def test_an_administrator_resets_it_and_a_backup_keeps_it(
    transactional_db, secured, study, manager, signed_in, settings, tmp_path
):
    _, codes = secured
    factories.command("backup", tmp_path / "backup.zip")
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    client = signed_in(manager)
    assert client.post(GIVE, {"code": codes[1]}).status_code == 302
    assert client.post("/accounts/second-factors/", {"username": "mia"}).status_code == 403

    administrator = factories.administrator()
    assert signed_in(administrator).get("/").url.startswith(SET_UP)
    settings.SECOND_FACTOR_ROLES = []
    signed_in(administrator).post("/accounts/second-factors/", {"username": "mia"})
    assert (administrator, "Reset a second factor", "mia") in logged(study)
    settings.SECOND_FACTOR_ROLES = ["manager"]
    assert client.get("/studies/one/").url.startswith(SET_UP)
    assert "no second factor now" in factories.command("reset_second_factor", "MIA")


def test_the_setting_lists_roles_and_never_interviewers(monkeypatch):
    monkeypatch.setenv("EVENPOINT_SECOND_FACTOR", "Researchers, administrator")
    assert environment.second_factor_roles() == ["administrator", "researcher"]
    monkeypatch.setenv("EVENPOINT_SECOND_FACTOR", "interviewer")
    with pytest.raises(ImproperlyConfigured, match="must list roles"):
        environment.second_factor_roles()

"""Who may join, leave and open whose account."""

import pytest
from django.test import Client

from fieldwork.accounts import ACCOUNT_COOKIE, password_link
from fieldwork.models import Study, User
from tests.support import factories
from tests.support.audit_log import logged


@pytest.fixture
def act_on(signed_in):
    def post(user, by, **fields):
        member = user.memberships.get(study__slug="one")
        return signed_in(by).post(f"/studies/one/people/{member.id}/", fields, follow=True)

    return post


def ask_for_stock(client):
    return client.post("/api/studies/one/stock", {"count": 1, "device": "t"}, "application/json").status_code


def test_a_removed_member_loses_the_study_at_once_and_can_be_added_again(study, manager, signed_in, act_on):
    peer = factories.member(study, "pat", "manager")
    client = signed_in(peer)
    unfinished = factories.drawn(study, peer)
    factories.send(unfinished, factories.events_for(unfinished)[:9])
    pages = ["/studies/one/", "/new-study/", f"/api/studies/one/interviews/{unfinished.code}"]
    assert [client.get(page).status_code for page in pages] == [200, 200, 200]

    act_on(peer, by=manager, action="remove")
    assert [client.get(page).status_code for page in pages] == [404, 403, 404]
    assert ask_for_stock(client) == 404
    assert "/studies/one/" not in client.get("/").text
    assert [client.get("/api/me").json()[key] for key in ("studies", "recent")] == [[], []]
    assert act_on(peer, by=manager, action="link").status_code == 404
    assert (manager, "Removed a member", "pat, manager") in logged(study)

    signed_in(manager).post(
        "/studies/one/people/", {"username": "pat", "role": "researcher", "has_account": "on"}
    )
    assert [client.get(page).status_code for page in ("/studies/one/", "/studies/one/people/")] == [200, 403]


def test_a_new_role_holds_at_once_and_an_unknown_one_is_ignored(manager, interviewer, signed_in, act_on):
    client = signed_in(interviewer)
    act_on(interviewer, by=manager, role="owner")
    assert interviewer.memberships.get().role == "interviewer"
    assert (client.get("/studies/one/").status_code, ask_for_stock(client)) == (403, 200)
    act_on(interviewer, by=manager, role="researcher")
    assert (client.get("/studies/one/").status_code, ask_for_stock(client)) == (200, 403)
    assert client.get("/api/me").json()["studies"] == []


def test_adding_a_member_again_does_not_change_their_role(study, manager, signed_in):
    again = {"username": "mia", "role": "interviewer", "has_account": "on"}
    assert "already a member" in signed_in(manager).post("/studies/one/people/", again).text
    assert study.members.get().role == "manager"


def test_a_removed_manager_does_not_count_as_the_studys_last(study, manager, act_on):
    act_on(factories.member(study, "pat", "manager"), by=manager, action="remove")
    act_on(manager, by=manager, role="researcher")
    assert manager.memberships.get().role == "manager"


@pytest.mark.parametrize(
    ("role", "details", "status"),
    [
        ("interviewer", {}, 200),
        ("researcher", {}, 200),
        ("manager", {"password": "!not chosen yet"}, 200),
        ("manager", {}, 403),
        ("interviewer", {"is_superuser": True}, 403),
        ("interviewer", {"is_superuser": True, "password": "!not chosen yet"}, 403),
    ],
)
def test_a_manager_resets_no_peer_and_no_administrator(study, manager, act_on, role, details, status):
    user = factories.member(study, "pat", role)
    User.objects.filter(id=user.id).update(**details)
    page = act_on(user, by=manager, action="link")
    has_a_link = "/accounts/reset/" in page.text
    is_audited = (manager, "Made a password link", "pat") in logged(study)
    assert (page.status_code, has_a_link, is_audited) == (status, status == 200, status == 200)


@pytest.mark.parametrize(
    ("there", "status"), [({}, 200), ({"role": "researcher"}, 403), ({"active": False}, 403)]
)
def test_resetting_someone_in_two_studies_takes_a_manager_of_both(
    manager, interviewer, act_on, there, status
):
    two = factories.study("two")
    two.members.create(user=interviewer, role="interviewer")
    two.members.create(user=manager, **{"role": "manager"} | there)
    assert act_on(interviewer, by=manager, action="link").status_code == status


def test_adding_an_administrator_who_has_no_password_yet_gives_no_link(manager, signed_in):
    factories.command("invite", "ada", "--admin")
    adding = {"username": "ada", "role": "interviewer", "has_account": "on"}
    assert "/accounts/reset/" not in signed_in(manager).post("/studies/one/people/", adding, follow=True).text


def test_an_administrator_manages_every_study_and_resets_anyone(study, manager, signed_in, act_on):
    factories.command("invite", "ada", "--admin")
    factories.command("invite", "ada")  # for a new link, which must not demote her
    factories.command("invite", "bob")
    ada = User.objects.get(is_superuser=True)
    factories.study("two").members.create(user=manager, role="manager")
    client = signed_in(ada)
    assert {study.slug for study, _ in client.get("/").context["roles"]} == {"one", "two"}
    link = act_on(manager, by=ada, action="link").context["rows"][0]["link"]
    assert Client().get(link, follow=True).context["validlink"]
    client.post("/new-study/", {"title": "3", "slug": "three", "time_zone": "UTC", "example": "standard"})
    assert Study.objects.get(slug="three").members.get().user == ada


def test_a_link_dies_when_its_account_joins_another_study(interviewer):
    link = password_link(interviewer)
    assert Client().get(link, follow=True).context["validlink"]
    factories.study("two").members.create(user=interviewer, role="manager")
    assert not Client().get(link, follow=True).context["validlink"]


def test_signing_out_closes_the_devices_storage(interviewer, client):
    client.post("/accounts/login/", {"username": "ivy", "password": "a long test password"})
    assert client.cookies[ACCOUNT_COOKIE].value == str(interviewer.key)
    client.post("/accounts/logout/")
    assert client.cookies[ACCOUNT_COOKIE].value == ""


def test_a_deactivated_account_is_signed_out(manager, signed_in):
    client = signed_in(manager)
    User.objects.update(is_active=False)
    assert client.get("/api/me").status_code == 401


def test_removing_access_asks_first_and_says_what_follows(study, manager, interviewer, signed_in):
    factories.drawn(study, interviewer)
    client = signed_in(manager)
    address = f"/studies/one/people/{interviewer.memberships.get().id}/"
    people = client.get("/studies/one/people/").text
    assert f'<a href="{address}">Remove access</a>' in people
    assert 'value="remove"' not in people
    assert "stock of 1 unused interview is released" in client.get(address).text
    assert interviewer.memberships.get().active


def test_new_members_links_outlive_a_reload_until_they_are_used(study, manager, signed_in):
    client = signed_in(manager)
    client.post("/studies/one/people/several/", {"lines": "anna\nbartek", "role": "interviewer"})
    address = client.post("/studies/one/people/", {"username": "celia", "role": "interviewer"}).url

    def links(reader):
        return {row["person"].username: row["link"] for row in reader.get(address).context["rows"]}

    first = links(client)
    assert list(first) == ["celia", "anna", "bartek"]
    assert links(client) == first
    assert links(signed_in(factories.member(study, "pat", "manager"))) == {}
    anna = Client()
    anna.post(
        anna.get(first["anna"]).url, dict.fromkeys(["new_password1", "new_password2"], "a long password")
    )
    assert list(links(client)) == ["celia", "bartek"]


def test_a_restore_lets_nobody_back_in_unannounced(
    transactional_db, study, manager, interviewer, act_on, tmp_path
):
    factories.command("backup", tmp_path / "backup.zip")
    act_on(interviewer, by=manager, action="remove")
    manager.set_password("since the tablet was lost")
    manager.save()
    factories.study("two")
    said = factories.command("restore", tmp_path / "backup.zip", "--replace").splitlines()
    assert not interviewer.memberships.get().active
    assert said[1:] == [
        "The password or second factor is again as in the backup for: mia.",
        "The study two is not in this backup, and has been erased.",
    ]

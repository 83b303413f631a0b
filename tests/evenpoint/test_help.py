import re
from html import unescape

import pytest

from evenpoint.manual import CONTENTS
from tests.support import factories


@pytest.mark.parametrize(
    ("role", "heading"),
    [("manager", "study managers"), ("researcher", "researchers"), ("reviewer", "study managers")],
)
def test_help_opens_the_page_of_ones_role_in_that_study(study, signed_in, role, heading):
    user = factories.member(study, "pat", role)
    factories.study("two").members.create(user=user, role="manager")
    client = signed_in(user)
    link = re.search(r'href="([^"]+)"[^>]*>Help<', client.get("/studies/one/").text)[1]
    assert f">Guide for {heading}</h1>" in client.get(link, follow=True).text


def test_outside_a_study_it_goes_by_the_account(manager, interviewer, signed_in, client):
    clients = [signed_in(user) for user in (factories.administrator(), manager, interviewer)]
    pages = [one.get("/help/").url for one in (*clients, client)]
    assert pages == ["/help/administrators/", "/help/managers/", "/help/interviewers/", "/help/interviewers/"]
    assert client.get("/help/architecture/").status_code == 404


def test_every_link_in_the_manual_leads_to_a_heading_that_is_served(db, client):
    pages = {f"/help/{name}/": client.get(f"/help/{name}/").text.split("<main")[1] for name in CONTENTS}
    links = [
        (address, unescape(link))
        for address, page in pages.items()
        for link in re.findall(r'<a href="([^"]+)"', page)
    ]
    assert len(links) > 50
    for address, link in links:
        target, _, anchor = link.partition("#")
        if "://" not in target:
            assert f'id="{anchor}' + '"' * bool(anchor) in pages[target or address], (address, link)

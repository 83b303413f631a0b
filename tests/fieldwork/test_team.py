import json
import re
from datetime import timedelta

import pytest
from django.test import Client

from fieldwork.models import Device, User
from tests.support import factories
from tests.support.pages import csv_file

SEVERAL = "/studies/one/people/several/"


def test_many_are_added_at_once_each_with_a_link_that_works(study, manager, signed_in):
    file = csv_file("Team\nUsername;E-mail;Role\nola;ola@example.org;Reviewer\nłukasz;;")
    given = {"lines": "anna\tanna@example.org\r\n\r\nbartek", "file": file, "role": "interviewer"}
    page = signed_in(manager).post(SEVERAL, given, follow=True).text
    links = re.findall(r"http://testserver(\S+)</pre>", page)
    assert set(study.members.exclude(user=manager).values_list("user__username", "user__email", "role")) == {
        ("anna", "anna@example.org", "interviewer"),
        ("bartek", "", "interviewer"),
        ("ola", "ola@example.org", "reviewer"),
        ("łukasz", "", "interviewer"),
    }
    assert [Client().get(link, follow=True).context["validlink"] for link in links] == [True] * 4


@pytest.mark.servers
def test_one_bad_line_adds_nobody_and_every_fault_is_named(study, manager, signed_in):
    factories.member(factories.study("two"), "otto", "manager")
    lines = "anna\nOtto\nAnna Nowak\nanna\nbo bo@@example"
    page = signed_in(manager).post(SEVERAL, {"lines": lines, "role": "interviewer"})
    assert [problem[:6] for problem in page.context["form"].non_field_errors()] == [
        f"Line {n}" for n in (2, 3, 4, 5)
    ]
    assert lines in page.text
    assert User.objects.count() == 2


@pytest.mark.servers
def test_each_device_shows_its_contact_its_stock_and_what_it_said_was_unsent(
    study, manager, interviewer, signed_in
):
    client, device = signed_in(manager), signed_in(interviewer)
    sent = factories.conducted(study, interviewer)
    factories.drawn(study, interviewer)
    device.post("/api/studies/one/stock", {"count": 3, "device": "phone"}, "application/json")
    report = json.dumps({"device": "phone", "interviews": 2, "attempts": 1})
    device.post("/api/studies/one/unsent", report, "application/json", HTTP_USER_AGENT="(Linux; Android 14)")
    Device.objects.update(reported_at=sent.received_at - timedelta(days=4))
    page = client.get("/studies/one/people/")
    phone, tablet = page.context["devices"]
    assert (phone.report.kind, phone.stock, phone.is_silent) == ("Android", 3, True)
    assert (tablet.report, tablet.stock, tablet.last_contact, tablet.is_silent) == (
        None,
        1,
        sent.received_at,
        False,
    )
    assert "2 interviews, 1 attempt<" in page.text
    client.post(f"/studies/one/people/{phone.member.id}/", {"action": "release", "device": "phone"})
    assert [one.stock for one in client.get("/studies/one/people/").context["devices"]] == [0, 1]

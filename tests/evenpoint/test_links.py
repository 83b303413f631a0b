import re

from tests.support.device import Device
from tests.support.installation import Installation
from tests.support.mail_server import mail_server
from tests.support.servers import wait_for

FINISH_A_WEEKLY_REPORT = """
import qc.tasks
from fieldwork.jobs.runner import job_done
job_done.send(Job, job=Study.objects.get().jobs.create(kind="qc_report", once_key="weekly", status="done"))
"""


def address_in(text):
    return re.search(r"https?://[^/]+", text)[0]


def test_behind_a_proxy_that_drops_the_port_links_keep_it(manager, signed_in, settings, mailoutbox):
    settings.PUBLIC_URL, settings.SENDS_MAIL = "https://study.example.org:8443", True
    settings.ALLOWED_HOSTS = ["study.example.org"]
    client, as_nginx_sends = signed_in(manager), {"secure": True, "headers": {"Host": "study.example.org"}}
    person = {"username": "new", "role": "interviewer", "email": "new@example.org"}
    page = client.get(client.post("/studies/one/people/", person, **as_nginx_sends).url, **as_nginx_sends)
    client.post("/accounts/reset/", {"email": manager.email}, **as_nginx_sends)
    texts = [page.context["rows"][0]["link"], *(message.body for message in mailoutbox)]
    assert list(map(address_in, texts)) == ["https://study.example.org:8443"] * 3


def test_commands_and_mails_link_to_the_port_that_the_server_uses(tmp_path):
    with (
        mail_server() as post,
        Installation(tmp_path / "home", EVENPOINT_SMTP_URL=f"smtp://127.0.0.1:{post.port}") as site,
    ):
        site.create_study("one")
        early = site.attempt("invite", "mia", "--email=mia@example.org", "--study=one", "--role=manager")
        assert "The server has not run yet" in early.stderr
        site.serve("--web-only")
        wait_for(lambda: "is running" in site.log.read_text(), "the greeting")
        invited = site.attempt("invite", "mia")
        assert (address_in(invited.stdout), invited.stderr) == (site.url, "")
        site.python(FINISH_A_WEEKLY_REPORT)
        with Device(site.port) as browser:
            browser.request("GET", "/accounts/reset/")
            browser.submit("/accounts/reset/", email="mia@example.org")
        assert [address_in(message.get_content()) for message in post.messages] == [site.url] * 2

"""An online respondent's page, as requests. `post` sends one, so it serves a test client and a real server alike."""

import json
import random
import secrets
import time
from contextlib import closing
from datetime import timedelta
from http.client import HTTPConnection

from django.db.models import F
from django.test import Client

from fieldwork.models import Interview, LoggedEvent, Visit
from fieldwork.protocol.events import as_sent, parse_log
from fieldwork.simulation.interview import Manner
from fieldwork.simulation.online import SimulatedRespondent
from tests.support import factories
from tests.support.variants import SELF_COMPLETED

PANEL = {
    "id": "psid",
    **{
        outcome: f"https://panel.example/end?SECRET={outcome}&psid={{id}}"
        for outcome in ("complete", "screened_out", "quota_full", "failed")
    },
}


def online_study(slug="one", **content):
    return factories.study(slug, **SELF_COMPLETED | {"online": PANEL} | content)


def through_a_test_client(path, body, token):
    response = Client().post(path, json.dumps(body), "application/json", HTTP_AUTHORIZATION=f"Bearer {token}")
    return response.status_code, response.json()


def over_http(port):
    """Like the page, it asks again while the server is busy."""

    def post(path, body, token):
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
        for _ in range(600):
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                connection.request("POST", path, json.dumps(body), headers)
                response = connection.getresponse()
                reply = json.loads(response.read())
            if response.status != 429:
                break
            time.sleep(random.uniform(0.05, 0.3))
        return response.status, reply

    return post


def time_passes(**how_long):
    """For everyone who has begun."""
    ago = timedelta(**how_long)
    Visit.objects.update(admitted_at=F("admitted_at") - ago)
    LoggedEvent.objects.filter(kind="start").update(clock_utc=F("clock_utc") - ago)
    Interview.objects.update(started_utc=F("started_utc") - ago, received_at=F("received_at") - ago)


class Visitor:
    """Careful, and stays to the end, unless told otherwise."""

    def __init__(self, protocol, query="psid=P1", *, slug="one", seed=1, post=through_a_test_client):
        self.protocol, self.query, self.slug, self.seed, self._post = protocol, query, slug, seed, post
        self.token = secrets.token_hex(16)
        self.ending = self.person = None

    def ask(self, what, body):
        self.status, self.reply = self._post(f"/take/{self.slug}/{what}", body, self.token)
        self.ending = self.reply.get("ending") or self.ending
        return self.reply

    def start(self, *, age=40, refuses=False, **manner):
        reply = self.ask("start", {"query": self.query, "token": self.token, "device_kind": "phone"})
        if "interview" in reply:
            self.token, self.code, self.plan = (
                reply["token"],
                reply["interview"]["id"],
                reply["interview"]["plan"],
            )
            person = self.person = SimulatedRespondent(self.protocol, self.plan, random.Random(self.seed))
            person.manner, person.refuses, person.screens_before_leaving = Manner(**manner), refuses, -1
            person.person.age = age
            self.take(reply["log"])
        return self

    def take(self, log):
        self.person.take(parse_log("", log).events)
        self.person.elapsed_ms = self.person.events[-1].elapsed_ms

    def send(self, events):
        return self.ask("events", {"events": [as_sent(event) for event in events]})

    def clicks(self, screens=None):
        """Not yet sent. They stop at the gate."""
        events = []
        for done, screen in enumerate(self.person.screens(), 1):
            events += screen
            if done == screens:
                break
        return events

    def answer(self, screens=None):
        reply = self.send(self.clicks(screens))
        if "log" in reply:
            self.take(reply["log"])
        return self

    def finish(self):
        while not self.ending:
            self.answer()
            assert self.status == 200, (self.status, self.reply)
        return self

    @property
    def outcome(self):
        return self.ending and self.ending["outcome"]

    @property
    def interview(self):
        return Interview.objects.get(code=self.code)

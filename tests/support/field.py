"""A study in the field: what its devices hold, and what really happened. The server is never asked for that."""

import json
from dataclasses import dataclass, replace

from django.test import Client

from fieldwork.actions.rescue import load_saved_events
from fieldwork.models import Study, User
from fieldwork.protocol.events import Event
from fieldwork.queries.event_log import replayed, stored_events
from groundwork.forms import uploaded
from tests.support import factories

SMALL = {
    "interview": {"version": "1.0", "tasks": "ctto"},
    "design": {"ctto": ["21111 55555", "11121 44444", "12111 33333"]},
}


@dataclass
class Person:
    code: str
    respondent: str
    values: list
    is_of_the_pilot: bool
    is_finished: bool = False
    has_withdrawn: bool = False
    was_continued: bool = False


@dataclass
class Copy:
    """An interview on one device."""

    person: Person
    package: dict
    events: list
    writer: str = "tablet"
    done: int = 0

    @property
    def is_finished(self):
        return self.done == len(self.events)


class Field:
    # Read afresh each time, since a restore replaces every row.
    study = property(lambda _: Study.objects.get())
    manager = property(lambda _: User.objects.get(username="mia"))
    interviewer = property(lambda _: User.objects.get(username="ivy"))
    researcher = property(lambda _: User.objects.get(username="res"))

    def __init__(self):
        self.people, self.copies = [], []
        study = factories.study(**SMALL)
        for name, role in (("mia", "manager"), ("ivy", "interviewer"), ("res", "researcher")):
            factories.member(study, name, role)
        self.sign_in()

    def sign_in(self):
        self.client = Client()
        self.client.force_login(self.interviewer, "fieldwork.accounts.Backend")

    def _post(self, path, body):
        return self.client.post(f"/api/studies/one/{path}", body, content_type="application/json")

    def ask_for_stock(self):
        order = {"count": 1, "device": "tablet", "known": [person.code for person in self.people]}
        return self._post("stock", json.dumps(order))

    def draw(self):
        (package,) = self.ask_for_stock().json()["interviews"]
        interview = self.study.interviews.get(code=package["id"])
        respondent = f"PERSON{len(self.people):03}"
        events = factories.events_for(interview, respondent=respondent, seed=len(self.people))
        tasks = replayed(interview, events).responses()["ctto"]
        values = [(task["state"], task["value"]) for task in tasks if task["role"] == "main"]
        self.people.append(Person(interview.code, respondent, values, self.study.phase == "pilot"))
        self.copies.append(Copy(self.people[-1], package, events))
        return self.copies[-1]

    def conduct(self, copy, *, to_the_end):
        copy.done = len(copy.events) if to_the_end else max(copy.done, len(copy.events) // 3)
        copy.person.is_finished |= copy.is_finished

    def sync(self, copy):
        """Says whether the server knows the interview. A device drops what is finished and acknowledged."""
        sent = factories.batch(copy.events[: copy.done], copy.writer)
        status = self._post(f"interviews/{copy.person.code}/events", sent).status_code
        assert status in (200, 404)
        is_erased = status == 404 and copy.person.code in self.client.get("/api/me").json()["withdrawn"]
        if is_erased or (status == 200 and copy.is_finished):
            self.copies.remove(copy)
        return status == 200 or is_erased

    def continue_elsewhere(self, copy):
        if self.client.get(f"/api/studies/one/interviews/{copy.person.code}?follows_undo").status_code == 200:
            log = stored_events(self.study.interviews.get(code=copy.person.code).id)
            done = sum(event.kind != "hide" for event in log)  # only an idle device is ever hidden here
            going_on = log + factories.resumed(copy.events, done)[done:]
            events = [event._replace(seq=seq) for seq, event in enumerate(going_on, 1)]
            self.copies.append(replace(copy, events=events, writer="laptop", done=len(log) + 3))
            copy.person.was_continued = True
            self.sync(self.copies[-1])

    def close_while_idle(self, copy):
        """A spare device took the interview over, did nothing, and was closed."""
        interview = (
            self.study.interviews.filter(code=copy.person.code, status="in_progress")
            .exclude(slot=None)
            .first()
        )
        log = stored_events(interview.id) if interview else []
        if log:
            replay = replayed(interview, log)
            hide = Event(len(log) + 1, "hide", log[-1].elapsed_ms, replay.step["task"], replay.offer)
            sent = factories.batch([hide], f"spare{len(log)}")
            assert self._post(f"interviews/{copy.person.code}/events", sent).status_code == 200

    def load_file(self, copy):
        file = factories.saved_file(self.interviewer, copy.package, copy.events[: copy.done], copy.writer)
        load_saved_events(study=self.study, source=uploaded(file), by=self.manager)

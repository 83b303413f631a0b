"""Online respondents and a manager, in any order. After each step the data is what people were told."""

import os
import tempfile
from pathlib import Path

import pytest
from django.test import Client
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from analysis.cleaning import clean
from fieldwork.actions.online.launch import set_paused
from fieldwork.actions.phases import set_phase
from fieldwork.actions.studies import edit_protocol
from fieldwork.models import Study, Visit
from fieldwork.protocol.phases import StudyPhase
from fieldwork.queries.loading import load_dataset
from tests.support import factories
from tests.support.online import Visitor, online_study

pytestmark = pytest.mark.slow

RUNS = int(os.environ.get("SEQUENCES", "4"))
PLACES = 3


class OnlineStudy(RuleBasedStateMachine):
    study = property(lambda _: Study.objects.get())

    def __init__(self):
        super().__init__()
        factories.command("flush", "--noinput")
        online_study(target=PLACES)
        self.people, self.withdrawn, self.arrivals = [], [], 0
        self.backup = Path(tempfile.mkdtemp(dir=OnlineStudy.tmp_path)) / "backup.zip"
        self.arrive(age=40, screens=None)

    @rule(age=st.sampled_from([15, 40, 70]), screens=st.sampled_from([1, None]))
    def arrive(self, age, screens):
        self.arrivals += 1
        visitor = Visitor(self.study.protocol, f"psid=PERSON{self.arrivals:03}", seed=self.arrivals).start(
            age=age
        )
        is_open = self.study.phase == "fieldwork" and not self.study.online_is_paused
        assert (visitor.status == 200) == is_open
        if is_open:
            self.people.append(visitor.answer(screens))

    @precondition(lambda self: any(not person.ending for person in self.people))
    @rule(number=st.integers(0, 9), screens=st.sampled_from([3, None]))
    def go_on(self, number, screens):
        under_way = [person for person in self.people if not person.ending]
        assert under_way[number % len(under_way)].answer(screens).status == 200

    @precondition(lambda self: any(person.ending for person in self.people))
    @rule(number=st.integers(0, 9))
    def withdraw(self, number):
        finished = [person for person in self.people if person.ending]
        person = finished[number % len(finished)]
        assert Client().post("/take/one/withdraw/", {"code": person.ending["code"]}).status_code == 200
        self.people.remove(person)
        self.withdrawn.append(person)

    @rule(phase=st.sampled_from(["fieldwork", "paused", "closed"]), is_paused=st.booleans())
    def manage(self, phase, is_paused):
        set_phase(study=self.study, phase=StudyPhase(phase), by=None)
        set_paused(study=self.study, is_paused=is_paused and phase != "fieldwork", by=None)

    @rule(seconds=st.integers(0, 9))
    def edit_the_protocol(self, seconds):
        assert edit_protocol(study=self.study, changes={"qc": {"speeder_seconds": seconds}}, by=None)

    @rule()
    def back_up_withdraw_and_restore(self):
        self.backup.unlink(missing_ok=True)
        factories.command("backup", self.backup)
        if any(person.ending for person in self.people):
            self.withdraw(0)
        factories.command("restore", self.backup, "--replace")

    @invariant()
    def the_data_is_what_people_were_told(self):
        data = clean(load_dataset(self.study)).cleaned()
        told_complete = {person.code: person for person in self.people if person.outcome == "complete"}
        assert set(data.interviews["interview"]) == set(told_complete)
        for code, person in told_complete.items():
            made = [row["choice"] for row in person.person.replay.responses()["dce"] if row["role"] == "main"]
            assert data.dce.loc[data.dce["interview"] == code, "choice"].tolist() == made

    @invariant()
    def nobody_is_let_in_past_the_target_and_nobody_who_withdrew_is_back(self):
        assert Visit.objects.exclude(admitted_at=None).count() <= PLACES
        stored = factories.all_stored_text()
        assert not any(person.query.removeprefix("psid=") in stored for person in self.withdrawn)


@pytest.mark.django_db(transaction=True)
def test_any_sequence_online(tmp_path):
    OnlineStudy.tmp_path = tmp_path
    run_state_machine_as_test(OnlineStudy, settings=settings(max_examples=RUNS, stateful_step_count=20))

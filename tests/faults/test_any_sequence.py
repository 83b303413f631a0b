"""Features in any order. After each step the promises hold, and at the end every remedy is tried."""

import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.test import override_settings
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import evenpoint
from analysis.cleaning import clean
from fieldwork.actions.clearance import set_needs
from fieldwork.actions.deletion import delete_study
from fieldwork.actions.phases import set_phase
from fieldwork.actions.retention import erase_part
from fieldwork.actions.stock import release_stock
from fieldwork.actions.studies import change_protocol
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Exclusion, Interview, Study
from fieldwork.protocol.phases import GIVING_REAL_STOCK, StudyPhase
from fieldwork.protocol.retention import ERASABLE, Kept, erased_with
from fieldwork.queries.belonging import answers_fit, held_apart, is_frozen
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.versions import versions_of
from fieldwork.training.clearance import USUAL_NEEDS, Needs
from groundwork.errors import InputError
from qc.actions import admit_interview, choose_version, decide_on_interview
from qc.undoing import undo_import
from tests.support import factories
from tests.support.audit_log import logged
from tests.support.field import SMALL, Field
from tests.support.practising import practised
from tests.support.seeds import STUDY_SEED
from tests.support.traces import text_of_files

pytestmark = pytest.mark.slow

RUNS = int(os.environ.get("SEQUENCES", "10"))
METHODS = [
    {},
    {"interview": SMALL["interview"] | {"tto": "lead_time"}},
    {"interview": SMALL["interview"] | {"ctto_years": 20}},
    {"design": {"ctto": ["21111 55555", "11112 22222"]}},
]
a_number, yes_or_no = st.integers(0, 11), st.booleans()


def one_of(things, number):
    things = list(things)
    return things[number % len(things)]


class Fieldwork(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=Fieldwork.tmp_path))
        self.own_files = override_settings(MEDIA_ROOT=self.folder / "files")
        self.own_files.enable()
        factories.command("flush", "--noinput")
        self.field = Field()
        self.method, self.exports, self.is_behind = {}, [], False
        self.phase, self.erased = StudyPhase.FIELDWORK, set()
        self.back_up()

    study = property(lambda self: self.field.study)
    manager = property(lambda self: self.field.manager)

    def started(self):
        real = self.study.interviews.started().filter(practice_respondent="")
        return real.exclude(status="withdrawn").order_by("id")

    def person(self, interview):
        return next(person for person in self.field.people if person.code == interview.code)

    def counted(self):
        """By id, the values that a researcher would get."""
        tasks = clean(load_dataset(self.study), []).cleaned().ctto
        return {
            code: list(zip(own["state"], own["value"], strict=True))
            for code, own in tasks.groupby("interview")
        }

    @contextmanager
    def audited(self, by=None):
        before, entries = self.counted(), self.study.audit.count()
        yield
        if self.counted() != before:
            new = self.study.audit.order_by("id")[entries:]
            assert (by or self.manager) in [entry.by for entry in new]

    @initialize(stock=st.integers(1, 3), method=st.sampled_from(METHODS), release=yes_or_no, pilot=yes_or_no)
    def begin(self, stock, method, release, pilot):
        if pilot:
            self.change_phase(StudyPhase.PILOT)
        for _ in range(stock):
            self.field.draw()
        if release:
            self.release()
            self.change_the_method(method)
        self.draw_and_interview(to_the_end=True)

    # Devices

    @rule(to_the_end=yes_or_no)
    def draw_and_interview(self, to_the_end):
        if self.phase not in GIVING_REAL_STOCK:
            drawn = self.study.interviews.count()
            assert self.field.ask_for_stock().status_code != 200
            assert self.study.interviews.count() == drawn
            return
        self.field.conduct(copy := self.field.draw(), to_the_end=to_the_end)
        self.field.sync(copy)

    @precondition(lambda self: self.field.copies)
    @rule(which=a_number, to_the_end=yes_or_no, online=yes_or_no)
    def go_on(self, which, to_the_end, online):
        self.field.conduct(copy := one_of(self.field.copies, which), to_the_end=to_the_end)
        if online:
            self.field.sync(copy)

    def single_copies(self):
        return [copy for copy in self.field.copies if not copy.person.was_continued]

    @precondition(single_copies)
    @rule(which=a_number, first_finishes=yes_or_no)
    def continue_on_a_second_device(self, which, first_finishes):
        copy = one_of(self.single_copies(), which)
        if not copy.is_finished:
            self.field.conduct(copy, to_the_end=False)
            self.field.sync(copy)
        self.field.continue_elsewhere(copy)
        if first_finishes:
            self.field.conduct(copy, to_the_end=True)
            self.field.sync(copy)

    @precondition(lambda self: self.field.copies)
    @rule(which=a_number)
    def close_an_idle_device(self, which):
        copy = one_of(self.field.copies, which)
        self.field.conduct(copy, to_the_end=False)
        self.field.sync(copy)
        unsettled = self.study.interviews.awaiting_review().count()
        self.field.close_while_idle(copy)
        assert self.study.interviews.awaiting_review().count() == unsettled

    @precondition(lambda self: any(copy.done for copy in self.field.copies))
    @rule(which=a_number)
    def load_a_devices_file(self, which):
        with self.audited():
            self.field.load_file(one_of((copy for copy in self.field.copies if copy.done), which))

    # Training

    @precondition(lambda self: self.phase in GIVING_REAL_STOCK)
    @rule()
    def practise(self):
        counted = self.counted()
        assert practised(self.study, self.field.interviewer).status == "complete"
        assert self.counted() == counted

    @precondition(lambda self: self.field.copies and self.phase in GIVING_REAL_STOCK)
    @rule(which=a_number)
    def go_on_without_clearance(self, which):
        set_needs(study=self.study, needs=USUAL_NEEDS, spares_those_at_work=False, by=self.manager)
        assert self.field.ask_for_stock().status_code == 403
        self.go_on(which, to_the_end=True, online=True)
        set_needs(study=self.study, needs=Needs(), spares_those_at_work=False, by=self.manager)

    # The protocol

    @rule()
    def release(self):
        release_stock(member=self.field.interviewer.memberships.get(), by=self.manager)

    def change_protocol(self, **content):
        with self.audited():
            change_protocol(study=self.study, protocol=factories.protocol(**SMALL | content), by=self.manager)

    @rule(age=st.integers(16, 19))
    def edit_the_protocol(self, age):
        self.change_protocol(**self.method, lowest_age=age)

    @precondition(lambda self: not self.is_behind and not is_frozen(self.study))
    @rule(method=st.sampled_from(METHODS))
    def change_the_method(self, method):
        self.change_protocol(**method)
        self.method = method
        self.back_up()  # test_rescue.py has a change of method that a restore loses

    # Backups and files

    @rule()
    def back_up(self):
        factories.command("backup", self.folder / "backup.zip")
        self.in_backup = set(self.study.interviews.exclude(slot=None).values_list("code", flat=True))

    def restore(self, name):
        factories.command("restore", self.folder / name, "--replace")
        self.field.sign_in()

    def export(self, *options):
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        factories.command("export", "one", "--raw", *options, "--out", folder)
        return folder

    @precondition(lambda self: self.started())
    @rule(paradata=yes_or_no, import_at_once=yes_or_no)
    def export_and_restore(self, paradata, import_at_once):
        self.catch_up()
        # A limit in docs/administrators.md: answers by another kind of trade-off are only in the paradata.
        drawn_from = [interview.drawn_from.protocol for interview in held_apart(self.study)]
        paradata |= not all(answers_fit(protocol, self.study.protocol) for protocol in drawn_from)
        # And another: a version can be chosen only with the draw and the whole log.
        for interview in self.study.interviews.filter(set_aside__isnull=False).distinct():
            if not (paradata and interview.code in self.in_backup):
                self.adopt_the_finished_version(interview)
        self.exports.append(self.export(*[] if paradata else ["--no-events"]))
        self.restore("backup.zip")
        self.is_behind = True
        if import_at_once:
            self.catch_up()

    def catch_up(self):
        """Import the latest export. If an earlier import is in its way, do as the message says."""
        if not self.is_behind:
            return
        with self.audited():
            try:
                factories.import_folder(self.study, self.exports[-1], self.manager)
            except InputError as error:
                if "undo the earlier import" not in str(error):
                    raise
                for record in self.study.imports.filter(undone_at=None):
                    undo_import(record=record, reason="In the way", by=self.manager)
                factories.import_folder(self.study, self.exports[-1], self.manager)
        self.is_behind = False

    @precondition(lambda self: self.exports)
    @rule(which=a_number, by_a_researcher=yes_or_no)
    def import_any_export(self, which, by_a_researcher):
        by = self.field.researcher if by_a_researcher else self.manager
        before = self.counted()
        with self.audited(by):
            try:
                factories.import_folder(self.study, one_of(self.exports, which), by)
            except InputError:
                assert self.counted() == before
        if by_a_researcher:
            assert before.items() <= self.counted().items()

    @precondition(lambda self: self.started())
    @rule()
    def import_the_deidentified_export(self):
        with pytest.raises(InputError, match="own de-identified export"):
            factories.import_folder(self.study, self.export("--deidentified", "--no-events"), self.manager)

    @precondition(lambda self: self.study.imports.filter(undone_at=None))
    @rule(which=a_number)
    def undo_an_import(self, which):
        with self.audited():
            undo_import(
                record=one_of(self.study.imports.filter(undone_at=None), which), reason="Oh", by=self.manager
            )
        self.is_behind = True

    # Decisions

    @precondition(lambda self: self.started())
    @rule(which=a_number)
    def exclude_or_restore(self, which):
        interview = one_of(self.started(), which)
        exclude = not interview.exclusions.filter(lifted_at=None).exists()
        reason = f"Because of {interview.respondent.lower()}'s hearing"
        with self.audited():
            decide_on_interview(interview=interview, exclude=exclude, reason=reason, by=self.manager)

    def adopt_the_finished_version(self, interview):
        finished = [version for version in versions_of(interview) if version.replay.status == "complete"]
        if finished and finished[0].aside:
            with self.audited():
                choose_version(
                    interview=interview, version=finished[0].fingerprint, reason="Whole", by=self.manager
                )

    @precondition(lambda self: self.study.interviews.awaiting_review())
    @rule(which=a_number)
    def settle_versions(self, which):
        self.adopt_the_finished_version(one_of(self.study.interviews.awaiting_review().order_by("id"), which))

    @precondition(lambda self: self.started())
    @rule(which=a_number, leaves_traces=yes_or_no)
    def withdraw(self, which, leaves_traces):
        if leaves_traces:
            self.exclude_or_restore(which)
            self.study.jobs.create(kind="export", options={"raw": True})
            assert factories.run_latest_job().status == "done"
        interview = one_of(self.started(), which)
        with self.audited():
            withdraw(interview=interview, by=self.manager)
        self.person(interview).has_withdrawn = True

    # Phases, retention and deletion

    @precondition(lambda self: not self.erased)
    @rule(phase=st.sampled_from(list(StudyPhase)[:-1]))
    def change_phase(self, phase):
        counted = self.counted()
        set_phase(study=self.study, phase=phase, by=self.manager)
        self.phase = phase
        assert self.counted() == counted

    def close(self):
        if self.phase != StudyPhase.CLOSED:
            self.change_phase(StudyPhase.CLOSED)

    @rule(which=a_number)
    def archive_restore_and_take_back(self, which):
        self.close()
        factories.command("backup", self.folder / "closed.zip")
        set_phase(study=self.study, phase=StudyPhase.ARCHIVED, by=self.manager)
        self.restore("closed.zip")
        with pytest.raises(InputError, match="archived"):
            change_protocol(
                study=self.study,
                protocol=factories.protocol(**SMALL | self.method, target=7),
                by=self.manager,
            )
        if self.field.copies:
            self.go_on(which, to_the_end=True, online=True)
        factories.command("set_phase", "one", "closed")

    @precondition(lambda self: len(self.field.people) > 1 and self.erased != set(ERASABLE))
    @rule(which=a_number, then_restore=yes_or_no)
    def close_and_erase(self, which, then_restore):
        self.close()
        part = one_of((part for part in ERASABLE if part not in self.erased), which)
        counted = self.counted()
        erase_part(study=self.study, part=part, by=self.manager)
        self.erased |= set(erased_with(part))
        assert self.counted() == counted
        with pytest.raises(InputError, match="cannot be reopened"):
            set_phase(study=self.study, phase=StudyPhase.FIELDWORK, by=self.manager)
        if then_restore and self.started():
            self.export_and_restore(paradata=True, import_at_once=True)

    @rule()
    def delete_restore_and_move_to_a_new_server(self):
        factories.command("backup", self.folder / "last.zip")
        drawn = set(self.study.interviews.exclude(conducted_by=None).values_list("code", flat=True))
        delete_study(study=self.study, by=self.manager)
        for backup in (None, "backup.zip", "last.zip"):
            if backup:
                self.restore(backup)
            assert (Study.with_stages.count(), Interview.objects.count()) == (0, 0)
            assert self.codes_stored(self.field.people) == []
            assert drawn <= set(self.field.client.get("/api/me").json()["withdrawn"])
        factories.command("flush", "--noinput")
        self.restore("last.zip")

    # The promises

    def codes_stored(self, people):
        stored = (factories.all_stored_text() + text_of_files(self.folder / "files")).upper()
        return [person.respondent for person in people if person.respondent in stored]

    def who_should_count(self):
        return [one for one in self.field.people if not (one.has_withdrawn or one.is_of_the_pilot)]

    @invariant()
    def no_restore_or_import_undoes_a_phase_or_an_erasure(self):
        assert self.study.phase == self.phase
        assert {part for part in ERASABLE if self.study.erased_at(part)} == self.erased
        if Kept.CODES in self.erased:
            assert self.codes_stored(self.field.people) == []

    @invariant()
    def a_finished_interview_is_counted_once_or_can_be_found(self):
        counted, study = self.counted(), self.study
        assert counted.items() <= {one.code: one.values for one in self.who_should_count()}.items()
        lists = (study.interviews.excluded(), held_apart(study), study.interviews.awaiting_review())
        listed = {interview.code for found in lists for interview in found}
        on_a_device = {copy.person.code for copy in self.field.copies if copy.is_finished}
        assert not counted.keys() & {interview.code for interview in held_apart(study)}
        for person in self.who_should_count():
            if person.is_finished and not self.is_behind:
                assert person.code in counted.keys() | listed | on_a_device

    @invariant()
    def nothing_of_the_withdrawn_remains(self):
        if gone := [person for person in self.field.people if person.has_withdrawn]:
            assert self.codes_stored(gone) == []
            for interview in self.study.interviews.filter(code__in=[person.code for person in gone]):
                assert (interview.status, interview.events.count(), interview.ctto.count()) == (
                    "withdrawn",
                    0,
                    0,
                )

    @invariant()
    def every_exclusion_is_a_managers_decision_in_the_audit_log(self):
        study = self.study
        for exclusion in Exclusion.objects.filter(interview__study=study, lifted_at=None):
            decision = study.decisions.get(exclusions=exclusion, by=self.manager)
            detail = f"Interview {exclusion.interview.code}: {decision.reason}"
            assert (self.manager, "Excluded an interview", detail) in logged(study)

    def teardown(self):
        try:
            if not sys.exc_info()[0]:
                self.every_remedy_works()
        finally:
            self.own_files.disable()

    def every_remedy_works(self):
        self.catch_up()
        for copy in [copy for copy in self.field.copies if copy.done]:
            if not self.field.sync(copy):
                self.field.load_file(copy)
                assert self.field.sync(copy)
        for interview in self.study.interviews.awaiting_review():
            self.adopt_the_finished_version(interview)
        for interview in self.study.interviews.excluded():
            decide_on_interview(interview=interview, exclude=False, reason="Fine", by=self.manager)
        elsewhere = {}
        for interview in held_apart(self.study).filter(status="complete"):
            if answers_fit(interview.drawn_from.protocol, self.study.protocol):
                admit_interview(interview=interview, reason="The same", by=self.manager)
            else:
                folder = self.export("--no-events", "--protocol-version", interview.drawn_from.number)
                tasks = evenpoint.read_dataset(folder).main_tasks
                own = tasks[tasks["interview"] == interview.code]
                elsewhere[interview.code] = list(zip(own["state"], own["value"], strict=True))
        finished = {one.code: one.values for one in self.who_should_count() if one.is_finished}
        assert self.counted() | elsewhere == finished
        self.nothing_of_the_withdrawn_remains()


def test_no_sequence_strands_doubles_or_quietly_changes_an_interview(transactional_db, tmp_path):
    Fieldwork.tmp_path = tmp_path
    how = settings(max_examples=RUNS, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(seed(STUDY_SEED)(Fieldwork), settings=how)

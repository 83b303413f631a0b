"""A raw export made after the backup brings back what a restore lost."""

import pytest
from django.core.management import CommandError

from fieldwork.actions.corrections import can_be_corrected, correct_details
from fieldwork.actions.rescue import load_saved_events
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Interview
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.versions import versions_of
from groundwork.errors import InputError
from groundwork.forms import uploaded
from qc.actions import choose_version, decide_on_interview
from qc.undoing import undo_import
from tests.support import factories


def answers(study):
    data = load_dataset(study)
    return [
        sorted(getattr(data, name).to_csv(index=False).splitlines()) for name in ("interviews", "ctto", "dce")
    ]


@pytest.fixture
def backup(tmp_path):
    return lambda: factories.command("backup", tmp_path / "backup.zip")


@pytest.fixture
def export_and_restore(tmp_path):
    """Into an empty installation, as after the loss of a server."""

    def run(*options):
        factories.command("export", "one", "--raw", *options, "--out", tmp_path / "later")
        Interview.objects.filter(status="withdrawn").update(status="drawn")  # nothing to carry over
        factories.command("restore", tmp_path / "backup.zip", "--replace")
        return tmp_path / "later"

    return run


@pytest.mark.servers
@pytest.mark.parametrize("options", [[], ["--no-events"]])
def test_stock_and_unfinished_interviews_catch_up(
    study, manager, interviewer, backup, export_and_restore, options
):
    done = factories.conducted(study, interviewer, respondent="A")
    stock, begun, leaves = (factories.drawn(study, interviewer) for _ in range(3))
    factories.send(begun, factories.events_for(begun)[:40])
    before = answers(study)
    backup()
    for interview in (stock, begun, leaves):
        factories.send(interview, factories.events_for(interview))
    factories.conducted(study, interviewer, respondent="New")
    decide_on_interview(interview=stock, exclude=True, reason="Rushed", by=manager)
    later = answers(study)

    folder = export_and_restore(*options)
    with pytest.raises(InputError, match="adds to 3 interviews conducted here, which only a manager"):
        factories.import_folder(study, folder, factories.member(study, "res", "researcher"))
    factories.import_folder(study, folder, manager)
    factories.command("rebuild", "one")
    assert answers(study) == later
    assert "0 new interviews" in factories.import_folder(study, folder, manager)[-1]
    assert stored_events(done.id) == factories.events_for(done, respondent="A")

    undo_import(record=study.imports.get(), reason="To see", by=manager)
    assert answers(study) == before
    factories.import_folder(study, folder, manager)
    assert answers(study) == later


def test_a_files_rows_stand_in_until_the_device_has_sent_the_whole_log(
    study, manager, backup, export_and_restore
):
    interview = factories.drawn(study, manager)
    backup()
    factories.send(interview, events := factories.events_for(interview))
    later = answers(study)
    factories.import_folder(study, export_and_restore("--no-events"), manager)
    factories.send(interview, events[:100])
    assert answers(study) == later
    assert not can_be_corrected(study.interviews.get())
    factories.import_folder(study, export_and_restore(), manager)  # now with half of the log
    assert answers(study) == later
    factories.send(interview, events[100:])
    undo_import(record=study.imports.get(), reason="Not needed", by=manager)
    assert answers(study) == later
    assert can_be_corrected(study.interviews.get())


def test_stock_whose_respondent_withdrew_takes_no_events(study, manager, backup, export_and_restore):
    interview = factories.drawn(study, manager)
    backup()
    factories.send(interview, events := factories.events_for(interview))
    withdraw(interview=interview, by=manager)
    factories.import_folder(study, export_and_restore(), manager)
    factories.send(interview, events)
    assert (study.interviews.get().status, stored_events(interview.id)) == ("withdrawn", [])


def test_a_version_that_was_set_aside_comes_back_to_be_chosen(study, manager, backup, export_and_restore):
    interview = factories.drawn(study, manager)
    backup()
    events = factories.events_for(interview)
    factories.send(interview, factories.resumed(events, 50)[:60], writer="laptop")
    factories.send(interview, events)
    folder = export_and_restore()
    factories.import_folder(study, folder, manager)
    finished = versions_of(study.interviews.awaiting_review().get())[1]
    choose_version(interview=interview, version=finished.fingerprint, reason="It is whole", by=manager)
    assert "keeps its own record of 1 interview" in factories.import_folder(study, folder, manager)[0]
    assert stored_events(interview.id) == events
    assert not study.interviews.awaiting_review().exists()


def test_an_interview_that_came_back_unfinished_is_finished_by_its_devices_file(
    study, manager, interviewer, signed_in, backup, export_and_restore
):
    backup()
    order = {"count": 1, "device": "d"}
    stock = signed_in(interviewer).post("/api/studies/one/stock", order, content_type="application/json")
    events = factories.events_for(interview := study.interviews.get())
    factories.send(interview, events[:80])
    factories.import_folder(study, export_and_restore(), manager)
    file = factories.saved_file(interviewer, stock.json()["interviews"][0], events)
    load_saved_events(study=study, source=uploaded(file), by=manager)
    undo_import(record=study.imports.get(), reason="Not needed", by=manager)
    assert stored_events(study.interviews.get(status="complete").id) == events


def test_an_older_export_changes_nothing_and_an_edited_one_is_refused(study, manager, tmp_path):
    interview = factories.conducted(study, manager, respondent="TYPO")
    factories.command("export", "one", "--raw", "--out", folder := tmp_path / "older")
    original = (folder / "interviews.csv").read_text()
    (folder / "interviews.csv").write_text(original.replace("TYPO", "EDITED"))
    with pytest.raises(CommandError, match="with another respondent"):
        factories.command("import_study", "one", folder)
    (folder / "interviews.csv").write_text(original)
    correct_details(interview=interview, details={"respondent": "RIGHT"}, by=manager)
    assert f"where the file differs: {interview.code}" in factories.command("import_study", "one", folder)
    assert study.interviews.get().respondent == "RIGHT"

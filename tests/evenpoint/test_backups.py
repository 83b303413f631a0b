import json
import os
import zipfile

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from analysis.weighting.actions import rake_weights
from evenpoint.backups.contents import backed_up_models, rows_of
from fieldwork.actions.attempts import SentAttempt, receive_attempts
from fieldwork.actions.devices import note_report
from fieldwork.actions.sample import load_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import JobFile, Study
from fieldwork.sampling.sample import Person
from qc.actions import decide_on_interview
from qc.call_backs import draw_call_backs
from tests.support import factories
from tests.support.installation import Installation


def everything():
    return {table: list(rows_of(model)) for table, model in backed_up_models(apps).items()}


@pytest.fixture
def backup(transactional_db, study, interviewer, manager, signed_in, tmp_path):
    interview = factories.conducted(study, interviewer, respondent="محمد")
    load_list(
        study=study,
        people=[Person(code, {"area": "N"}, "ivy") for code in ("محمد", "LATER")],
        name="l",
        by=None,
    )
    attempt = SentAttempt(id="a", code="LATER", outcome="appointment", at=factories.MONDAY)
    receive_attempts(study=study, attempts=[attempt], by=interviewer)
    rake_weights(study=study, population={"area": {"N": 1.0}}, lowest=None, highest=None, by=None)
    draw_call_backs(study=study, percent=15, by=None)
    note_report(member=interviewer.memberships.get(), device="d", user_agent="", interviews=1, attempts=0)
    decide_on_interview(interview=interview, exclude=True, reason="Why", by=manager)
    signed_in(manager).post("/studies/one/data/", {"format": "csv"})
    factories.run_latest_job()
    factories.command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.mark.servers
def test_a_restore_overwrites_only_when_asked_and_gives_back_every_row_and_file(backup):
    before, file = everything(), JobFile.objects.get().content
    with file.open() as opened:
        content = opened.read()
    file.storage.delete(file.name)
    factories.study("later")
    with pytest.raises(CommandError, match="holds data"):
        factories.command("restore", backup)
    assert Study.objects.count() == 2
    factories.command("restore", backup, "--replace")
    assert everything() == before
    with JobFile.objects.get().content.open() as opened:
        assert opened.read() == content
    assert factories.study("later").id not in [row[0] for row in before["fieldwork_study"]]


def test_a_restore_over_data_signs_everyone_out_and_erases_the_files_it_replaces(backup, manager, signed_in):
    client = signed_in(manager)
    later = JobFile.objects.get().job.files.create(name="b", size=1, content=SimpleUploadedFile("b", b"x"))
    factories.command("restore", backup, "--replace")
    assert client.get("/api/me").status_code == 401
    assert not later.content.storage.exists(later.content.name)


def test_a_restore_does_not_put_someone_who_withdrew_back_on_the_list(backup, study, interviewer, manager):
    withdraw(interview=factories.conducted(study, interviewer, respondent="later"), by=manager)
    factories.command("restore", backup, "--replace")
    assert "LATER" not in factories.all_stored_text()
    assert load_list(study=study, people=[Person("LATER", {})], name="l", by=None).endswith("1 who withdrew.")


def test_accounts_alone_count_as_data_that_a_restore_would_erase(db, tmp_path):
    factories.administrator()
    with pytest.raises(CommandError, match="holds data"):
        factories.command("restore", tmp_path / "any.zip")


def rewritten(backup, change):
    with zipfile.ZipFile(backup) as archive:
        entries = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(backup, "w") as archive:
        for name, content in entries.items():
            if content is not None:
                archive.writestr(name, content)


DAMAGE = {
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-200]),
    "a flipped bit": lambda path: path.write_bytes(
        (data := path.read_bytes())[:5000] + bytes([data[5000] ^ 1]) + data[5001:]
    ),
    "an edited row": lambda path: rewritten(path, lambda _, content: content.replace(b'"ivy"', b'"eve"')),
    "a missing table": lambda path: rewritten(
        path, lambda name, content: None if "loggedevent" in name else content
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_backup_is_refused(backup, damage):
    before = everything()
    DAMAGE[damage](backup)
    with pytest.raises(CommandError, match="is damaged"):
        factories.command("restore", backup, "--replace")
    assert everything() == before


def test_a_backup_from_a_later_version_is_refused(backup):
    def later(name, content):
        return (
            json.dumps(json.loads(content) | {"migrations": [["qc", "9999_later"]]})
            if name == "manifest.json"
            else content
        )

    rewritten(backup, later)
    with pytest.raises(CommandError, match="Upgrade first"):
        factories.command("restore", backup, "--replace")


@pytest.mark.skipif("DATABASE_URL" not in os.environ, reason="runs in the pass on PostgreSQL")
@pytest.mark.servers
def test_a_backup_from_sqlite_restores_into_postgresql(installation, tmp_path):
    laptop = Installation(tmp_path / "laptop", on_servers=False)
    laptop.run("simulate", "one", "--interviews", 5)
    laptop.run("backup", tmp_path / "laptop.zip")
    installation.run("restore", tmp_path / "laptop.zip")
    assert (
        installation.python("from django.db import connection\nprint(json.dumps(connection.vendor))")
        == "postgresql"
    )
    assert installation.exported_bytes("one") == laptop.exported_bytes("one")
    assert "Added 2" in installation.run("simulate", "one", "--interviews", 2)

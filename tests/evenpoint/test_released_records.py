"""The audit log and the jobs that release 0.2.0 stored. See tests/released/README.md."""

import json
import zipfile

import pytest
from django.utils.html import escape

from fieldwork.actions.erasing.person import ERASED
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import AuditEntry, Study, User
from fieldwork.models.audit_event import audit_events
from tests.support import factories
from tests.support.installation import ROOT, Installation

RECORDS = ROOT / "tests/released/0.2.0/records.zip"
AT = "/studies/records/"
# Each can be read in two ways, or was cut at the wrong colon by that release's own erasure.
UNREAD = {
    "Called: Erased when a respondent withdrew.",
    "Interview z: Seen: dementia",
    "Interview y: z: Is blind",
    "wrong; 2 interviews removed: no.csv; 3 interviews removed: LEAVES, J was in it: dementia",
    "LEAVES, J.csv",
    "Ours, version A, version 2",
}


def as_released(backup=RECORDS):
    """Each row's label and detail, by its id."""
    with zipfile.ZipFile(backup) as archive, archive.open("tables/fieldwork_auditentry.jsonl") as lines:
        columns = json.loads(next(lines))
        rows = [dict(zip(columns, json.loads(line), strict=True)) for line in lines]
    return {row["id"]: (row["action"], row["detail"]) for row in rows}


def as_shown():
    return {entry.id: (entry.shown_action(), entry.shown_detail()) for entry in AuditEntry.objects.all()}


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """Migrated by a real installation and saved as today's backup, since a test's database cannot be migrated."""
    folder = tmp_path_factory.mktemp("records")
    site = Installation(folder / "home", on_servers=False)
    site.run("restore", RECORDS)
    site.run("backup", folder / "now.zip")
    return folder / "now.zip"


@pytest.fixture
def records(db, upgraded):
    factories.command("restore", upgraded)
    return Study.objects.get(slug="records")


def withdraw_the_three(study):
    for interview in (
        study.interviews.get(respondent="LEAVES, J"),
        *study.interviews.filter(code__in=["a: b", "z"]),
    ):
        withdraw(interview=interview, by=None)


def test_its_log_reads_as_it_did(records, signed_in):
    assert as_shown() == as_released()
    assert set(AuditEntry.objects.filter(code="").values_list("detail", flat=True)) == UNREAD
    assert not AuditEntry.objects.exclude(code="").exclude(action="", detail="").exists()
    page = signed_in(User.objects.get(username="manager")).get(f"{AT}audit/").text
    for entry in records.audit.all():
        action, detail = as_released()[entry.id]
        assert f"<td>{escape(action)}</td><td>{escape(detail)}</td>" in page


def test_its_subjects_are_told_from_its_reasons(records):
    fields = list(records.audit.values_list("fields", flat=True))
    north = {"interviewer": "Berg, Ola: north", "matters": []}
    for wanted in (
        {"kind": "exclude", "interview": "a", "reason": "b: is deaf"},
        {"kind": "exclude", "interview": "a: b", "reason": "Why: dementia, they say"},
        {"kind": "drop_batch", "batch": 2, "reason": "Quick: 3 minutes, or less"} | north,
        {"kind": "remove", "batch": None, "reason": "Left, batch 2: moved"} | north,
        {"kind": "retrain", "interviewer": "Zed", "batch": 1, "matters": [], "reason": "Before: the undoing"},
        {"interview": "x; 1 stored file(s) erased", "files": 0},
        {"name": "Cleaned data (job 1)", "job": 6, "kind": "export"},
        {"variables": ["sex"], "lowest": 0.25, "highest": 3},
    ):
        assert wanted in fields


def test_its_protocol_versions_keep_their_authors(records, signed_in):
    page = signed_in(User.objects.get(username="manager")).get(f"{AT}protocol/versions/")
    authors = {version.number: author for version, author, _ in page.context["rows"]}
    assert authors == {1: None, 7: None} | dict.fromkeys(range(2, 7), "manager")


@pytest.mark.servers
def test_the_log_is_migrated_on_any_database(records):
    migrated = list(AuditEntry.objects.values_list())
    for key, (action, detail) in as_released().items():
        AuditEntry.objects.filter(id=key).update(code="", fields={}, action=action, detail=detail)
    factories.migrate_data("qc.migrations.0009_read_the_audit_log.read_audit_log")
    assert list(AuditEntry.objects.values_list()) == migrated


@pytest.mark.servers
def test_a_withdrawal_erases_rows_whether_or_not_they_could_be_read(records):
    withdraw_the_three(records)
    stored = factories.all_stored_text()
    assert "dementia" not in stored
    assert "LEAVES, J" not in stored
    details = [detail for _, detail in as_shown().values()]
    for kept in ("Interview a: b: is deaf", "Interview y: z: Is blind", f"Interview a: b: {ERASED}"):
        assert kept in details
    assert len(details) == len(as_released()) + 3


def test_rewording_every_label_does_not_stop_an_erasure(records, monkeypatch):
    for event in audit_events().values():
        monkeypatch.setattr(event, "action", lambda self: "Did something")
        monkeypatch.setattr(event, "label", "Did something", raising=False)
        monkeypatch.setattr(event, "detail", lambda self: "In other words")
    records.audit.filter(code="").update(action="Did something")
    withdraw_the_three(records)
    assert "dementia" not in factories.all_stored_text()


@pytest.mark.slow
@pytest.mark.servers
def test_restoring_it_erases_again_those_who_have_withdrawn_since(tmp_path):
    site = Installation(tmp_path / "home")
    everything = (
        "from tests.support.factories import all_stored_text\n"
        "print(json.dumps([word in all_stored_text() for word in ('dementia', 'LEAVES, J', 'is deaf')]))"
    )
    site.run("restore", RECORDS)
    assert site.python(everything) == [True, True, True]
    site.python(f"from {__name__} import *\nwithdraw_the_three(Study.objects.get(slug='records'))")
    site.run("restore", RECORDS, "--replace")
    assert site.python(everything) == [False, False, True]
    assert not [path for path in (site.home / "files").rglob("*.*") if b"LEAVES" in path.read_bytes()]


def test_its_jobs_of_every_kind_show_their_results(records, signed_in):
    client = signed_in(User.objects.get(username="manager"))
    shown = {
        "import": "Imported 1 interview and 1 cTTO value.",
        "preview": "Check: Import of LEAVES, J.csv",
        "export": "Raw data for CSV",
        "fit": "1. cTTO, least squares",
        "study_report": "report.toml",
        "qc_report": "qc-interviewers.csv",
        "threshold": "What you should know",
        "design": "8 tasks in 2 blocks",
        "outcome_preview": "Check: trial.csv",
        "outcome": "Download the scored file",
    }
    finished = records.jobs.filter(status="done")
    assert {job.kind for job in finished} == set(shown)
    for job in finished:
        assert shown[job.kind] in client.get(f"{AT}jobs/{job.id}/").text, job.kind


@pytest.mark.servers
def test_an_outcomes_warnings_are_set_apart_from_its_notes(study, manager, signed_in):
    notes = ["Warning: left out 2 answers.", "Times are in months.", "Ignored: the seed."]
    job = study.jobs.create(
        kind="outcome", status="done", result={"notes": notes, "tables": [], "charts": []}
    )
    for _ in range(2):  # a second time changes nothing
        factories.migrate_data("analysis.migrations.0003_warnings_apart.set_warnings_apart")
    page = signed_in(manager).get(f"/studies/one/jobs/{job.id}/").text
    assert '<p class="notice warning">Warning: left out 2 answers.</p>' in page
    assert "<li>Times are in months.</li><li>Ignored: the seed.</li></ul>" in page
    assert page.count("left out 2 answers") == 1


def test_its_study_report_can_be_erased_for_someone_who_had_withdrawn(records, signed_in):
    client = signed_in(User.objects.get(username="manager"))
    page = f"{AT}interviews/{records.interviews.filter(status='withdrawn').first().id}/"
    assert "Erase those reports" in client.get(page).text
    client.post(f"{page}decide/", {"action": "erase_reports"})
    assert [file.name for file in records.jobs.get(kind="study_report").files.all()] == ["value-set.toml"]
    assert records.jobs.get(kind="qc_report").files.count() == 2


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_every_row_in_a_releases_first_backup_is_read(release, tmp_path):
    backup = ROOT / "tests/released" / release / "backup.zip"
    site = Installation(tmp_path / "home", on_servers=False)
    site.run("restore", backup)
    rows = site.python(
        "rows = AuditEntry.objects.exclude(code='')\n"
        "print(json.dumps([(row.id, row.shown_action(), row.shown_detail()) for row in rows]))"
    )
    assert {key: (action, detail) for key, action, detail in rows} == as_released(backup)

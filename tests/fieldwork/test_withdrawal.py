import zipfile
from pathlib import Path

import pytest
from django.core.files.storage import FileSystemStorage
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.exports.writing import write_export
from fieldwork.actions.corrections import correct_details
from fieldwork.actions.erasing.jobs import newest_interview
from fieldwork.actions.erasing.person import ERASED
from fieldwork.actions.withdrawal import withdraw
from fieldwork.jobs.queue import start_job
from fieldwork.models import JobFile, SetAsideEvent, Study
from fieldwork.queries.loading import load_dataset
from fieldwork.tasks import tidy_up
from groundwork.errors import InputError
from qc.actions import decide_on_interview, note_outcome, reverse_decision
from tests.support import factories
from tests.support.audit_log import keep_only_words, logged


@pytest.mark.servers
def test_withdrawal_erases_everything_but_an_empty_row(
    transactional_db, study, interviewer, manager, signed_in, tmp_path
):
    client = signed_in(manager)

    def stored_export():
        client.post("/studies/one/data/", {"format": "csv", "raw": "on"})
        return Path(factories.run_latest_job().files.get().content.path)

    other = factories.conducted(study, interviewer, respondent="STAYS")
    before = stored_export()
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview, respondent="LEAVES")
    factories.send(interview, events[:150])
    factories.send(interview, [events[3]._replace(x=1)], writer="other")
    holding = stored_export()
    factories.command("export", "one", "--raw", "--out", tmp_path / "copy")

    interview.exclusions.create(reason="LEAVES has dementia")
    client.post("/studies/one/import/", {"uploads": SimpleUploadedFile("a.zip", holding.read_bytes())})
    address = f"/studies/one/interviews/{interview.id}/decide/"
    client.post(address, {"action": "withdraw", "confirmation": "no"})
    assert interview.events.exists()
    client.post(address, {"action": "withdraw", "confirmation": "erase"})
    assert factories.send(interview, events[150:]).next == len(events) + 1
    factories.command("import_study", "one", tmp_path / "copy")  # must not bring them back

    data = load_dataset(study)
    row = data.interviews.iloc[1].dropna()
    assert {name: v for name, v in row.items() if v} == {
        "interview": interview.code,
        "interviewer": "ivy",
        "status": "withdrawn",
        "study_phase": "fieldwork",
    }
    assert set(data.ctto["interview"]) == {other.code}
    assert not interview.events.exists()
    assert not SetAsideEvent.objects.exists()
    assert (before.exists(), holding.exists(), JobFile.objects.count()) == (True, False, 1)
    (erased,) = logged(study, "Erased a withdrawn respondent")
    assert (erased.by, erased.detail) == (manager, f"Interview {interview.code}; 2 stored file(s) erased")


def test_every_table_loses_the_person_and_keeps_the_others(db):
    study = factories.study(interview={"ranking": "rank"})
    manager = factories.member(study, "mia", "manager")
    leaves, stays = (factories.conducted(study, manager, respondent=name) for name in ("LEAVES", "STAYS"))
    for interview in (leaves, stays):
        interview.exclusions.create(reason="Has dementia")
    withdraw(interview=leaves, by=manager)

    def holds(interview):
        return [getattr(interview, table).exists() for table in ("events", "ctto", "dce", "ranking")]

    assert (holds(leaves), holds(stays)) == ([False] * 4, [True] * 4)
    assert (leaves.exclusions.get().reason, stays.exclusions.get().reason) == ("", "Has dementia")
    assert [one.exclusions.filter(lifted_at=None).exists() for one in (leaves, stays)] == [False, True]
    leaves.refresh_from_db()
    assert (leaves.plan, leaves.device, leaves.holds_slot) == (None, "", False)
    with pytest.raises(InputError, match="already withdrawn"):
        withdraw(interview=stays.study.interviews.get(status="withdrawn"), by=manager)


def test_an_export_under_way_is_thrown_away_and_made_again(study, interviewer, manager, monkeypatch):
    interview = factories.conducted(study, interviewer, respondent="LEAVES")
    start_job(study=study, kind="export", title="Export", options={"raw": True}, by=manager)

    def write_and_then_withdraw(*arguments):
        manifest = write_export(*arguments)
        withdraw(interview=interview, by=manager)
        return manifest

    with monkeypatch.context() as patch:
        patch.setattr("analysis.exports.job.write_export", write_and_then_withdraw)
        job = factories.run_latest_job()
    assert (job.status, job.attempts, job.files.count()) == ("waiting", 0, 0)
    with zipfile.ZipFile(factories.run_latest_job().files.get().content.path) as archive:
        people = archive.read("interviews.csv")
    assert (b"withdrawn" in people, b"LEAVES" in people) == (True, False)


def test_other_studies_and_fits_keep_their_files(study, interviewer, manager, signed_in):
    interview = factories.conducted(study, interviewer)
    jobs = [
        study.jobs.create(kind="export", status="done"),
        study.jobs.create(kind="fit", status="done"),
        factories.study("two").jobs.create(kind="export", status="done"),
    ]
    for job in jobs:
        job.files.create(name="a.zip", size=1, content=SimpleUploadedFile("a.zip", b"x"))
    withdraw(interview=interview, by=manager)
    assert [job.files.count() for job in jobs] == [0, 1, 1]
    assert "erased when a respondent withdrew" in study.jobs.get(kind="export").message
    assert signed_in(interviewer).get("/api/me").json()["withdrawn"] == [interview.code]


@pytest.mark.servers
def test_reasons_that_are_about_the_person_go_and_the_others_stay(study, interviewer, manager, signed_in):
    leaves, stays = (factories.conducted(study, interviewer, respondent=code) for code in ("R17", "R170"))
    correct_details(interview=leaves, details={"respondent": "R71"}, by=manager)
    decide_on_interview(interview=leaves, exclude=True, reason="Has dementia", by=manager)
    decide_on_interview(interview=stays, exclude=True, reason="Helped by r17, who has dementia", by=manager)
    call = {
        "study": study,
        "interviewer": "ivy",
        "kind": "explained",
        "matters": [],
        "seen": [],
        "by": manager,
    }
    note_outcome(**call, reason="R71's dementia explains it")
    noted = note_outcome(**call, reason="R170 is deaf")
    reverse_decision(decision=noted, reason=f"It was {leaves.code[:8]}: dementia", by=manager)
    rows = study.audit.count()
    withdraw(interview=leaves, by=manager)

    assert "dementia" not in factories.all_stored_text()
    page = signed_in(manager).get("/studies/one/interviewers/?name=ivy").text
    assert ("R170 is deaf" in page, page.count(ERASED)) == (True, 4)
    assert (study.audit.count(), study.interviews.excluded().get()) == (rows + 1, stays)
    late = {"action": "exclude", "reason": "From a tab that was still open"}
    assert (
        "has withdrawn"
        in signed_in(manager).post(f"/studies/one/interviews/{leaves.id}/decide/", late, follow=True).text
    )


def test_reports_that_hold_the_person_lose_all_but_their_totals(study, interviewer, manager, signed_in):
    factories.conducted(study, manager)
    earlier = study.jobs.create(kind="qc_report", status="done", result=newest_interview(study))
    earlier.files.create(name="qc-report.pdf", size=1, content=SimpleUploadedFile("a.pdf", b"x"))
    interview = factories.conducted(study, interviewer)
    signed_in(manager).post("/studies/one/reports/", {"feedback": "on"})
    report = factories.run_latest_job()
    assert interview.code in Path(report.files.get(name="qc-interviews.csv").content.path).read_text()
    running = study.jobs.create(kind="qc_report", status="running", attempts=1)
    withdraw(interview=interview, by=manager)

    assert [file.name for file in report.files.all()] == ["feedback-02-mia.pdf", "qc-interviewers.csv"]
    assert (
        "erased when a respondent withdrew" in signed_in(manager).get(f"/studies/one/jobs/{report.id}/").text
    )
    assert (earlier.files.count(), study.jobs.get(id=running.id).status) == (1, "waiting")


def test_a_study_report_loses_its_files_and_the_answers_that_name_the_person(db):
    factories.command("simulate", "two", "--interviews", 20)
    study = Study.objects.get(slug="two")
    interview = study.interviews.first()
    answers = {"exclusions": f"{interview.respondent} has dementia.", "population": "All adults."}
    brief = {"models": [{"name": "Least squares", "flags": "--data ctto"}], "answers": answers}
    start_job(study=study, kind="study_report", title="Study report", options={"brief": brief}, by=None)
    report = factories.run_latest_job()
    assert "dementia" in Path(report.files.get(name="report.toml").content.path).read_text()
    running = study.jobs.create(kind="study_report", status="running", options={"brief": brief})
    withdraw(interview=interview, by=None)

    assert [file.name for file in report.files.all()] == ["value-set.toml"]
    assert "dementia" not in factories.all_stored_text()
    running.refresh_from_db()
    assert running.status == "waiting"
    assert running.options["brief"] == brief | {"answers": answers | {"exclusions": ERASED}}


def test_a_file_that_cannot_be_deleted_now_is_deleted_later(
    transactional_db, study, manager, signed_in, monkeypatch
):
    def in_use(*_):
        raise PermissionError(13, "It is being downloaded")

    interview = factories.conducted(study, manager)
    start_job(study=study, kind="export", title="Export", options={}, by=manager)
    path = Path(factories.run_latest_job().files.get().content.path)
    with monkeypatch.context() as patch:
        patch.setattr(FileSystemStorage, "delete", in_use)
        withdraw(interview=interview, by=manager)
    page = f"/studies/one/interviews/{interview.id}/"
    assert (path.exists(), "not yet complete" in signed_in(manager).get(page).text) == (True, True)
    tidy_up()
    assert (path.exists(), "not yet complete" in signed_in(manager).get(page).text) == (False, False)


@pytest.mark.servers
def test_a_restore_over_the_installation_brings_nobody_back(transactional_db, study, manager, tmp_path):
    saved = factories.conducted(study, manager, respondent="LEAVES")
    start_job(study=study, kind="export", title="Export", options={}, by=manager)
    path = Path(factories.run_latest_job().files.get().content.path)
    factories.command("backup", tmp_path / "backup.zip")
    later = factories.conducted(study, manager, respondent="LEAVES too")
    factories.command("export", "one", "--raw", "--out", tmp_path / "copy")
    for interview in (saved, later):
        withdraw(interview=interview, by=manager)
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    factories.command("import_study", "one", tmp_path / "copy")
    factories.send(later, factories.events_for(later, respondent="LEAVES too"))
    assert list(study.interviews.values_list("status", flat=True)) == ["withdrawn"] * 2
    assert ("LEAVES" in factories.all_stored_text(), path.exists()) == (False, False)


def test_what_a_withdrawal_left_before_the_upgrade_is_erased(study, manager, signed_in):
    interview = factories.conducted(study, manager)
    decide_on_interview(interview=interview, exclude=True, reason="Has dementia", by=manager)
    study.interviews.update(status="withdrawn")
    interview.exclusions.update(reason="")
    report = study.jobs.create(kind="qc_report", status="done")
    report.files.create(name="qc-interviews.csv", size=1, content=SimpleUploadedFile("a.csv", b"x"))
    keep_only_words(study)
    factories.migrate_data("qc.migrations.0007_reasons_of_the_withdrawn.erase_reasons")
    assert "dementia" not in factories.all_stored_text()

    page, client = f"/studies/one/interviews/{interview.id}/", signed_in(manager)
    assert "Erase those reports" in client.get(page).text
    assert (
        "Erase those reports"
        not in client.post(f"{page}decide/", {"action": "erase_reports"}, follow=True).text
    )
    assert not report.files.exists()

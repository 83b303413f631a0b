import zipfile
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.exports.writing import write_export
from fieldwork.actions.withdrawal import withdraw
from fieldwork.jobs.queue import start_job
from fieldwork.loading import load_dataset
from fieldwork.models import JobFile, SetAsideEvent
from groundwork.errors import InputError
from tests.support import factories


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
    }
    assert set(data.ctto["interview"]) == {other.code}
    assert not interview.events.exists()
    assert not SetAsideEvent.objects.exists()
    assert (before.exists(), holding.exists(), JobFile.objects.count()) == (True, False, 1)
    assert "LEAVES" not in study.audit.get(action="Erased a withdrawn respondent", by=manager).detail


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


def test_other_studies_and_reports_keep_their_files(study, interviewer, manager, signed_in):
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

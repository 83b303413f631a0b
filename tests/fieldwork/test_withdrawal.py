from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile

from fieldwork.loading import load_dataset
from fieldwork.models import JobFile, SetAsideEvent
from tests.support import factories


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

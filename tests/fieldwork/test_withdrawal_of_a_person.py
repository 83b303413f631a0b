"""A withdrawal is of a person, who may be in more than one interview, list or import."""

import pytest

from analysis.weighting.actions import load_weights
from fieldwork.actions.corrections import correct_details
from fieldwork.actions.sample import load_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Interview, JobFile, Study, Weight
from fieldwork.queries.sample_list import load_sample
from fieldwork.queries.versions import versions_of
from fieldwork.sampling.sample import Person
from groundwork.source import Source
from qc.actions import choose_version
from tests.support import factories
from tests.support.pages import csv_file


def put_on_list(study, *codes):
    return load_list(study=study, people=[Person(code, {}) for code in codes], name="list.csv", by=None)


def listed(study):
    return [person.code for person in load_sample(study).people if person.entry]


def decide(client, interview, **form):
    return client.post(f"/studies/one/interviews/{interview.id}/decide/", form, follow=True).text


@pytest.fixture
def twice(study, interviewer):
    """Someone who ended early, and was later interviewed afresh."""
    put_on_list(study, "R17", "R18")
    first = factories.drawn(study, interviewer)
    events = factories.events_for(first, respondent="r17")
    factories.send(first, [*events[:60], events[60]._replace(kind="abandon", control="", value="Tired")])
    return first, factories.conducted(study, interviewer, respondent="R17")


def test_another_interview_with_the_code_is_shown_and_nothing_goes_until_it_is_decided(
    study, twice, manager, signed_in
):
    first, second = twice
    client = signed_in(manager)
    assert f'name="whose_{first.id}"' in client.get(f"/studies/one/interviews/{second.id}/").text
    assert "say whose it is" in decide(client, second, action="withdraw", confirmation="erase")
    assert not study.interviews.filter(status="withdrawn").exists()

    said = decide(client, second, action="withdraw", confirmation="erase", **{f"whose_{first.id}": "same"})
    assert "erased, in 2 interviews" in said
    assert "R17" not in factories.all_stored_text().upper()
    assert listed(study) == ["R18"]


def test_another_persons_interview_keeps_the_code_only_until_it_is_corrected(
    study, interviewer, manager, signed_in
):
    put_on_list(study, "R17", "R71")
    leaves, mistyped = (factories.conducted(study, interviewer, respondent="R17") for _ in range(2))
    client = signed_in(manager)
    decide(client, leaves, action="withdraw", confirmation="erase", **{f"whose_{mistyped.id}": "another"})
    assert listed(study) == ["R17", "R71"]
    assert "someone who withdrew" not in client.get("/studies/one/").text
    correct_details(interview=mistyped, details={"respondent": "R71"}, by=manager)
    assert listed(study) == ["R71"]


def test_an_interview_that_arrives_after_the_withdrawal_is_asked_about(
    study, interviewer, manager, signed_in
):
    withdraw(interview=factories.conducted(study, interviewer, respondent="R17"), by=manager)
    late = factories.conducted(study, interviewer, respondent="R17")
    client = signed_in(manager)
    assert "has the code of someone who withdrew" in client.get("/studies/one/").text
    decide(client, late, action="another_person")
    assert "someone who withdrew" not in client.get("/studies/one/").text


def test_a_list_that_is_first_loaded_after_the_withdrawal_leaves_them_out(study, interviewer, manager):
    withdraw(interview=factories.conducted(study, interviewer, respondent="R17"), by=manager)
    assert "Passed over 1 who withdrew" in put_on_list(study, "r17", "R18")
    assert listed(study) == ["R18"]


def test_the_code_of_every_version_leaves_the_list(study, interviewer, manager):
    put_on_list(study, "R17", "R18")
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview, respondent="MISTYPED")
    factories.send(interview, events)
    factories.send(interview, factories.resumed(events, 40), writer="second")
    interview.refresh_from_db()
    correct_details(interview=interview, details={"respondent": "R17"}, by=manager)
    other = versions_of(Interview.objects.get())[1]
    choose_version(interview=interview, version=other.fingerprint, reason="Whole", by=manager)
    assert Interview.objects.get().respondent == "MISTYPED"
    withdraw(interview=interview, by=manager)
    put_on_list(study, "R17")
    assert listed(study) == ["R18"]


def test_an_undone_import_takes_its_upload_its_weights_and_later_exports_with_it(
    transactional_db, study, manager, signed_in, settings
):
    client = signed_in(manager)
    people = csv_file("interview,respondent\n1,MARKER\n2,OTHER\n", "interviews.csv")
    tasks = csv_file("interview,state,value\n1,55555,-0.5\n2,21111,0.9\n", "ctto.csv")
    preview = client.post("/studies/one/import/", {"uploads": [people, tasks]}).url
    client.post(preview, {"import": "on", "insist": "on"})
    assert factories.run_latest_job().status == "done"
    load_weights(study=study, source=Source("w.csv", b"interview,weight\n1,2\n2,1\n"), by=manager)
    client.post("/studies/one/data/", {"format": "csv", "raw": "on"})
    factories.run_latest_job()
    assert JobFile.objects.count() == 3

    client.post(f"/studies/one/imports/{study.imports.get().id}/undo/", {"reason": "The wrong file"})
    assert [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == []
    assert (JobFile.objects.count(), Weight.objects.count(), Study.objects.get().weighting) == (0, 0, {})
    assert "MARKER" not in factories.all_stored_text()


@pytest.mark.parametrize(("whose", "approached"), [("same", 1), ("another", 2)])
def test_each_person_who_withdrew_counts_once_in_the_response_rate(
    transactional_db, study, twice, manager, signed_in, tmp_path, whose, approached
):
    first, second = twice
    factories.command("backup", tmp_path / "backup.zip")
    client = signed_in(manager)
    decide(client, second, action="withdraw", confirmation="erase", **{f"whose_{first.id}": whose})
    decide(client, first, action="withdraw", confirmation="erase")
    assert load_sample(study).response.outcomes["withdrawn"] == approached
    factories.command("restore", tmp_path / "backup.zip", "--replace")
    assert load_sample(study).response.outcomes["withdrawn"] == approached

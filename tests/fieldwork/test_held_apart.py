"""Stock that was released, and then used after the study's method had changed."""

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.cleaning import clean
from fieldwork.actions.stock import return_stock
from fieldwork.actions.studies import change_protocol
from fieldwork.models import Study
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from qc.loading import load_review
from tests.support import factories
from tests.support.audit_log import logged

REORDERED = {"dimensions": [{"code": code, "levels": 5} for code in ("ad", "pd", "ua", "sc", "mo")]}
UNFIT = {"method": {"interview": {"tto": "lead_time"}}, "order": {"instrument": REORDERED}}


@pytest.fixture
def used_after_a_change(study, interviewer, manager):
    def conduct(then):
        change_protocol(study=study, protocol=factories.protocol(**then), by=manager)
        interview = factories.drawn(study, interviewer)
        return_stock(study=study, interviews=study.interviews.all(), by=manager)
        change_protocol(study=study, protocol=factories.protocol(), by=manager)
        factories.send(interview, factories.events_for(interview))
        return interview

    return conduct


def counted(slug="one"):
    return set(clean(load_dataset(Study.objects.get(slug=slug))).cleaned().ctto["interview"])


@pytest.mark.servers
@pytest.mark.parametrize("change", UNFIT)
def test_it_is_not_counted_and_is_shown(used_after_a_change, change, study, interviewer, manager, signed_in):
    apart, sound = used_after_a_change(UNFIT[change]), factories.conducted(study, interviewer)
    client = signed_in(manager)
    refusal = client.post(
        f"/studies/one/interviews/{apart.id}/decide/", {"action": "admit", "reason": "Please"}, follow=True
    )
    assert "cannot count here" in refusal.text
    assert counted() == {sound.code} == set(load_review(study).interviews["interview"])
    flow = clean(load_dataset(study)).flow.set_index("step")["people_affected"]
    assert (flow["held_apart"], flow["excluded"]) == (1, 0)
    assert "1 interview held apart" in client.get("/studies/one/").text
    assert [row[0] for row in client.get("/studies/one/interviews/?show=held_apart").context["rows"]] == [
        apart
    ]


@pytest.mark.parametrize("change", UNFIT)
def test_it_can_be_a_study_of_its_own(used_after_a_change, change, study, interviewer, tmp_path):
    apart, _ = used_after_a_change(UNFIT[change]), factories.conducted(study, interviewer)
    factories.command("export", "one", "--raw", "--protocol-version", 2, "--out", tmp_path / "old")
    factories.command("import_study", "old", tmp_path / "old")
    assert counted("old") == {apart.code}
    assert Study.objects.get(slug="old").protocol == apart.drawn_from.protocol

    factories.command("export", "one", "--raw", "--deidentified", "--out", tmp_path / "all")
    assert pd.read_csv(tmp_path / "all/interviews.csv")["cleaning_reason"].dropna().tolist() == ["held_apart"]
    assert "Imported 2 interviews" in factories.command("import_study", "copy", tmp_path / "all")


def test_the_study_can_go_back_to_its_method(used_after_a_change, study, manager, signed_in):
    apart, client = used_after_a_change(UNFIT["method"]), signed_in(manager)
    assert "/protocol/versions/2/" in client.get(f"/studies/one/interviews/{apart.id}/").text
    file = SimpleUploadedFile("old.toml", client.get("/studies/one/protocol/download/2").content)
    client.post("/studies/one/protocol/upload/", {"uploads": file})
    assert counted() == {apart.code}
    assert logged(study)[0].detail.endswith("No longer held apart: 1 interview")


def test_a_manager_may_count_one_whose_answers_mean_the_same(used_after_a_change, study, manager, signed_in):
    apart = used_after_a_change({"interview": {"version": "2.0"}})
    assert counted() == set()
    signed_in(manager).post(
        f"/studies/one/interviews/{apart.id}/decide/", {"action": "admit", "reason": "Alike"}
    )
    assert counted() == {apart.code}
    assert (logged(study)[0].by, logged(study)[0].detail) == (manager, f"Interview {apart.code}: Alike")
    with pytest.raises(InputError, match="Fieldwork has begun"):
        change_protocol(study=study, protocol=factories.protocol(**UNFIT["order"]), by=manager)


def test_other_edits_hold_nothing_apart(used_after_a_change):
    interview = used_after_a_change({"target": 7, "lowest_age": 18})
    assert counted() == {interview.code}

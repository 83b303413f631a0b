from dataclasses import replace
from unittest.mock import Mock
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import load_command_class

from analysis import loading
from analysis.actions import save_value_set
from analysis.outcomes.catalogue import FORMS, METHODS
from analysis.value_sets.catalogue import built_in
from fieldwork.actions.withdrawal import withdraw
from fieldwork.jobs import previews
from fieldwork.models import Job
from groundwork.source import Source
from groundwork.tables.reader import read_table
from tests.analysis.outcomes.test_several_factors import patients
from tests.support import factories
from tests.support.labelled import labelled_file
from tests.support.pages import csv_file

PAGE = "/studies/one/outcomes/"
TRIAL = "Nr,arm,months,utility\n" + "".join(
    f"PATIENT{n},{'<b>drug' if n % 2 else 'usual'},{months},{0.5 + n / 50 + n % 2 * months / 60:.2f}\n"
    for n in range(12)
    for months in (0, 12)
).replace("12,0.50", "12,-99")
MENDED = {"column_person": "Nr", "missing": "-99", "reference": "usual"}


@pytest.fixture
def client(study, signed_in):
    return signed_in(factories.member(study, "res", "researcher"))


def upload(client, file, analysis="qalys", **more):
    page = client.post(PAGE, {"action": "upload", "file": file, "analysis": analysis} | more, follow=True)
    return page, page.redirect_chain[-1][0]


def ran(client, address, **settings):
    sent = client.post(address, dict(parse_qsl(urlsplit(address).query)) | settings | {"run": ""})
    job = factories.run_latest_job()
    assert job.status == "done", job.message
    return job, client.get(sent.url).text


def test_from_a_message_to_a_preview_to_the_results(client):
    page, address = upload(client, csv_file(TRIAL))
    assert "needs a column person" in page.text
    assert ("(see “Columns”)" in page.text, "--columns" in page.text, 'name="run"' in page.text) == (
        True,
        False,
        False,
    )
    page = client.post(address, {"analysis": "qalys"} | MENDED, follow=True)
    assert "Read as missing: -99." in page.text
    assert page.context["read"]["rows"][3][:4] == ["PATIENT1", "<b>drug", "1", "0.720"]

    job, shown = ran(client, page.redirect_chain[-1][0])
    assert job.result["tables"][0]["table"]["rows"][2][:6] == [
        "AUC",
        "Yes",
        "<b>drug",
        "usual",
        "11",
        "0.100",
    ]
    assert ("<b>drug" in shown, "&lt;b&gt;drug" in shown, "data:image/svg" in shown) == (False, True, True)
    assert {"qalys.csv", "qalys.png", "notes.txt"} <= {file.name for file in job.files.all()}
    assert (
        client.get(f"{address.split('?')[0]}?{job.options['query']}").context["read"] == page.context["read"]
    )


@pytest.mark.parametrize(
    ("analysis", "chosen", "title"),
    [
        ("norms", {"value_set": "spain-2018"}, "Norms"),
        ("known_groups", {"value_set": "spain-2018", "column_group": "age", "quartiles": "on"}, "by t-tests"),
        (
            "anchor_mid",
            {"value_set": "spain-2018", "anchors": "hurts:1:1", "column_person": "id", "bootstrap": 5},
            "Floors and ceilings",
        ),
        ("describe", {"group": "time"}, "The commonest profiles"),
        ("derive_score", {"method": "mirt"}, "Correlations between the factors"),
    ],
)
def test_every_method_runs_from_the_page(client, analysis, chosen, title):
    table = patients(400).assign(id=lambda own: own.index // 2, time=lambda own: own.index % 2, sex="F")
    _, address = upload(
        client, csv_file(table.assign(age=20 + table.index % 60).to_csv(index=False)), analysis
    )
    assert title in ran(client, address, **chosen)[1]


@pytest.mark.parametrize("name", FORMS)
def test_the_form_and_the_command_of_a_method_ask_for_its_options(name):
    options = set(METHODS[name].option_names)
    parser = load_command_class("analysis", name).create_parser("evenpoint", name)
    assert options <= {action.dest for action in parser._actions}
    assert set(FORMS[name].base_fields) <= options


def test_a_scored_file_comes_back_in_its_own_format(client, tmp_path):
    path = labelled_file(tmp_path / "in.dta", {"state": [21111], "arm": [1]}, {"arm": {1: "Drug"}})
    _, address = upload(
        client, SimpleUploadedFile(path.name, path.read_bytes()), "score", value_set="spain-2018"
    )
    with (file := ran(client, address)[0].files.get()).content.open("rb") as content:
        table = read_table(Source(file.name, content.read()))
    assert (file.name, table.rows["value"].tolist(), table.labels) == (
        "scored.dta",
        ["0.9160283"],
        {"arm": {"1": "Drug"}},
    )


def test_the_threshold_needs_no_file(client, study):
    tasks = [
        {"interview": n, "position": place, "state": state, "value": (2 - place + n * place % 3) / 4}
        for n in range(20)
        for place, state in enumerate(["11112", "21211", "33333", "55555"])
    ]
    factories.imported(study, None, ctto=tasks)
    client.post(PAGE, {"action": "threshold", "threshold-value_set": "spain-2018", "threshold-bootstrap": 3})
    job = factories.run_latest_job()
    assert "ROC better" in client.get(f"/studies/one/jobs/{job.id}/").text, job.message


def offered(form):
    return {key for _, sets in form.fields["value_set"].choices if isinstance(sets, list) for key, _ in sets}


def test_the_threshold_is_offered_only_the_sets_that_it_takes(client, study, manager, monkeypatch):
    for name in ("spain-2018", "uk-1997-3l", "summary-equal"):
        for version, read in (("file", built_in(name)), ("table", replace(built_in(name), definition={}))):
            save_value_set(study=study, name=name, version=version, citation="", read=read, by=manager)
    monkeypatch.setattr(loading, "kind_of", sorted_into_groups := Mock(wraps=loading.kind_of))
    loading.value_set_choices(study)
    for_one_list = sorted_into_groups.call_count
    page = client.get(PAGE).context
    assert sorted_into_groups.call_count == 2 * for_one_list

    sets = {key: loading.value_set_under(study, key) for key in offered(page["form"])}
    taken = {key for key, own in sets.items() if own.instrument.worst == "55555" and own.is_utility}
    assert offered(page["threshold"]) == taken
    assert {"spain-2018", "crosswalk-uk-1997-3l"} < taken < set(sets)
    assert sum(key.removeprefix("crosswalk-").isdecimal() for key in taken) == 4
    refused = client.post(PAGE, {"action": "threshold", "threshold-value_set": "uk-1997-3l"})
    assert refused.context["threshold"].errors
    assert not Job.objects.exists()


def test_without_a_set_for_the_instrument_the_threshold_says_what_to_do(client, monkeypatch):
    monkeypatch.setattr(loading, "all_built_in", lambda: [built_in("uk-1997-3l")])
    page = client.get(PAGE).text
    assert "no set of utilities for this study" in page
    assert "Find the threshold" not in page


def test_a_large_file_is_read_by_the_worker(client, monkeypatch):
    monkeypatch.setattr(previews, "READ_AT_ONCE", 10)
    _, address = upload(client, csv_file(TRIAL))
    address += "&column_person=Nr&missing=-99"
    for _ in ("outline", "reading"):
        assert "A large file takes a while" in client.get(address).text
        factories.run_latest_job()
    assert "Read as missing: -99." in client.get(address).text


def stored_bytes(settings):
    return b"".join(path.read_bytes() for path in settings.MEDIA_ROOT.rglob("*") if path.is_file())


@pytest.mark.servers
@pytest.mark.parametrize("how", ["removed", "withdrawn"])
def test_no_patient_is_left_afterwards(
    client, study, interviewer, settings, monkeypatch, django_capture_on_commit_callbacks, how
):
    monkeypatch.setattr(previews, "READ_AT_ONCE", 10)
    _, address = upload(client, csv_file(TRIAL))
    factories.run_latest_job()
    job, _ = ran(client, address, **MENDED)
    assert (b"PATIENT" in stored_bytes(settings), "PATIENT" in factories.all_stored_text()) == (True, True)
    remove = f"{address.split('?')[0]}remove/"
    assert "Tick the box" in client.post(remove, follow=True).text
    with django_capture_on_commit_callbacks(execute=True):
        if how == "removed":
            client.post(remove, {"sure": "on"})
        else:
            withdraw(interview=factories.conducted(study, interviewer), by=None)
    assert (b"PATIENT" in stored_bytes(settings), "PATIENT" in factories.all_stored_text()) == (False, False)
    assert Job.objects.filter(id=job.id).exists() == (how == "withdrawn")
    assert ("have been erased" in client.get(address).text) == (how == "withdrawn")


def test_a_stored_set_that_rises_still_opens_but_scores_nothing(client, study):
    table = "state,value\n11,0\n12,0.5\n21,0.4\n22,1\n"
    saved = study.value_sets.create(name="old", version="1", table=table, by=factories.administrator())
    address = f"/studies/one/value-sets/{saved.id}/"
    assert "rises as health gets worse" in client.get(address).text
    assert "scored" not in client.post(address, {"file": csv_file("state\n11\n")}).context
    page, _ = upload(client, csv_file("state\n11\n"), "score", value_set=saved.id)
    assert "rises as health gets worse" in page.context["problems"][0]

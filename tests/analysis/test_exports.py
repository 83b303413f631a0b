import hashlib
import io
import json
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from analysis.cleaning import clean
from analysis.exports import writing
from analysis.exports.deidentify import Deidentifier
from analysis.exports.flow import flow_diagram
from fieldwork.actions.studies import change_protocol
from fieldwork.models import Interview
from fieldwork.protocol.events import Event
from fieldwork.protocol.files import example
from groundwork.documents.charts import as_png
from tests.support import factories
from tests.support.audit_log import logged

COMMENTS = ["=SUM(A1:A9)", 'شكرًا، "جزيلًا"\nسطر ثانٍ', "谢谢；很好", "-1", "'@home", "NA", "<r>x</r>"]


@pytest.fixture
def study(db):
    arms = [{"name": "a", "ranking": "sort", "dce_dead": True}, {"name": "b", "interval_circling": True}]
    study = factories.study(arms=arms)
    factories.command("simulate", "one", "--interviews", 4, "--interviewers", 2)
    user = factories.member(study, "王小明", "interviewer")
    for seed, comment in enumerate(COMMENTS):
        interview = factories.drawn(study, user, training=seed == 6)
        events = factories.events_for(interview, respondent=f"+SECRET{seed}", seed=seed)
        place = next(place for place, event in enumerate(events) if event.task == "comment")
        events.insert(place, Event(0, "answer", events[place].elapsed_ms, "comment", "", "comment", comment))
        factories.send(interview, [event._replace(seq=seq) for seq, event in enumerate(events, 1)])
    events = factories.events_for(interview := factories.drawn(study, user))
    factories.send(interview, events[:90])
    factories.send(interview, factories.events_for(interview, respondent="SECRET elsewhere"), writer="laptop")
    Interview.objects.order_by("id").first().exclusions.create(reason="SECRET reason")
    return study


@pytest.fixture
def export(tmp_path):
    def run(slug, *options):
        folder = tmp_path / "-".join([slug, *options])
        factories.command("export", slug, "--out", folder, *options)
        return folder

    return run


def csv_bytes(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.mark.servers
def test_export_import_export_gives_the_same_bytes(study, export):
    first = export("one", "--raw")
    factories.command("import_study", "two", first)
    assert "0 new interviews and 0 new responses" in factories.command("import_study", "two", first)
    assert "0 new interviews and 0 new responses" in factories.command("import_study", "one", first)
    assert csv_bytes(export("two", "--raw")) == csv_bytes(first)
    imported = Interview.objects.filter(study__slug="two", answers__has_key="comment").order_by("id")
    assert [interview.answers["comment"] for interview in imported] == COMMENTS


def test_a_raw_export_has_what_was_set_aside_also_of_stock_that_never_started(study, export):
    unfinished = study.interviews.get(status="in_progress")
    stock = factories.drawn(study, unfinished.conducted_by)
    factories.send(stock, [Event(1, "finish", 0)])
    aside = pd.read_csv(export("one", "--raw", "--no-events") / "set_aside.csv")
    assert aside.groupby("interview", sort=False).size().to_dict() == {
        unfinished.code: unfinished.set_aside.count(),
        stock.code: 1,
    }
    assert aside[["copy", "value", "reason"]].iloc[0].tolist() == [
        "laptop",
        "SECRET elsewhere",
        "A different event is stored under this number.",
    ]
    assert not (export("one") / "set_aside.csv").exists()
    hidden = export("one", "--raw", "--deidentified")
    assert pd.read_csv(hidden / "set_aside.csv")["interview"].str.fullmatch("P.{12}").all()
    assert "12 interviews" in factories.command("import_study", "two", hidden)


def test_raw_says_why_and_cleaned_leaves_those_rows_out(study, export):
    raw, cleaned = export("one", "--raw"), export("one")
    reasons = pd.read_csv(raw / "interviews.csv")["cleaning_reason"].dropna()
    assert reasons.tolist() == ["excluded", "training", "not_complete"]
    manifest = json.loads((cleaned / "manifest.json").read_text())
    for name in ("interviews", "ctto", "dce", "ranking", "model"):
        kept = pd.read_csv(raw / f"{name}.csv")["cleaning_reason"].isna().sum()
        assert len(pd.read_csv(cleaned / f"{name}.csv")) == kept == manifest["rows"][name] > 0
    files = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in cleaned.iterdir()}
    assert files == manifest["sha256"] | {"manifest.json": files["manifest.json"]}
    codebook = pd.read_csv(raw / "codebook.csv").groupby("table")["column"].agg(list)
    assert all(columns == list(pd.read_csv(raw / f"{table}.csv")) for table, columns in codebook.items())


def test_a_workbook_has_typed_cells_and_no_formula(study, export):
    book = openpyxl.load_workbook(export("one", "--raw", "--format=xlsx") / "dataset.xlsx")
    people, tasks = (
        {column[0].value: column[1:] for column in book[name].columns} for name in ("interviews", "ctto")
    )
    assert [(cell.value, cell.data_type) for cell in people["comment"] if cell.value] == [
        (text, "s") for text in COMMENTS
    ]
    assert {cell.data_type for cell in people["started_utc"]} == {"d"}
    assert {cell.data_type for cell in tasks["state"]} == {"s"}
    assert min(cell.value for cell in tasks["value"]) < 0


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_haven_reads_the_labels_and_values(study, export, suffix):
    folder = export("one", "--raw", f"--format={suffix}")
    script = f"""
        people <- haven::read_{suffix}("interviews.{suffix}"); tasks <- haven::read_{suffix}("ctto.{suffix}")
        write.csv(tasks[c("state", "value", "value_low")], "tasks.csv", row.names = FALSE)
        write.csv(data.frame(
            comment = people$comment, sex = haven::as_factor(people$sex), training = haven::as_factor(people$training),
            clear = as.numeric(people$ctto_clear), label = attr(people$age, "label"),
            started = format(people$started_utc, "%Y-%m-%dT%H:%M:%S", tz = "UTC")
        ), "people.csv", row.names = FALSE, na = "")
    """
    subprocess.run(
        ["env", "LC_ALL=C.UTF-8", "Rscript", "-e", script], cwd=folder, check=True, capture_output=True
    )
    as_csv = export("one", "--raw")
    tasks = pd.read_csv(folder / "tasks.csv")
    pd.testing.assert_frame_equal(tasks, pd.read_csv(as_csv / "ctto.csv")[tasks.columns])
    people, expected = (
        pd.read_csv(p, dtype=str, na_filter=False) for p in (folder / "people.csv", as_csv / "interviews.csv")
    )
    assert [text for text in people["comment"] if text] == COMMENTS
    assert people["sex"].str.lower().str.split(",").str[0].tolist() == expected["sex"].tolist()
    assert people["training"].tolist() == expected["training"].map({"0": "No", "1": "Yes"}).tolist()
    assert people["clear"].tolist() == expected["ctto_clear"].tolist()
    assert people["started"].tolist() == expected["started_utc"].str[:19].tolist()
    assert set(people["label"]) == {"Age in years"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "dta", "sav"])
def test_an_empty_study_and_odd_column_names_export(db, export, tmp_path, suffix):
    factories.study("odd")
    assert (
        json.loads((export("odd", "--raw", f"--format={suffix}") / "manifest.json").read_text())["rows"][
            "ctto"
        ]
        == 0
    )
    (tmp_path / "interviews.csv").write_text(
        f"interview,1st wave,if,地区,城市,{'x' * 40},=a\n1,-2.5,3,北,南,007,b\n"
    )
    (tmp_path / "ctto.csv").write_text("interview,state,value\n1,21111,1\n")
    factories.command("import_study", "odd", tmp_path)
    assert pd.read_csv(export("odd") / "interviews.csv")["1st_wave"].tolist() == [-2.5]
    assert (
        json.loads((export("odd", f"--format={suffix}") / "manifest.json").read_text())["rows"]["ctto"] == 1
    )


def test_the_model_table_matches_norways_own_dummies(db, reference, export):
    folder = reference / "norway"
    factories.command("import_study", "norway", folder / "Norway.csv", "--map", folder / "norway.toml")
    ours, theirs = pd.read_csv(export("norway") / "model.csv"), pd.read_csv(folder / "Norway.csv")
    terms = [name for name in theirs if name.startswith("d_")]
    theirs = theirs.assign(type=(theirs["method"] == "TTO").astype(int), value=theirs["value"].round(4))
    rows = ours[["interview", "type", "value", *(term[2:] for term in terms)]].to_numpy().tolist()
    # Norway codes a valued state with cumulative dummies; its choices are differences of the same.
    cumulative = [[*row[:3], *(sum(row[3 + k : 3 + 4 * (k // 4) + 4]) for k in range(20))] for row in rows]
    assert sorted(cumulative) == sorted(theirs[["id", "type", "value", *terms]].to_numpy().tolist())


def test_a_deidentified_export_holds_nothing_that_points_to_a_person(study, export):
    folder = export("one", "--raw", "--deidentified")
    everything = b"".join(csv_bytes(folder).values()).decode()
    secrets = [
        "SECRET",
        "王小明",
        "sim-01",
        "SIM0",
        "SUM(",
        "谢谢",
        "2026-",
        *Interview.objects.values_list("code", flat=True),
    ]
    assert [secret for secret in secrets if secret in everything] == []
    assert pd.read_csv(folder / "events.csv")["utc_offset_minutes"].isna().all()
    assert "12 interviews" in factories.command("import_study", "anonymous", folder)
    with pytest.raises(CommandError, match="may identify people"):
        factories.command("export", "one", "--deidentified", "--format=dta", "--out", export("one", "--raw"))


def test_deidentifying_caps_age_and_drops_what_was_typed_or_imported(db, export, tmp_path):
    factories.study()
    (tmp_path / "interviews.csv").write_text(
        "interview,age,abandon_reason,utc_offset_minutes,village\na,89,SECRET,345,SECRET\nb,90,,,\nc,103,,,\n"
    )
    (tmp_path / "ctto.csv").write_text("interview,state,value\na,21111,1\n")
    factories.command("import_study", "one", tmp_path)
    people = pd.read_csv(export("one", "--raw", "--deidentified") / "interviews.csv")
    assert sorted(people["age"]) == [89, 90, 90]
    assert people[["abandon_reason", "utc_offset_minutes"]].isna().all(axis=None)
    assert "village" not in people


def test_pseudonyms_follow_the_studys_secret_and_not_the_ids():
    dataset = factories.dataset(ctto=[{"interview": n, "state": "21111", "value": 1} for n in range(20)])
    assert Deidentifier(dataset, "a").ids == Deidentifier(dataset, "a").ids != Deidentifier(dataset, "b").ids


def test_deidentified_ids_stay_the_same_as_the_study_grows(study, export):
    first = pd.read_csv(export("one", "--raw", "--deidentified") / "interviews.csv")
    factories.conducted(study, factories.member(study, "a newcomer", "interviewer"))
    later = pd.read_csv(export("one", "--deidentified", "--raw") / "interviews.csv")
    same = first.merge(later, on=["interview", "interviewer", "own_state", "own_vas", "seconds"])
    assert (len(first), len(same), len(later)) == (12, 12, 13)


def test_answers_from_before_a_question_was_closed_are_not_deidentified_data(db, export):
    def protocol(**kind):
        wording = {"label": "Job?", "options": {"a": "A", "b": "B"}}
        languages = {"en": {"questions": {"job": wording}}}
        return {"questions": [{"name": "job", "required": True, **kind}], "languages": languages}

    study = factories.study("two", **protocol(kind="text"))
    factories.conducted(study, factories.member(study, "ivy", "interviewer"))
    change_protocol(
        study=study, protocol=factories.protocol(**protocol(kind="choice", options=["a", "b"])), by=None
    )
    assert b"Simulated answer" in csv_bytes(export("two"))["events.csv"]
    assert b"Simulated answer" not in b"".join(csv_bytes(export("two", "--deidentified")).values())


@pytest.mark.servers
def test_an_interview_from_before_the_instrument_changed_is_excluded(db, export):
    study = factories.study("two")
    factories.conducted(study, factories.member(study, "ivy", "interviewer"), training=True)
    change_protocol(study=study, protocol=example("youth"), by=None)
    folder = export("two", "--raw")
    assert pd.read_csv(folder / "interviews.csv")["excluded_reason"].tolist() == [
        "Held apart: it differs from the study in the instrument, the interview's method and the designs"
    ]
    assert "1 interview" in factories.command("import_study", "three", folder)


def test_a_failed_export_leaves_nothing(study, tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "write_tables", full_disk)
    with pytest.raises(CommandError, match="The disk is full"):
        factories.command("export", "one", "--out", tmp_path / "out" / "deep")
    assert list(tmp_path.iterdir()) == []


def test_a_page_export_is_audited_and_can_be_imported_from_a_page(study, manager, signed_in):
    client = signed_in(manager)
    assert (
        "The worst state is valued 1"
        in client.post("/studies/one/data/", {"format": "csv", "rules": "worst_at_one", "preview": ""})
        .context["flow"]
        .rows[-1]
    )
    client.post("/studies/one/data/", {"format": "csv", "raw": "on", "events": "on"})
    content = client.get(f"/studies/one/files/{factories.run_latest_job().files.get().id}/").getvalue()
    assert "events.csv" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert [line.by for line in logged(study, "Downloaded a file")] == [manager]

    other = factories.study("two")
    other.members.create(user=manager, role="manager")
    preview = client.post("/studies/two/import/", {"uploads": SimpleUploadedFile("one.zip", content)}).url
    client.post(preview, {"import": ""})
    assert factories.run_latest_job().result["lines"][-1].startswith("Imported 12 interviews")


def test_the_flow_diagram_changes_with_its_counts_and_its_label():
    flows = [
        clean(
            factories.dataset(ctto=[{"interview": n, "state": "21111", "value": 1} for n in range(people)])
        ).flow
        for people in (1, 2)
    ]
    pictures = [as_png(flow_diagram(flow, is_simulated)) for flow in flows for is_simulated in (False, True)]
    assert len(set(pictures)) == 4

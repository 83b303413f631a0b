"""Files are read outside the web process, long jobs have their own lane, and a full disk is named."""

import errno
import os
import sqlite3
import threading
import time
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import connection
from django.utils import timezone

from evenpoint import views
from fieldwork.jobs import queue
from fieldwork.jobs.pulse import worker_is_alive
from fieldwork.models import Job, WorkerPulse
from groundwork.apart import lanes
from groundwork.errors import InputError
from groundwork.full_disk import is_full_disk
from groundwork.source import MEGABYTE, Source
from groundwork.tables import reader
from qc.weekly import start_due_reports
from tests.support import factories, reading
from tests.support.pages import csv_file

MEMORY = 600 * MEGABYTE
SMALL = Source("small.csv", b"a\n1\n", memory_to_read_apart=MEMORY)
LARGE = Source("large.csv", b"1\n" * MEGABYTE, memory_to_read_apart=MEMORY)
PAGES = [
    ("value-sets/spain-2018/", "file", {}, "state,note\n21111,{}\n", "Scored 1 row"),
    (
        "value-sets/",
        "file",
        {"name": "a", "version": "1"},
        "state,value,n\n11,1,{}\n12,.5,\n21,.4,\n22,0,\n",
        "Version 1",
    ),
    ("sample/load/", "file", {}, "code,region\nR1,{}\n", "1 new code"),
    ("protocol/population/", "file", {}, "variable,category,share\nregion,{},0.5\nregion,b,0.5\n", "region"),
    ("people/several/", "file", {"role": "interviewer"}, "username\n{}\n", "A link for"),
    ("protocol/languages/en/spreadsheet", "file", {}, "key,text\ntext.next,{}\n", "Saved."),
    ("data/weights/", "file", {"action": "load"}, "respondent,weight\n{},1\n", "The weights are loaded"),
    (
        "data/weights/",
        "population",
        {"action": "rake"},
        "variable,category,share,n\nsex,female,1,{}\n",
        "raked",
    ),
    (
        "protocol/designs/",
        "load-file",
        {"action": "load", "load-part": "ctto"},
        "block,state,n\n1,21111,{}\n",
        "Saved.",
    ),
]


@pytest.mark.parametrize(("page", "field", "form", "table", "says"), PAGES, ids=[page[0] for page in PAGES])
def test_each_page_reads_apart_in_the_encoding_that_it_advises(
    study, manager, signed_in, monkeypatch, page, field, form, table, says
):
    if page == "data/weights/":
        factories.conducted(study, manager, respondent="Москва")
        study.interviews.update(sex="female")
    read_here, read_grid = [], reader.read_grid
    monkeypatch.setattr(
        reader, "read_grid", lambda source, *how: read_here.append(source.name) or read_grid(source, *how)
    )
    client = signed_in(manager)

    def sent(**more):
        file = SimpleUploadedFile("table.csv", table.format("Москва").encode("windows-1251"))
        return client.post(f"/studies/one/{page}", form | more | {field: file}, follow=True).text

    encoding = field.replace("population", "file").replace("file", "encoding")
    advised = sent()
    assert "name its encoding" in advised
    assert f'name="{encoding}"' in advised
    assert says.lower() in sent(**{encoding: "windows-1251"}).lower()
    assert "table.csv" not in read_here


def test_an_imports_preview_is_read_apart_too(manager, signed_in, monkeypatch):
    monkeypatch.delattr(reader, "read_grid")
    upload = {"uploads": csv_file("interview,state,value\n1,21111,0.9\n", "ctto.csv")}
    assert "Ready to import" in signed_in(manager).post("/studies/one/import/", upload, follow=True).text


def test_a_file_that_needs_too_much_is_refused_and_the_next_is_read(monkeypatch):
    with pytest.raises(InputError, match=r"small\.csv is too large .* 600 MB of memory"):
        lanes.read_apart(reading.fill_memory, SMALL)
    with monkeypatch.context() as patch:
        patch.setattr(lanes, "LONGEST_READING_SECONDS", 1)
        with pytest.raises(InputError, match="1 seconds"):
            lanes.read_apart(reading.wait_for_file, SMALL, "never")
    assert lanes.read_apart(reading.process_id, SMALL) != os.getpid()


def test_a_small_file_passes_a_large_one_and_a_crowd_is_turned_away(tmp_path, monkeypatch):
    monkeypatch.setattr(lanes, "LONGEST_WAIT_SECONDS", 0.1)
    large = threading.Thread(target=lanes.read_apart, args=(reading.wait_for_file, LARGE, tmp_path / "go"))
    large.start()
    try:
        while not (tmp_path / "go.waiting").exists() and large.is_alive():
            time.sleep(0.05)
        assert reader.read_table(SMALL).rows["a"].tolist() == ["1"]
        with pytest.raises(InputError, match="busy with other people's files"):
            reader.read_table(LARGE)
    finally:
        (tmp_path / "go").touch()
        large.join()


def test_a_job_is_sent_to_its_kinds_lane(study, monkeypatch):
    sent = {}
    monkeypatch.setattr(queue, "send_task", lambda name, job, queue: sent.update({job: queue}))
    for number, kind in enumerate(("qc_report", "export", "fit", "study_report")):
        queue.send(Job(id=number, kind=kind))
    assert list(sent.values()) == ["celery", "celery", "long", "long"]


def test_what_was_dated_while_the_clock_was_ahead_holds_nothing_up(study):
    ahead = timezone.now() + timedelta(days=400)
    for lane in (1, 2):
        WorkerPulse.objects.create(id=lane, at=ahead)
    assert not worker_is_alive()
    study.jobs.create(kind="export", status="running", lease_until=ahead)
    assert Job.objects.filter(queue.claimable()).count() == 1

    start_due_reports(ahead)
    study.jobs.filter(kind="qc_report").update(created_at=ahead)
    start_due_reports(timezone.now())  # the clock is right again
    start_due_reports(ahead)  # and that week has come
    assert study.jobs.filter(kind="qc_report").count() == 2


@pytest.fixture
def full_database(transactional_db, manager):
    """SQLite then fails just as it does on a full disk."""
    if connection.vendor != "sqlite":
        pytest.skip("It needs SQLite")

    def fill():
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA max_page_count = 1")

    yield fill
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA max_page_count = 1000000")


def test_a_full_disk_is_named_on_a_page_to_a_device_and_by_a_command(
    study, manager, signed_in, full_database
):
    client = signed_in(manager)
    client.raise_request_exception = False
    interview = factories.drawn(study, manager)
    full_database()
    page = client.post(
        "/new-study/", {"title": "Two", "slug": "two", "time_zone": "UTC", "example": "standard"}
    )
    assert (page.status_code, "The server's disk is full" in page.text) == (507, True)
    batch = factories.batch(factories.events_for(interview))
    answer = client.post(f"/api/studies/one/interviews/{interview.code}/events", batch, "application/json")
    assert (answer.status_code, "disk is full" in answer.json()["error"]) == (503, True)
    with pytest.raises(CommandError, match="The disk is full"):
        factories.command("create_study", "two")


def test_a_job_and_the_health_check_name_it_too(study, manager, signed_in, monkeypatch):
    def write_to_a_full_disk(*_):
        raise RuntimeError("A library's own words") from OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("analysis.exports.job.write_export", write_to_a_full_disk)
    monkeypatch.setattr(views, "free_bytes", lambda place: 5 * MEGABYTE)
    client = signed_in(manager)
    client.post("/studies/one/data/", {"format": "csv"})
    assert factories.run_latest_job().message.startswith("The server's disk is full")
    assert "disk is full, or nearly so" in client.get("/studies/one/data/").text
    assert client.get("/health").json()["disk_full"] is True


def test_other_failures_are_not_taken_for_it(tmp_path):
    assert not is_full_disk(PermissionError(errno.EACCES, "Denied"), tmp_path)
    assert not is_full_disk(sqlite3.OperationalError("database is locked"), tmp_path)


def test_a_scored_file_that_is_too_large_for_a_page_is_sent_to_outcomes(manager, signed_in):
    file = csv_file("state,note\n" + f"21111,{'x' * 10_000}\n" * 2700, "long.csv")
    page = signed_in(manager).post("/studies/one/value-sets/spain-2018/", {"file": file}).text
    assert "long.csv is over 25 MB once it is scored" in page


def test_the_encoding_of_an_import_is_the_datas_and_not_its_maps(manager, signed_in):
    layout = '[ctto]\ninterview = "номер"\nstate = "state"\nvalue = "value"\n'
    form = {
        "uploads": SimpleUploadedFile("ctto.csv", "номер,state,value\n1,21111,0.9\n".encode("windows-1251")),
        "map": SimpleUploadedFile("map.toml", layout.encode()),
        "encoding": "windows-1251",
    }
    assert "Ready to import" in signed_in(manager).post("/studies/one/import/", form, follow=True).text

import json
import re

import pytest

from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import free_port, redis, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def manager(site, tmp_path):
    """Of a study with one choice, whose report is short but long enough to be interrupted."""
    (tmp_path / "dce.csv").write_text("interview,left,right,choice\na,21111,55555,left\n")
    site.run("import_study", "one", tmp_path)
    site.serve("--web-only")
    site.start("scheduler")
    with Device(site.port, "mia") as device:
        yield device


def job_page(manager, number=1):
    return manager.request("GET", f"/studies/one/jobs/{number}/")[1].decode()


def health(device):
    return json.loads(device.request("GET", "/health")[1])


def is_being_built(manager):
    return re.search("Reading the study|Drawing the charts|Laying out", job_page(manager))


def jobs(site):
    return site.python(
        "print(json.dumps([[j.status, j.attempts, j.files.count()] for j in Job.objects.order_by('id')]))"
    )


@pytest.mark.servers
def test_a_job_whose_worker_is_killed_finishes_once_after_a_restart(site, manager):
    worker = site.start("worker")
    manager.submit("/studies/one/reports/", since="")
    wait_for(lambda: is_being_built(manager), "the report to begin")
    worker.kill()
    site.start("worker")
    wait_for(lambda: "Download the report" in job_page(manager), "the report", seconds=120)
    assert jobs(site) == [["done", 2, 5]]
    assert len(list((site.home / "files/one").iterdir())) == 5


@pytest.mark.servers
def test_a_report_is_not_held_up_by_the_long_lane(site, manager):
    site.start("worker", "--lane", "short")
    site.python(
        "from fieldwork.jobs.queue import start_job\n"
        "start_job(study=Study.objects.get(), kind='fit', options={'models': [['A', {}]], 'raw': False}, by=None)"
    )
    manager.submit("/studies/one/reports/", since="")
    wait_for(lambda: "Download the report" in job_page(manager, 2), "the report", seconds=120)
    assert (jobs(site)[0][0], health(manager)["worker"]) == ("waiting", False)
    site.start("worker", "--lane", "long")
    wait_for(lambda: "This failed" in job_page(manager, 1), "the fit of one choice")
    wait_for(lambda: health(manager)["worker"], "both lanes")


@pytest.mark.servers
def test_two_workers_never_run_one_job(site, manager):
    for _ in range(3):
        manager.submit("/studies/one/reports/", since="")
    site.python(
        "from fieldwork.jobs.queue import send\nfor n in (1, 1, 2, 2, 3, 3): send(Job.objects.get(id=n))"
    )
    for _ in range(2):
        site.start("worker")
    for number in (1, 2, 3):
        wait_for(lambda n=number: "Download the report" in job_page(manager, n), "the reports", seconds=120)
    assert jobs(site) == [["done", 1, 5]] * 3


def test_a_job_that_keeps_killing_its_worker_ends_as_failed(site, manager):
    manager.submit("/studies/one/reports/", since="", feedback="on")
    for _ in range(3):
        worker = site.start("worker")
        wait_for(lambda: is_being_built(manager), "the report to begin")
        worker.kill()
        worker.wait()
        site.python("Job.objects.update(message='')")  # so that the next attempt can be told from this one
    site.start("worker")
    wait_for(lambda: "The worker stopped 3 times" in job_page(manager), "the job to fail")
    assert jobs(site) == [["failed", 3, 0]]


def test_with_the_broker_down_interviews_go_on_and_jobs_wait_for_it(tmp_path):
    port = free_port()
    broker = {"CELERY_BROKER_URL": f"redis://127.0.0.1:{port}/0", "EVENPOINT_LEASE_SECONDS": "3"}
    with Installation(tmp_path / "home", **broker) as site:
        site.create_study("one")
        site.add_people("one", mia="manager")
        with redis(port):
            site.serve()
            device = Device(site.port, "mia")
            wait_for(lambda: health(device)["worker"], "the worker")
        with device:
            wait_for(lambda: health(device) == {"database": True, "worker": False}, "/health to notice")
            (interview,) = device.draw()
            assert device.send(interview, clicks_for(interview)) == 200
            assert device.submit("/studies/one/data/", format="csv") == 302
            assert "Waiting for a worker" in job_page(device)
            with redis(port):
                wait_for(lambda: "Rows: interviews 1;" in job_page(device), "the export", seconds=120)
                wait_for(lambda: health(device)["worker"], "/health to recover")


CANCELLED_IN_A_SNAPSHOT = """
import threading, time
from unittest.mock import patch
from fieldwork.jobs import queue, runner
from groundwork.database import snapshot

def handler(job, folder, progress):
    with snapshot():
        progress(0, "Reading")
        threading.Thread(target=lambda: queue.cancel_job(job=job, by=User.objects.get(username="mia"))).start()
        for step in range(600):
            time.sleep(0.05)
            progress(0.5, "Still reading")
    print("It did not stop")

with patch.object(runner, "import_string", lambda path: handler):
    runner.run(Study.objects.get().jobs.create(kind="export").id)
"""


@pytest.mark.servers
def test_a_job_that_reads_a_snapshot_still_notices_that_it_is_cancelled(site):
    done = site.attempt("shell", "--verbosity=0", "-c", CANCELLED_IN_A_SNAPSHOT)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert jobs(site) == [["cancelled", 1, 0]]

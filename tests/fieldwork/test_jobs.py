from datetime import timedelta

import pytest
from django.utils import timezone

from fieldwork.jobs import runner
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, JobFile, WorkerPulse
from groundwork.errors import InputError
from tests.support import factories

pytestmark = pytest.mark.servers


def handler(job, folder, progress):
    if job.study.title == "broken":
        raise InputError("The <cause>.")
    (folder / "result.txt").write_text("done")
    if job.options.get("overtaken"):
        Job.objects.update(lease=None)
    return {}


@pytest.fixture
def start(study, settings):
    settings.JOB_HANDLERS = {"trial": "tests.fieldwork.test_jobs.handler"}
    return lambda **options: start_job(study=study, kind="trial", title="Trial", options=options, by=None)


def test_a_failed_job_says_why_and_can_be_run_again(study, start, manager, signed_in):
    type(study).objects.update(title="broken")
    address, client = f"/studies/one/jobs/{start().id}/", signed_in(manager)
    factories.run_latest_job()
    assert "The &lt;cause&gt;." in client.get(address).text
    type(study).objects.update(title="mended")
    client.post(address)
    factories.run_latest_job()
    assert "result.txt" in client.get(address).text


def test_a_job_is_claimed_only_when_its_lease_has_run_out(start):
    job = start()
    Job.objects.update(status="running", attempts=1, lease_until=timezone.now() + timedelta(seconds=9))
    assert factories.run_latest_job().status == "running"
    Job.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
    runner.run(job.id)
    done = factories.run_latest_job()
    assert (done.status, done.attempts, done.files.count()) == ("done", 2, 1)


def test_a_worker_that_lost_its_lease_keeps_nothing(start, settings):
    start(overtaken=True)
    assert factories.run_latest_job().status == "running"
    assert not JobFile.objects.exists()
    assert not [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


def test_pages_and_health_say_whether_a_worker_is_alive(manager, signed_in, client):
    for age, alive in ((600, False), (1, True)):
        WorkerPulse.objects.update_or_create(id=1, defaults={"at": timezone.now() - timedelta(seconds=age)})
        assert client.get("/health").json() == {"database": True, "worker": alive}
        assert ("No worker is running" in signed_in(manager).get("/studies/one/reports/").text) != alive


@pytest.mark.parametrize("status", ["running", "done"])
def test_only_a_failed_job_can_be_run_again(start, manager, signed_in, status):
    job = start()
    Job.objects.update(status=status)
    signed_in(manager).post(f"/studies/one/jobs/{job.id}/")
    assert Job.objects.get().status == status

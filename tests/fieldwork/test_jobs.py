from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.module_loading import import_string

from fieldwork.jobs import runner
from fieldwork.jobs.queue import cancel_job, start_job
from fieldwork.models import Job, JobFile, User, WorkerPulse
from fieldwork.models.job_kind import Holds, JobKind, job_kinds
from groundwork.errors import InputError
from tests.support import factories
from tests.support.audit_log import logged

pytestmark = pytest.mark.servers


def handler(job, folder, progress):
    if job.study.title == "broken":
        raise InputError("The <cause>.")
    (folder / "result.txt").write_text("done")
    if job.options.get("overtaken"):
        Job.objects.update(lease=None)
    return {}


@pytest.fixture
def start(study, monkeypatch):
    trial = JobKind(name="trial", title="Trial", handler=f"{__name__}.handler", holds=Holds.NO_PERSONAL_DATA)
    monkeypatch.setitem(job_kinds(), "trial", trial)
    return lambda **options: start_job(study=study, kind="trial", options=options, by=None)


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
        WorkerPulse.objects.update_or_create(id=1, defaults={"at": timezone.now()})
        WorkerPulse.objects.update_or_create(id=2, defaults={"at": timezone.now() - timedelta(seconds=age)})
        assert client.get("/health").json() == {"database": True, "worker": alive}
        assert ("No worker is running" in signed_in(manager).get("/studies/one/reports/").text) != alive


@pytest.mark.parametrize("status", ["running", "done"])
def test_only_a_failed_job_can_be_run_again(start, manager, signed_in, status):
    job = start()
    Job.objects.update(status=status)
    signed_in(manager).post(f"/studies/one/jobs/{job.id}/")
    assert Job.objects.get().status == status


def cancelled_meanwhile(job, folder, progress):
    """On its first run only. Like a fit, it goes on after an InputError."""
    progress(0.1, "Starting")
    (folder / "result.txt").write_text("done")
    if not job.by:
        cancel_job(job=job, by=User.objects.get(username="mia"))
        if job.options["reports_again"]:
            with suppress(InputError):
                progress(0.5, "Going on")
            pytest.fail("It did not stop")
    return {}


@pytest.mark.parametrize("reports_again", [True, False])
def test_a_cancelled_job_stops_keeps_nothing_and_can_be_run_again(
    study, manager, signed_in, settings, monkeypatch, caplog, reports_again
):
    export = replace(job_kinds()["export"], handler=f"{__name__}.cancelled_meanwhile")
    monkeypatch.setitem(job_kinds(), "export", export)
    job = study.jobs.create(kind="export", title="Export", options={"reports_again": reports_again})
    address, client = f"/studies/one/jobs/{job.id}/", signed_in(manager)
    assert factories.run_latest_job().status == "cancelled"
    assert not caplog.records
    assert not JobFile.objects.exists()
    assert not [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]
    for page in (address, "/studies/one/data/"):
        text = client.get(page).text
        assert ("Cancelled by mia" in text, "This failed" in text) == (True, False)
    client.post(address)
    assert factories.run_latest_job().files.count() == 1
    assert "Cancelled" not in client.get(address).text


def test_two_presses_cancel_a_waiting_job_once(study, manager, signed_in):
    job = study.jobs.create(kind="fit", title="Hybrid")
    for user in (factories.member(study, "res", "researcher"), manager):
        page = signed_in(user).post(f"/studies/one/jobs/{job.id}/cancel/", follow=True)
        assert ("Cancelled by res" in page.text, list(page.context["messages"])) == (True, [])
    (entry,) = logged(study, "Cancelled a job")
    assert (entry.by.username, entry.detail) == ("res", f"Hybrid (job {job.id})")
    assert factories.run_latest_job().attempts == 0


@pytest.mark.parametrize("status", ["done", "failed"])
def test_a_cancel_that_comes_too_late_says_so(study, manager, signed_in, status):
    job = study.jobs.create(kind="export", status=status)
    page = signed_in(manager).post(f"/studies/one/jobs/{job.id}/cancel/", follow=True)
    assert "It had already ended" in page.text
    assert Job.objects.get().status == status
    assert not logged(study, "Cancelled a job")


def test_only_some_kinds_of_job_can_be_cancelled(study, manager, signed_in):
    client, offered = signed_in(manager), []
    wanted = ["fit", "study_report", "export", "outcome", "threshold", "design"]
    for kind in (*wanted, "import", "preview", "outcome_preview", "qc_report"):
        address = f"/studies/one/jobs/{study.jobs.create(kind=kind, status='running').id}/"
        offered += [kind] * (">Cancel<" in client.get(address).text)
        client.post(f"{address}cancel/")
    assert offered == wanted
    assert {job.kind for job in Job.objects.filter(status="cancelled")} == set(wanted)


def test_a_kind_that_is_not_declared_cannot_be_started(study):
    with pytest.raises(KeyError, match="summary"):
        start_job(study=study, kind="summary", title="Summary", options={}, by=None)
    assert not Job.objects.exists()


def test_a_job_has_the_title_of_its_kind_unless_it_is_given_one(study):
    usual = start_job(study=study, kind="qc_report", options={}, by=None)
    exact = start_job(study=study, kind="qc_report", title="Weekly QC report", options={}, by=None)
    assert (usual.title, exact.title) == ("QC report", "Weekly QC report")


def test_every_declared_handler_exists():
    handlers = [kind.handler for kind in job_kinds().values() if kind.handler]
    assert len(handlers) >= 10
    assert all(callable(import_string(handler)) for handler in handlers)

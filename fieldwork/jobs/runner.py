"""Run one job under a lease, and keep its files only if the lease still holds."""

import logging
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.module_loading import import_string

from fieldwork.actions.erasing.jobs import newest_interview
from fieldwork.jobs.files import stored_files
from fieldwork.jobs.queue import claimable
from fieldwork.models import Job, JobFile
from fieldwork.models.job_kind import Holds
from groundwork.errors import InputError
from groundwork.full_disk import FULL, is_full_disk
from groundwork.progress import Progress

MOST_ATTEMPTS = 3
logger = logging.getLogger(__name__)
job_done = Signal()


class LeaseLostError(Exception):
    """The job was cancelled or taken over. It is no InputError, which a handler may catch and then go on."""


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def run(job_id: int) -> None:
    """Does nothing if another worker holds the job, or if it has ended."""
    free = Job.objects.filter(claimable(), id=job_id)
    _fail(
        free.filter(attempts__gte=MOST_ATTEMPTS),
        f"The worker stopped {MOST_ATTEMPTS} times during this job. It may have run out of memory.",
    )
    lease = uuid.uuid4()
    if not free.update(
        status=Job.Status.RUNNING, lease=lease, lease_until=_lease_end(), attempts=F("attempts") + 1
    ):
        return
    job = Job.objects.select_related("study").get(id=job_id)
    held = Job.objects.filter(id=job_id, lease=lease, status=Job.Status.RUNNING)
    try:
        with tempfile.TemporaryDirectory() as folder, _renewing(held) as progress:
            result = _handle(job, Path(folder), progress)
            finished = _finish(job, held, result, Path(folder))
    except LeaseLostError:
        pass  # whoever took the lease has said what became of the job
    except InputError as error:
        _fail(held, str(error))
    except Exception as error:
        logger.exception("Job %s failed", job_id)
        if is_full_disk(error, settings.HOME):
            _fail(held, f"{FULL} Tell your administrator, and run it again once there is room.")
        else:
            _fail(held, f"{type(error).__name__}: {error}\nThe server's log has the details.")
    else:
        if finished:
            job_done.send_robust(Job, job=Job.objects.get(id=job_id))


def _handle(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    kind = job.declaration
    if not kind.handler:
        raise InputError("This is an uploaded file, which cannot be run.")
    result = import_string(kind.handler)(job, folder, progress)
    if Holds.INTERVIEWS in kind.holds:
        result |= newest_interview(job.study)
    return result


def _fail(jobs: QuerySet[Job], why: str) -> None:
    jobs.update(status=Job.Status.FAILED, message=why, finished_at=timezone.now())


def _finish(job: Job, held: QuerySet[Job], result: dict[str, object], folder: Path) -> bool:
    with ExitStack() as opened:
        written = {
            path.name: File(opened.enter_context(path.open("rb"))) for path in sorted(folder.iterdir())
        }
        with stored_files(job, written) as files, transaction.atomic():
            done = held.update(
                status=Job.Status.DONE, result=result, percent=100, message="", finished_at=timezone.now()
            )
            if done:
                JobFile.objects.bulk_create(files)
    return bool(done)


@contextmanager
def _renewing(held: QuerySet[Job]) -> Iterator[Progress]:
    """A thread writes the lease and the progress, so that the job's own reads stay in one snapshot.

    Once the lease is gone, reporting progress raises LeaseLostError.
    """
    latest: dict[str, object] = {}
    stopping = threading.Event()
    lost = threading.Event()
    thread_sees_the_claim = not connection.in_atomic_block

    def progress(share: float, doing: str) -> None:
        # Inside a snapshot the job's own connection still sees the lease, and only the thread can tell.
        if lost.is_set() or not held.exists():
            raise LeaseLostError
        latest.update(percent=round(100 * share), message=doing)

    def renew() -> None:
        written: dict[str, object] = {}
        written_at = time.monotonic()
        while not stopping.wait(min(0.5, settings.JOB_LEASE_SECONDS / 8)):
            if latest != written or time.monotonic() - written_at > settings.JOB_LEASE_SECONDS / 4:
                with suppress(Error):  # a busy database; the next round tries again
                    report = dict(latest)
                    if not held.update(lease_until=_lease_end(), **report) and thread_sees_the_claim:
                        lost.set()
                    written = report
                    written_at = time.monotonic()
        connection.close()

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        stopping.set()
        thread.join()

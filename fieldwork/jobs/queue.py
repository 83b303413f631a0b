"""Put jobs in the queue, and take them out."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.audit_events import JobCancelled, JobStarted
from fieldwork.models import Job, Study, User
from fieldwork.models.job_kind import job_kinds
from fieldwork.models.jobs import LONGEST_TITLE
from groundwork.errors import InputError

logger = logging.getLogger(__name__)


def claimable() -> Q:
    """Waiting, or held by a worker that has stopped renewing its lease."""
    now = timezone.now()
    # A lease that ends later than any is given for dates from a time when the clock was ahead.
    latest_end = now + 2 * timedelta(seconds=settings.JOB_LEASE_SECONDS)
    has_lapsed = Q(lease_until__lt=now) | Q(lease_until__gt=latest_end)
    return Q(status=Job.Status.WAITING) | (Q(status=Job.Status.RUNNING) & has_lapsed)


@contextmanager
def connected_broker() -> Iterator[Any]:
    """A new connection, as one to the SQLite broker can stay broken after an error."""
    with current_app.connection_for_write(connect_timeout=2) as broker:
        yield broker.ensure_connection(max_retries=0)


def send_task(name: str, *arguments: int, **options: Any) -> None:
    try:
        with connected_broker() as broker:
            current_app.send_task(name, arguments, connection=broker, ignore_result=True, **options)
    except Exception as error:  # each broker fails in its own way, and the rows are safe whichever it is
        logger.warning("%s will be sent again, as the broker did not take it: %s", name, error)


def send(job: Job) -> None:
    send_task("fieldwork.tasks.run_job", job.id, queue=job.declaration.lane.value)


@transaction.atomic
def start_job(
    *,
    study: Study,
    kind: str,
    options: Mapping[str, object],
    by: User | None,
    title: str = "",
    once_key: str = "",
) -> Job:
    """`kind` names a JobKind. One that is not declared is a KeyError, as no withdrawal would reach its jobs."""
    declared = job_kinds()[kind]
    title = (title or declared.title)[:LONGEST_TITLE]
    job = study.jobs.create(kind=kind, title=title, options=options, by=by, once_key=once_key)
    audit(study=study, by=by, event=JobStarted(name=job.title, job=job.id, kind=job.kind))
    transaction.on_commit(lambda: send(job))
    return job


@transaction.atomic
def release_job(*, job: Job, by: User) -> None:
    """Queue a job that failed, was cancelled or was being prepared. It runs with the rights of whoever queues it."""
    held = Job.objects.filter(
        id=job.id, status__in=[Job.Status.FAILED, Job.Status.CANCELLED, Job.Status.PREPARING]
    )
    if held.update(status=Job.Status.WAITING, options=job.options, by=by, attempts=0, percent=0, message=""):
        audit(study=job.study, by=by, event=JobStarted(name=job.title, job=job.id, kind=job.kind))
        transaction.on_commit(lambda: send(job))


@transaction.atomic
def cancel_job(*, job: Job, by: User) -> None:
    """One update decides between this and the worker's finishing. Without its lease, a worker keeps nothing."""
    if not job.is_cancellable:
        raise InputError("This kind of job cannot be cancelled.")
    row = Job.objects.filter(id=job.id)
    if row.filter(status__in=[Job.Status.WAITING, Job.Status.RUNNING]).update(
        status=Job.Status.CANCELLED,
        lease=None,
        message=f"Cancelled by {by.username}",
        finished_at=timezone.now(),
    ):
        audit(study=job.study, by=by, event=JobCancelled(name=job.title, job=job.id, kind=job.kind))
    elif not row.filter(status=Job.Status.CANCELLED).exists():  # a second press changes nothing
        raise InputError("It had already ended, so it was not cancelled.")

"""What a transaction cannot erase: stored files, and the old pages in SQLite's log. It is tried until it is done."""

import logging

from django.core.files.storage import default_storage
from django.db import Error, transaction
from django.db.models import QuerySet

from fieldwork.models import Erasure, Interview, Job, JobFile, Study
from groundwork.database import empty_write_log

ERASED_NOTE = "Files were erased when a respondent withdrew, since they could hold that person's data."
logger = logging.getLogger(__name__)


def newest_interview(study: Study) -> dict[str, int]:
    """For the result of a job whose files name people. Call it once the data has been read."""
    return {"last_interview": study.interviews.order_by("-id").values_list("id", flat=True).first() or 0}


def jobs_that_may_hold(interview: Interview, kind: str) -> list[Job]:
    jobs = interview.study.jobs.filter(kind=kind)
    if interview.study.imports.exclude(undone_at=None).exists():  # the person may have had an earlier row
        return list(jobs)
    return [job for job in jobs if interview.id <= job.result.get("last_interview", interview.id)]


def start_again(jobs: QuerySet[Job]) -> None:
    """One that is under way loses its lease, and what it has read."""
    jobs.filter(status=Job.Status.RUNNING).update(status=Job.Status.WAITING, lease=None, attempts=0)


def erase_after_commit(study: Study, files: QuerySet[JobFile]) -> int:
    names = list(files.values_list("content", flat=True))
    Job.objects.filter(files__in=files, status=Job.Status.DONE).update(message=ERASED_NOTE)
    files.delete()
    study.erasures.create(files=names)
    transaction.on_commit(finish_erasures)
    return len(names)


def finish_erasures() -> None:
    if not (pending := list(Erasure.objects.all())):
        return
    done = [erasure.id for erasure in pending if _deleted(erasure.files)]
    try:
        if empty_write_log():
            Erasure.objects.filter(id__in=done).delete()
    except Error as error:
        logger.warning("An erasure will be tried again: %s", error)


def _deleted(names: list[str]) -> bool:
    all_gone = True
    for name in names:
        try:
            default_storage.delete(name)
        except OSError as error:
            logger.warning("An erasure will be tried again: %s", error)
            all_gone = False
    return all_gone

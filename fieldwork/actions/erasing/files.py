"""What a transaction cannot erase: stored files, and the old pages in SQLite's log. It is tried until it is done."""

import logging

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import Error, transaction
from django.db.models import QuerySet

from fieldwork.models import Erasure, Job, JobFile, Study
from groundwork.database import empty_write_log
from groundwork.scratch import clear_abandoned

ERASED_NOTE = "Files were erased when a respondent withdrew, since they could hold that person's data."
logger = logging.getLogger(__name__)


def erase_after_commit(study: Study, files: QuerySet[JobFile], note: str = ERASED_NOTE) -> int:
    """The rows go now, and the files once the transaction has committed. Returns how many there are."""
    names = list(files.values_list("content", flat=True))
    Job.objects.filter(files__in=files, status=Job.Status.DONE).update(message=note)
    files.delete()
    study.erasures.create(files=names)
    transaction.on_commit(finish_erasures)
    return len(names)


def finish_erasures() -> None:
    clear_abandoned(settings.SCRATCH)  # a process that was killed may have been working on anyone's data
    pending = list(Erasure.objects.all())
    if not pending:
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

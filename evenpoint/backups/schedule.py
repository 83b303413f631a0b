"""Backups that the scheduler makes, keeps and reports on."""

import logging
import secrets
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from filelock import FileLock, Timeout

from evenpoint.backups.restoring import verified_manifest
from evenpoint.backups.source import check_source
from evenpoint.backups.writing import Saved, write_backup
from evenpoint.models import ScheduledBackup
from groundwork.errors import InputError
from groundwork.full_disk import is_full_disk
from groundwork.scratch import removed_if_abandoned

Status = ScheduledBackup.Status
RETRY_AFTER = timedelta(minutes=15)
TIME_TO_FINISH = timedelta(hours=1)
CLOCKS_MAY_DIFFER_BY = timedelta(minutes=5)  # between the machines of one installation
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class BackupStatus:
    last_good: ScheduledBackup | None
    failure: ScheduledBackup | None  # since the last good one

    def _is_due_by(self, now: datetime, grace: timedelta) -> bool:
        latest = self.failure or self.last_good
        if not latest:
            return True
        if latest.at > now + CLOCKS_MAY_DIFFER_BY:
            return True  # it was made while the clock was ahead, so nobody knows how old it is
        interval = min(RETRY_AFTER, settings.BACKUP_EVERY) if self.failure else settings.BACKUP_EVERY
        return now >= latest.at + interval + grace

    def is_due(self, now: datetime) -> bool:
        return self._is_due_by(now, grace=timedelta())

    @property
    def is_ok(self) -> bool:
        return not self.failure and not self._is_due_by(timezone.now(), grace=TIME_TO_FINISH)


def backup_standing() -> BackupStatus | None:
    """None unless backups are scheduled."""
    if not settings.BACKUP_FOLDER:
        return None
    attempts = ScheduledBackup.objects
    return BackupStatus(
        attempts.filter(status=Status.GOOD).first(), attempts.filter(status=Status.FAILED).first()
    )


def start_backups() -> None:
    """In a thread of the scheduler, so that a backup needs no broker, and neither waits for a job nor delays one."""

    def watch() -> None:
        while True:
            try:
                back_up_if_due(timezone.now())
            except Exception:  # such as a busy database; backups must go on afterwards
                logger.exception("The scheduled backup will be tried again")
                connection.close()
            time.sleep(min(settings.JOB_LEASE_SECONDS / 2, 30))

    threading.Thread(target=watch, daemon=True).start()


def back_up_if_due(now: datetime) -> None:
    with suppress(Timeout), FileLock(settings.HOME / "backup.lock", timeout=0, mode=0o600):
        standing = backup_standing()
        if settings.BACKUP_FOLDER and standing and standing.is_due(now):
            for interrupted in ScheduledBackup.objects.filter(status=Status.RUNNING):
                _delete(interrupted)
            name = f"evenpoint-{now:%Y-%m-%d-%H%M}-{secrets.token_hex(3)}.zip"
            _attempt(ScheduledBackup.objects.create(at=now, path=str(settings.BACKUP_FOLDER / name)))


def _attempt(backup: ScheduledBackup) -> None:
    try:
        saved = _write_and_check(Path(backup.path))
    except Exception as error:  # whatever it is, the administrator must see it
        logger.error(
            "The scheduled backup failed: %s", error, exc_info=not isinstance(error, InputError | OSError)
        )
        backup.status = Status.FAILED
        backup.problem = "The disk is full." if is_full_disk(error, settings.HOME) else str(error)
    else:
        backup.status = Status.GOOD
        backup.contents = saved.contents
        backup.problem = saved.warning
    with transaction.atomic():
        ScheduledBackup.objects.filter(status=Status.FAILED).delete()
        backup.save()
    if backup.status == Status.GOOD:
        for old in ScheduledBackup.objects.filter(status=Status.GOOD)[settings.BACKUP_KEEP :]:
            _delete(old)


def _workplace(path: Path) -> Path:
    """Named after the backup, so that what a killed scheduler left can be found."""
    return path.with_name(f".unfinished-{path.stem}")


def _write_and_check(path: Path) -> Saved:
    check_source()  # or empty backups would push out the real ones
    draft = _workplace(path) / path.name
    draft.parent.mkdir(parents=True)
    try:
        with removed_if_abandoned(draft.parent):
            saved = write_backup(draft)
            verified_manifest(draft)
            draft.replace(path)
    finally:
        shutil.rmtree(draft.parent, ignore_errors=True)
    return saved


def _delete(backup: ScheduledBackup) -> None:
    path = Path(backup.path)
    shutil.rmtree(_workplace(path), ignore_errors=True)
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        logger.warning("An old backup could not be deleted: %s", error)
    else:
        backup.delete()

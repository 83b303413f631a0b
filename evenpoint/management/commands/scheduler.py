from typing import Any

from celery.beat import ScheduleEntry, Scheduler
from django.conf import settings

from evenpoint.backups.schedule import start_backups
from evenpoint.celery import app
from fieldwork.jobs.queue import send_task
from groundwork.commands import PlainCommand


class ReconnectingScheduler(Scheduler):  # type: ignore[misc]
    """Celery's own keeps one connection for good, even a broken one."""

    producer = None

    def apply_entry(self, entry: ScheduleEntry, producer: None = None) -> None:
        send_task(entry.task, **entry.options)


class Command(PlainCommand):
    help = "Run the scheduler, which starts weekly reports, resends waiting jobs and makes backups."

    def handle(self, **_: Any) -> None:
        if settings.BACKUP_FOLDER:
            start_backups()
        # What is due is read from the database each time, so beat needs no file of its own.
        app.Beat(scheduler=ReconnectingScheduler, quiet=True).run()

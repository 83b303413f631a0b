import time
from typing import Any

from django.conf import settings

from evenpoint.backups.schedule import start_backups
from fieldwork.jobs.queue import send_task
from groundwork.commands import PlainCommand

# Each reads from the database what is due.
TASKS = ("fieldwork.tasks.resend_jobs", "fieldwork.tasks.tidy_up", "qc.tasks.start_weekly_reports")
ROUNDS_UNTIL_STALE = 10


class Command(PlainCommand):
    help = "Run the scheduler, which starts weekly reports, resends waiting jobs and makes backups."

    def handle(self, **_: Any) -> None:
        if settings.BACKUP_FOLDER:
            start_backups()
        # Celery's own scheduler goes by the wall clock, and would wait out the whole of a jump back.
        seconds = settings.JOB_LEASE_SECONDS / 2
        while True:
            time.sleep(seconds)
            for task in TASKS:
                send_task(task, expires=ROUNDS_UNTIL_STALE * seconds)

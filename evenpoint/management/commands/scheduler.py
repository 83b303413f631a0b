from typing import Any

from evenpoint.celery import app
from fieldwork.management.base import PlainCommand


class Command(PlainCommand):
    help = "Run the scheduler, which starts weekly reports and resends waiting jobs."

    def handle(self, **_: Any) -> None:
        # What is due is read from the database each time, so beat needs no file of its own.
        app.Beat(scheduler="celery.beat.Scheduler", quiet=True).run()

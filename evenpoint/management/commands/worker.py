from typing import Any

from django.conf import settings

from evenpoint.celery import app
from groundwork.commands import PlainCommand


class Command(PlainCommand):
    help = "Run one worker, which builds reports, exports and models."

    def handle(self, **_: Any) -> None:
        if settings.CELERY_BROKER_URL == settings.SQLITE_BROKER_URL:
            from evenpoint.sqlite_broker import prepare_sqlite_broker

            prepare_sqlite_broker()
        # One job a process: a crash takes down only its own job, and it also works on Windows.
        app.worker_main(
            [
                "--quiet",
                "worker",
                "--pool=solo",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )

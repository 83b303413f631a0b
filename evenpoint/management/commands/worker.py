import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from evenpoint.celery import app
from fieldwork.jobs.pulse import start_pulse
from fieldwork.models.job_kind import Lane
from groundwork.commands import PlainCommand

LANES = {"short": Lane.SHORT, "long": Lane.LONG}
NICENESS = 10  # a long fit gives way to interviews


class Command(PlainCommand):
    help = "Run one worker, which builds reports, exports and models."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--lane",
            choices=list(LANES),
            help="take only reports, exports and erasures, or only fits and the like",
        )

    def handle(self, *, lane: str | None, **_: Any) -> None:
        lanes = [LANES[lane]] if lane else list(Lane)
        if lanes == [Lane.LONG] and hasattr(os, "nice"):
            os.nice(NICENESS)
        if settings.CELERY_BROKER_URL == settings.SQLITE_BROKER_URL:
            from evenpoint.sqlite_broker import prepare_sqlite_broker

            prepare_sqlite_broker()
        start_pulse(lanes)
        # One job a process: a crash takes down only its own job, and it also works on Windows.
        app.worker_main(
            [
                "--quiet",
                "worker",
                "--pool=solo",
                f"--queues={','.join(lanes)}",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )

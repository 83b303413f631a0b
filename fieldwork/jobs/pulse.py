"""Whether each lane has a worker that can be given jobs. Pages ask the database, and never wait for the broker."""

import logging
import threading
import time
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from fieldwork.jobs.queue import connected_broker
from fieldwork.models import WorkerPulse
from fieldwork.models.job_kind import Lane

ROWS = {Lane.SHORT: 1, Lane.LONG: 2}  # the id of each lane's pulse
logger = logging.getLogger(__name__)


def worker_is_alive() -> bool:
    now = timezone.now()
    lease = timedelta(seconds=settings.JOB_LEASE_SECONDS)
    # One from the future was written while the clock was ahead.
    recent = WorkerPulse.objects.filter(id__in=ROWS.values(), at__range=(now - lease, now + lease))
    return recent.count() == len(ROWS)


def _reaches_broker() -> bool:
    try:
        with connected_broker():
            return True
    except Exception as error:  # each broker fails in its own way
        logger.warning("The worker cannot reach the broker: %s", error)
        return False


def start_pulse(lanes: Sequence[Lane]) -> None:
    """In a thread, so that a worker busy with a long job still counts as alive."""

    def beat() -> None:
        latest = timezone.now()
        while True:
            try:
                if _reaches_broker():
                    latest = timezone.now()
                    for lane in lanes:
                        WorkerPulse.objects.update_or_create(id=ROWS[lane], defaults={"at": latest})
                else:
                    WorkerPulse.objects.filter(at=latest).delete()  # another worker's pulse stands
            except Error as error:
                logger.warning("Cannot record the worker's pulse: %s", error)
                connection.close()
            time.sleep(settings.JOB_LEASE_SECONDS / 4)

    threading.Thread(target=beat, daemon=True).start()

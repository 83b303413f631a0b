"""Whether any worker is alive and can be given jobs. Pages read it from the database, and never wait for the broker."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from fieldwork.jobs.queue import connected_broker
from fieldwork.models import WorkerPulse

logger = logging.getLogger(__name__)


def worker_is_alive() -> bool:
    since = timezone.now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    return WorkerPulse.objects.filter(at__gte=since).exists()


def _reaches_broker() -> bool:
    try:
        with connected_broker():
            return True
    except Exception as error:  # each broker fails in its own way
        logger.warning("The worker cannot reach the broker: %s", error)
        return False


def start_pulse() -> None:
    """In a thread, so that a worker busy with a long job still counts as alive."""

    def beat() -> None:
        latest = timezone.now()
        while True:
            try:
                if _reaches_broker():
                    latest = timezone.now()
                    WorkerPulse.objects.update_or_create(id=1, defaults={"at": latest})
                else:
                    WorkerPulse.objects.filter(at=latest).delete()  # another worker's pulse stands
            except Error as error:
                logger.warning("Cannot record the worker's pulse: %s", error)
                connection.close()
            time.sleep(settings.JOB_LEASE_SECONDS / 4)

    threading.Thread(target=beat, daemon=True).start()

"""Whether any worker is alive."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from fieldwork.models import WorkerPulse

logger = logging.getLogger(__name__)


def worker_is_alive() -> bool:
    since = timezone.now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    return WorkerPulse.objects.filter(at__gte=since).exists()


def start_pulse() -> None:
    """In a thread, so that a worker busy with a long job still counts as alive."""

    def beat() -> None:
        while True:
            try:
                WorkerPulse.objects.update_or_create(id=1, defaults={"at": timezone.now()})
            except Error as error:
                logger.warning("Cannot record the worker's pulse: %s", error)
                connection.close()
            time.sleep(settings.JOB_LEASE_SECONDS / 4)

    threading.Thread(target=beat, daemon=True).start()

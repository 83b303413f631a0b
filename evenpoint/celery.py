"""The Celery app and its schedule."""

from celery import Celery
from celery.signals import worker_init
from django.conf import settings

app = Celery("evenpoint")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks(["fieldwork", "qc"])

_every = settings.JOB_LEASE_SECONDS / 2
app.conf.beat_schedule = {
    task: {"task": task, "schedule": _every, "options": {"expires": 10 * _every}}
    for task in ("fieldwork.tasks.resend_jobs", "fieldwork.tasks.tidy_up", "qc.tasks.start_weekly_reports")
}


@worker_init.connect
def _start_pulse(**_: object) -> None:
    from fieldwork.jobs.pulse import start_pulse

    start_pulse()

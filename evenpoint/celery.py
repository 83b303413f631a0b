"""The Celery app."""

from celery import Celery

app = Celery("evenpoint")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks(["fieldwork", "qc"])

from celery import shared_task
from django.utils import timezone

from qc.weekly import start_due_reports


@shared_task
def start_weekly_reports() -> None:
    start_due_reports(timezone.now())

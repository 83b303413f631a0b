from celery import shared_task

from fieldwork.actions.deletion import finish_deletions
from fieldwork.actions.erasing.files import finish_erasures
from fieldwork.actions.stages import clear_abandoned_stages
from fieldwork.jobs import queue, runner
from fieldwork.models import Job


@shared_task
def run_job(job_id: int) -> None:
    runner.run(job_id)


@shared_task
def resend_jobs() -> None:
    """Brokers lose messages when a worker is killed. A message too many finds nothing to claim."""
    for job in Job.objects.filter(queue.claimable()).order_by("id").only("kind"):
        queue.send(job)


@shared_task
def tidy_up() -> None:
    finish_deletions()
    finish_erasures()
    clear_abandoned_stages()

"""Each study's weekly or daily report: started once, late if the server was off, and announced by mail."""

from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from typing import get_args
from zoneinfo import ZoneInfo

from django.db import IntegrityError
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from fieldwork.jobs.queue import start_job
from fieldwork.jobs.runner import job_done
from fieldwork.models import Job, Role, Study
from fieldwork.protocol.schema import Schedule, Weekday
from groundwork.links import link_to
from groundwork.mail import mail
from qc.job_kinds import QC_REPORT


def _latest_due(schedule: Schedule, zone: ZoneInfo, now: datetime) -> datetime:
    today = now.astimezone(zone).date()
    period = 1 if schedule.daily else 7
    day = today - timedelta(days=(today.weekday() - get_args(Weekday).index(schedule.weekday)) % period)
    due = datetime.combine(day, time(schedule.hour), zone)
    return due if due.astimezone(UTC) <= now else due - timedelta(days=period)


def start_due_reports(now: datetime) -> None:
    """After several missed turns there is one report, since each covers the whole study so far."""
    # One that was made while the clock was ahead must not stand for the week that it named.
    from_the_future = Job.objects.filter(
        kind=QC_REPORT.name, created_at__gt=timezone.now() + timedelta(hours=1)
    )
    from_the_future.exclude(once_key="").update(once_key="")
    for study in Study.objects.all():
        if study.has_ended:
            continue
        schedule = study.protocol.reports
        due = _latest_due(schedule, study.zone, now)
        is_weekly = schedule.weekly and due.weekday() == get_args(Weekday).index(schedule.weekday)
        name, key = ("Weekly", f"weekly {due:%G-W%V}") if is_weekly else ("Daily", f"daily {due:%Y-%m-%d}")
        is_wanted = (is_weekly or schedule.daily) and due > study.created_at
        if is_wanted and not study.jobs.filter(once_key=key).exists():
            with suppress(IntegrityError):  # another worker was first
                start_job(
                    study=study,
                    kind=QC_REPORT.name,
                    title=f"{name} QC report, {due.day} {due:%B %Y}",
                    options={"feedback": True},
                    by=None,
                    once_key=key,
                )


@receiver(job_done)
def _tell_managers(job: Job, **_: object) -> None:
    if job.kind == QC_REPORT.name and job.once_key:
        link = link_to(reverse("job", args=[job.study.slug, job.id]))
        for manager in job.study.members.filter(role=Role.MANAGER, active=True).select_related("user"):
            mail(
                to=manager.user.email,
                subject=f"{job.study.title}: {job.title}",
                body=f"The report is ready:\n\n{link}\n",
            )

import uuid
from pathlib import PurePath

from django.db import models
from django.utils import timezone

from fieldwork.models.job_kind import JobKind, job_kinds
from fieldwork.models.personal_data import NO_PERSONAL_DATA, PersonalData
from fieldwork.models.studies import Study, User

LONGEST_TITLE = 200


class Job(models.Model):
    """Long work. The row is the truth; a Celery message only carries its id."""

    class Status(models.TextChoices):
        PREPARING = "preparing"  # has an upload, and awaits the user's go-ahead
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"  # its message says by whom

    study = models.ForeignKey(Study, models.PROTECT, related_name="jobs")
    kind = models.CharField(max_length=30)  # the name of a JobKind
    title = models.CharField(max_length=LONGEST_TITLE)
    options = models.JSONField(default=dict)
    once_key = models.CharField(max_length=60, blank=True)  # makes scheduled work happen once
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    lease = models.UUIDField(null=True)
    lease_until = models.DateTimeField(null=True)
    percent = models.PositiveIntegerField(default=0)
    message = models.TextField(blank=True)
    result = models.JSONField(default=dict)
    finished_at = models.DateTimeField(null=True)

    # As its kind says.
    personal_data = PersonalData(erased_by="fieldwork.actions.erasing.jobs.erase_from_jobs")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["study", "once_key"], condition=~models.Q(once_key=""), name="scheduled_once"
            )
        ]

    @property
    def is_unfinished(self) -> bool:
        return self.status in (self.Status.WAITING, self.Status.RUNNING)

    @property
    def declaration(self) -> JobKind:
        return job_kinds()[self.kind]

    @property
    def is_cancellable(self) -> bool:
        return self.declaration.is_cancellable


def stored_name(file: "JobFile", name: str) -> str:
    return f"{file.job.study.slug}/{uuid.uuid4().hex}{PurePath(name).suffix[:10]}"


class JobFile(models.Model):
    job = models.ForeignKey(Job, models.PROTECT, related_name="files")
    name = models.CharField(max_length=255)
    content = models.FileField(upload_to=stored_name, max_length=200)
    size = models.BigIntegerField()

    personal_data = PersonalData(
        erased_by="fieldwork.actions.erasing.jobs.erase_from_jobs", stored_files=("content",)
    )

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["job", "name"], name="one_file_per_name")]


class WorkerPulse(models.Model):
    """A row for each lane: when any of its workers last said that it was alive."""

    at = models.DateTimeField()

    personal_data = NO_PERSONAL_DATA


class Erasure(models.Model):
    """What is left to do for a withdrawal or another erasure. The row goes when it is done."""

    study = models.ForeignKey(Study, models.PROTECT, null=True, related_name="erasures")  # none once deleted
    files = models.JSONField(default=list)  # their names in the storage

    personal_data = NO_PERSONAL_DATA  # the names in the storage are random

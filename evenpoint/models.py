from django.db import models

from fieldwork.models.personal_data import NO_PERSONAL_DATA


class ScheduledBackup(models.Model):
    """One attempt. The rows say which files are the scheduler's own to delete, and are in no backup themselves."""

    class Status(models.TextChoices):
        RUNNING = "running"
        GOOD = "good"
        FAILED = "failed"

    at = models.DateTimeField()
    path = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    contents = models.TextField(blank=True)
    problem = models.TextField(blank=True)  # why it failed, or what a good one lacks

    personal_data = NO_PERSONAL_DATA  # a backup itself is never changed: a restore erases again

    class Meta:
        ordering = ["-id"]

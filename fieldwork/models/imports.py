from django.db import models
from django.utils import timezone

from fieldwork.models.personal_data import PersonalData
from fieldwork.models.studies import Study, User


class Import(models.Model):
    """What it takes to undo one. The interviews and exclusions that it made point to it."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="imports")
    name = models.TextField()
    outcome = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for the command
    at = models.DateTimeField(default=timezone.now)
    undone_at = models.DateTimeField(null=True)
    made_simulated = models.BooleanField(default=False)
    # What interviews that were there before gained, by their row's id. Names and counts, never answers.
    tables = models.JSONField(default=dict)  # {table: [id]}
    details = models.JSONField(default=list)  # [id, [column or question]]
    logs = models.JSONField(default=list)  # [id, events before, events after]

    personal_data = PersonalData(free_text=("name", "outcome"))

    class Meta:
        ordering = ["-id"]

from django.db import models

from fieldwork.models.personal_data import NO_PERSONAL_DATA


class DeletedStudy(models.Model):
    """All that stays of a study, so that neither a restore nor a device brings it back."""

    slug = models.CharField(max_length=50)
    created_at = models.DateTimeField()  # of the study. A later one may take its name
    deleted_at = models.DateTimeField()
    by = models.CharField(max_length=150, blank=True)  # a username, which outlives any restore
    drawn = models.JSONField(default=dict)  # by username, the ids of interviews that their devices must erase

    personal_data = NO_PERSONAL_DATA  # the ids are random, and lead to nothing

    class Meta:
        ordering = ["-deleted_at"]

from django.db import models

from fieldwork.models.personal_data import NO_PERSONAL_DATA
from fieldwork.models.studies import Member


class Device(models.Model):
    """What one browser last said about a member's work in a study."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="devices", db_index=False)
    name = models.CharField(max_length=40)  # as in an interview's `device`
    kind = models.CharField(max_length=20, blank=True)
    reported_at = models.DateTimeField()
    unsent_interviews = models.PositiveIntegerField()
    unsent_attempts = models.PositiveIntegerField()

    personal_data = NO_PERSONAL_DATA

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "name"], name="one_device_per_name")]

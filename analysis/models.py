from django.db import models
from django.utils import timezone

from fieldwork.models import Study, User
from fieldwork.models.personal_data import NO_PERSONAL_DATA


class SavedValueSet(models.Model):
    """A fit that a researcher chose, or a file that they loaded. It never changes; save another version."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="value_sets")
    name = models.CharField(max_length=80)
    version = models.CharField(max_length=20)
    citation = models.TextField(blank=True)
    table = models.TextField()  # CSV, as a fit's values.csv
    definition = models.TextField(blank=True, default="")  # its value-set file. It has this, a table, or both
    fit = models.JSONField(default=dict)  # its fit.json; empty for a loaded table
    code = models.JSONField(default=dict)  # scoring code by file name, for a fit that has no definition
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField(default=timezone.now)

    personal_data = NO_PERSONAL_DATA

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "name", "version"], name="one_value_set_per_version")
        ]

from django.db import models
from django.utils import timezone

from fieldwork.models import Exclusion, Interview, Study, User


class Decision(models.Model):
    """What a manager decided, and why. A reversal is written on the row; the row stays."""

    class Kind(models.TextChoices):
        DROP_BATCH = "drop_batch", "Dropped a batch"
        RETRAIN = "retrain", "Ordered retraining"
        REMOVE = "remove", "Removed an interviewer"
        EXCLUDE = "exclude", "Excluded an interview"
        RESTORE = "restore", "Restored an interview"

    study = models.ForeignKey(Study, models.PROTECT, related_name="decisions")
    kind = models.CharField(max_length=20, choices=Kind)
    interviewer = models.CharField(max_length=150)
    batch = models.PositiveIntegerField(null=True)
    batch_members = models.JSONField(
        default=list
    )  # fixed from now on, even if an earlier interview syncs late
    interview = models.ForeignKey(Interview, models.PROTECT, null=True, related_name="decisions")
    exclusions = models.ManyToManyField(Exclusion, related_name="+")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    reversed_at = models.DateTimeField(null=True)
    reversed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reversal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(condition=~models.Q(reason=""), name="decision_has_a_reason")]

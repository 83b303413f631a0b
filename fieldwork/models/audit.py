from django.db import models
from django.utils import timezone

from fieldwork.models.audit_event import AuditEvent, audit_events
from fieldwork.models.personal_data import PersonalData
from fieldwork.models.studies import Study, User


class AuditEntry(models.Model):
    """Who did what, and when. `audit` writes one from an AuditEvent."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="audit")
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for a command
    at = models.DateTimeField(default=timezone.now)
    code = models.CharField(max_length=60, blank=True)
    fields = models.JSONField(default=dict)

    # Releases up to 0.2.0 stored only words. A row whose words the upgrade could not read keeps them here, and has
    # no code. Its `fields` then list under "interviews" every id that it may be about.
    action = models.CharField(max_length=60, blank=True)
    detail = models.TextField(blank=True)

    personal_data = PersonalData(erased_by="fieldwork.actions.erasing.audit_log.erase_from_audit_log")

    class Meta:
        ordering = ["-id"]

    def event(self) -> AuditEvent:
        return audit_events()[self.code].model_validate(self.fields)

    def shown_action(self) -> str:
        return self.event().action() if self.code else self.action

    def shown_detail(self) -> str:
        return self.event().detail() if self.code else self.detail

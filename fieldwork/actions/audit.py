from fieldwork.models import AuditEntry, Study, User
from fieldwork.models.audit_event import AuditEvent


def audit(*, study: Study, by: User | None, event: AuditEvent) -> None:
    """Call it inside the action's transaction, so that there is no change without its row."""
    AuditEntry.objects.create(study=study, by=by, code=event.code, fields=event.model_dump(mode="json"))

from fieldwork.models import AuditEntry, Study, User


def audit(*, study: Study, by: User | None, action: str, detail: str = "") -> None:
    AuditEntry.objects.create(study=study, by=by, action=action, detail=detail)

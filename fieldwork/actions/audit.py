from fieldwork.models import AuditEntry, Study, User


def audit(*, study: Study, by: User | None, action: str, detail: str = "") -> None:
    AuditEntry.objects.create(study=study, by=by, action=action, detail=detail)


def lock(study: Study) -> None:
    """Take turns with other writers of this study until the transaction ends."""
    Study.objects.select_for_update(no_key=True).only("id").get(id=study.id)
    vars(study).pop("current_version", None)  # it may have changed during the wait

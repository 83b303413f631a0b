from fieldwork.models import AuditEntry, Study, User
from fieldwork.models.audit_event import AuditEvent
from groundwork.errors import InputError

IS_ARCHIVED = "This study is archived. It can be read, exported, erased and deleted, but not changed."
LONGEST_REASON = 1000


def refuse_if_archived(study: Study) -> None:
    if study.is_archived:
        raise InputError(IS_ARCHIVED)


def checked_reason(reason: str) -> str:
    reason = " ".join(reason.replace("\0", "").split())
    if not 0 < len(reason) <= LONGEST_REASON:
        raise InputError(
            f"Give a reason, of up to {LONGEST_REASON:,} characters. It is kept in the audit log."
        )
    return reason


def audit(*, study: Study, by: User | None, event: AuditEvent) -> None:
    """Call it inside the action's transaction, so that there is no change without its row.

    Every change passes here, so this is also what keeps an archived study as it is.
    """
    if not event.may_happen_in_an_archive:
        refuse_if_archived(study)
    AuditEntry.objects.create(study=study, by=by, code=event.code, fields=event.model_dump(mode="json"))

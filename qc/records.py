"""The record that every decision leaves: its own row, and one in the audit log."""

from fieldwork.actions.audit import audit
from fieldwork.models import Import, Interview, Study, User
from groundwork.errors import InputError
from qc.figures.calls import matters_in_words
from qc.figures.review import NO_INTERVIEWER
from qc.models import Decision

LONGEST_REASON = 1000


def checked_reason(reason: str) -> str:
    reason = " ".join(reason.replace("\0", "").split())
    if not 0 < len(reason) <= LONGEST_REASON:
        raise InputError(
            f"Give a reason, of up to {LONGEST_REASON:,} characters. It is kept in the audit log."
        )
    return reason


def subject_of(decision: Decision) -> str:
    if decision.interview:
        return f"Interview {decision.interview.code}"
    if decision.matters:
        return f"{decision.interviewer} ({matters_in_words(decision.matters)})"
    return f"{decision.interviewer}, batch {decision.batch}" if decision.batch else decision.interviewer


def record(*, study: Study, by: User | None, reason: str, **fields: object) -> Decision:
    decision = Decision.objects.create(study=study, by=by, reason=checked_reason(reason), **fields)
    audit(
        study=study,
        by=by,
        action=decision.get_kind_display(),
        detail=f"{subject_of(decision)}: {decision.reason}",
    )
    return decision


def record_on_interview(interview: Interview, *, kind: str, reason: str, by: User | None) -> Decision:
    about = {"interviewer": interview.interviewer or NO_INTERVIEWER, "interview": interview}
    return record(study=interview.study, by=by, reason=reason, kind=kind, **about)


def record_imported_exclusions(imported: Import) -> None:
    for exclusion in imported.exclusions.select_related("interview__study").order_by("id"):
        reason = f"{exclusion.reason} (from the import of {imported.name})"[:LONGEST_REASON]
        decision = record_on_interview(
            exclusion.interview, kind=Decision.Kind.EXCLUDE, reason=reason, by=imported.by
        )
        decision.exclusions.add(exclusion)

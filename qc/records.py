"""The record that every decision leaves: its own row, and one in the audit log."""

from collections.abc import Sequence

from fieldwork.actions.audit import LONGEST_REASON, audit, checked_reason
from fieldwork.models import Import, Interview, Study, User
from fieldwork.queries.belonging import is_self_completed
from qc.audit_events import InterviewDecided, InterviewerDecided
from qc.figures.cycle import Batch
from qc.figures.interviews import NO_INTERVIEWER
from qc.models import Decision


def record_on_interviewer(
    *,
    study: Study,
    interviewer: str,
    kind: str,
    reason: str,
    by: User,
    batch: Batch | None = None,
    matters: Sequence[str] = (),
    seen: Sequence[str] = (),
    seen_call_backs: Sequence[str] = (),
) -> Decision:
    decision = study.decisions.create(
        kind=kind,
        interviewer=interviewer,
        batch=batch.number if batch else None,
        batch_members=list(batch.interviews) if batch else [],
        batch_had_failed=batch.fails if batch else False,
        matters=list(matters),
        seen=list(seen),
        seen_call_backs=list(seen_call_backs),
        reason=checked_reason(reason),
        by=by,
    )
    audit(study=study, by=by, event=InterviewerDecided.of(decision, decision.reason))
    return decision


def new_decision_on(interview: Interview, *, kind: str, reason: str, by: User | None) -> Decision:
    """Only its own row, for an action that has written to the audit log already."""
    interviewer = interview.interviewer or NO_INTERVIEWER
    if is_self_completed(interview):
        interviewer = ""
    return interview.study.decisions.create(
        kind=kind,
        interviewer=interviewer,
        interview=interview,
        reason=checked_reason(reason),
        by=by,
    )


def record_on_interview(interview: Interview, *, kind: str, reason: str, by: User | None) -> Decision:
    decision = new_decision_on(interview, kind=kind, reason=reason, by=by)
    decided = InterviewDecided(interview=interview.code, kind=Decision.Kind(kind), reason=decision.reason)
    audit(study=interview.study, by=by, event=decided)
    return decision


def record_imported_exclusions(imported: Import) -> None:
    for exclusion in imported.exclusions.select_related("interview__study").order_by("id"):
        reason = f"{exclusion.reason} (from the import of {imported.name})"[:LONGEST_REASON]
        decision = record_on_interview(
            exclusion.interview, kind=Decision.Kind.EXCLUDE, reason=reason, by=imported.by
        )
        decision.exclusions.add(exclusion)

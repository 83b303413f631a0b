"""A manager undoes an import. What was decided about its interviews goes with them, and stays in the audit log."""

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.audit import audit, checked_reason
from fieldwork.actions.imports.undoing import take_back
from fieldwork.models import Import, Interview, Study, User
from groundwork.errors import InputError
from qc.actions import reverse_decision
from qc.audit_events import ImportUndone
from qc.models import Decision
from qc.records import record_on_interview

UNDONE = "The import was undone."


@transaction.atomic
def undo_import(*, record: Import, reason: str, by: User) -> None:
    study = record.study
    reason = checked_reason(reason)
    study.lock()
    record.refresh_from_db()
    if record.undone_at:
        raise InputError("This import has been undone already.")
    leaving = record.interviews.filter(slot=None)
    codes = set(leaving.values_list("code", flat=True))
    audit(study=study, by=by, event=ImportUndone(name=record.name, interviews=len(codes), reason=reason))
    study.decisions.filter(interview__in=leaving).delete()
    _forget_in_batches(study, codes, by)
    lifting = record.exclusions.filter(lifted_at=None).exclude(interview__in=leaving)
    for interview in Interview.objects.filter(exclusions__in=lifting):
        record_on_interview(interview, kind=Decision.Kind.RESTORE, reason=UNDONE, by=by)
    lifting.update(lifted_at=timezone.now())
    take_back(record)


def _forget_in_batches(study: Study, codes: set[str], by: User) -> None:
    """Or the same ids, imported again, would fall into a batch that was dropped without them."""
    drops = (Decision.Kind.DROP_BATCH, *Decision.WITH_A_REMOVAL)
    for decision in study.decisions.filter(interview=None):
        excluded = set(decision.exclusions.filter(lifted_at=None).values_list("interview__code", flat=True))
        if decision.kind in drops and excluded and excluded <= codes:
            reverse_decision(decision=decision, reason=UNDONE, by=by)
        members = [code for code in decision.batch_members if code not in codes]
        study.decisions.filter(id=decision.id).update(
            batch=decision.batch if members else None,
            batch_members=members,
            seen=[code for code in decision.seen if code not in codes],
        )

"""Move a study from one phase to another."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.stock import return_stock
from fieldwork.audit_events import PhaseChanged
from fieldwork.models import Study, User
from fieldwork.protocol.phases import BEFORE_FIELDWORK, ENDED, GIVING_STOCK, StudyPhase
from groundwork.errors import InputError


@transaction.atomic
def set_phase(*, study: Study, phase: StudyPhase, by: User | None, at: datetime | None = None) -> None:
    """Only a restore gives `at`, for a change that its backup lacks."""
    study.lock()
    if phase == study.phase:
        return
    is_an_administrator = by is None or by.is_superuser
    if study.is_archived and not (is_an_administrator and phase == StudyPhase.CLOSED):
        raise InputError(
            "This study is archived. Only an administrator can take it back, and only to closed."
        )
    if study.erased and phase not in ENDED:
        raise InputError(
            "Some of this study's data has been erased, so it cannot be reopened. Make a copy instead."
        )
    audit(study=study, by=by, event=PhaseChanged(before=study.phase, after=phase))
    study.record_phase(phase, at or timezone.now())
    if phase in GIVING_STOCK:
        _withdraw_other_phases_stock(study, by)


def _withdraw_other_phases_stock(study: Study, by: User | None) -> None:
    """Stock says for good which phase its interview belongs to, so devices must take new."""
    same_phase = Q(study_phase=study.phase)
    if study.phase == StudyPhase.FIELDWORK:
        same_phase |= Q(study_phase="")  # drawn before there were phases
        # Fieldwork's rounds of blocks begin afresh, whatever the pilot used.
        pilot = study.interviews.filter(study_phase__in=BEFORE_FIELDWORK, drawn_for_training=False)
        pilot.update(holds_slot=False)
    return_stock(study=study, interviews=study.interviews.exclude(same_phase), by=by)

"""Open a study's link by degrees, and count who opens it."""

from django.db import transaction
from django.db.models import F

from fieldwork.actions.audit import audit
from fieldwork.audit_events import OnlineCapSet, OnlinePaused, OnlineResumed
from fieldwork.models import Study, User
from fieldwork.protocol.phases import BEFORE_FIELDWORK


@transaction.atomic
def set_cap(*, study: Study, cap: int | None, by: User | None) -> None:
    study.lock()
    if cap != study.online_cap:
        audit(study=study, by=by, event=OnlineCapSet(cap=cap))
        study.online_cap = cap
        study.save(update_fields=["online_cap"])


@transaction.atomic
def set_paused(*, study: Study, is_paused: bool, by: User | None) -> None:
    study.lock()
    if is_paused != study.online_is_paused:
        audit(study=study, by=by, event=OnlinePaused() if is_paused else OnlineResumed())
        study.online_is_paused = is_paused
        study.save(update_fields=["online_is_paused"])


@transaction.atomic
def count_openings(study: Study, count: int = 1) -> None:
    row, _ = study.openings.get_or_create(in_the_pilot=study.phase in BEFORE_FIELDWORK)
    study.openings.filter(id=row.id).update(count=F("count") + count)

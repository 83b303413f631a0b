"""Take interviewers' attempts from their devices, and let a manager settle the doubtful ones."""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Annotated, Literal

from django.db import transaction
from django.utils import timezone
from pydantic import AwareDatetime, BaseModel, Field

from fieldwork.actions.audit import audit, checked_reason
from fieldwork.actions.sample import LIST_IS_FULL
from fieldwork.audit_events import AttemptsCounted, AttemptsRemoved
from fieldwork.models import Attempt, SampleEntry, Study, User
from fieldwork.protocol.details import LONGEST_RESPONDENT_CODE, code_key
from fieldwork.protocol.retention import Kept
from fieldwork.queries.same_person import withdrawn_key
from fieldwork.queries.sample_list import attempts_of
from fieldwork.sampling.doubts import Doubt, doubts_about_times
from fieldwork.sampling.sample import MOST_CODES
from groundwork.errors import InputError

_Moment = Annotated[
    AwareDatetime, Field(gt=datetime(1900, 1, 1, tzinfo=UTC), lt=datetime(2200, 1, 1, tzinfo=UTC))
]


class SentAttempt(BaseModel):
    id: str = Field(pattern=r"^[A-Za-z0-9-]{1,40}$")
    code: str = Field(max_length=LONGEST_RESPONDENT_CODE, pattern=r"^[^\x00]*[^\x00\s][^\x00]*$")
    outcome: Literal["no_contact", "refused", "not_eligible", "appointment"]
    at: _Moment
    appointment: _Moment | None = None


@transaction.atomic
def receive_attempts(*, study: Study, attempts: Sequence[SentAttempt], by: User) -> None:
    """Sending one again is harmless. None is refused for what it says, since that would block the device."""
    study.lock()
    if study.erased_at(Kept.SAMPLE_LIST):  # the device is told that they arrived, and lets go of them
        return
    for sent in attempts:
        entry = _entry_for(study, sent.code)
        if entry and not entry.attempts.filter(name=sent.id).exists():
            _store(sent, entry, by)


def _entry_for(study: Study, code: str) -> SampleEntry | None:
    """None for someone who has withdrawn."""
    key = code_key(code)
    entry = study.sample.filter(key=key).select_related("assigned_to").first()
    if entry:
        return entry
    if study.sample.filter(key=withdrawn_key(study, key)).exists():
        return None
    if study.sample.count() >= MOST_CODES:
        raise InputError(LIST_IS_FULL)
    return study.sample.create(code=code.strip(), key=key, is_listed=False)


def _store(sent: SentAttempt, entry: SampleEntry, by: User) -> None:
    now = timezone.now()
    doubts = doubts_about_times(sent.at, sent.appointment, now)
    if not entry.is_listed:
        doubts.append(Doubt.UNLISTED)
    if entry.assigned_to and entry.assigned_to.user_id != by.id:
        doubts.append(Doubt.COLLEAGUES)
    attempt = Attempt(
        entry=entry, name=sent.id, outcome=sent.outcome, by=by, at=sent.at, appointment=sent.appointment
    )
    if doubts:
        attempt.doubts = doubts
        attempt.status = Attempt.Status.HELD
    if Doubt.CLOCK in doubts:  # or one from the future would stay the latest for ever
        attempt.by_a_wrong_clock = sent.at
        attempt.at = now
    attempt.save()


@transaction.atomic
def settle_attempts(*, study: Study, ids: Collection[int], counts: bool, reason: str, by: User) -> int:
    """Counts or removes them, and either can be changed again. Counting one puts its code on the list."""
    study.lock()
    reason = checked_reason(reason)
    status = Attempt.Status.COUNTED if counts else Attempt.Status.REMOVED
    attempts = attempts_of(study).filter(id__in=ids).exclude(status=status)
    if counts:
        study.sample.filter(attempts__in=attempts).update(is_listed=True)
    settled = attempts.update(status=status)
    if not settled:
        raise InputError(f"Tick an attempt that is not {status.label.lower()} already.")
    event = AttemptsCounted if counts else AttemptsRemoved
    audit(study=study, by=by, event=event(attempts=settled, reason=reason))
    return settled

"""Take a batch of events into the log. Sending a batch again is harmless."""

from collections import Counter
from datetime import datetime
from itertools import dropwhile
from typing import NamedTuple

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from fieldwork.actions.adoption import cut_log
from fieldwork.actions.audit import audit
from fieldwork.actions.derive import derive_afresh, store_derived
from fieldwork.audit_events import DetailsCorrected
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, User
from fieldwork.protocol.effort import outranks
from fieldwork.protocol.events import MOST_EVENTS_PER_INTERVIEW, Batch, Event, as_text, without_code
from fieldwork.protocol.kinds.base import RejectedEvent
from fieldwork.protocol.retention import Kept
from fieldwork.queries.event_log import locked_interview, replayed, stored_events
from fieldwork.queries.versions import Version, are_all_idle, version_by
from groundwork.database import insert_rows
from groundwork.errors import InputError


class Receipt(NamedTuple):
    next: int  # the sender may drop every event before this number
    gap: bool = False
    stored: int = 0
    set_aside: int = 0


class TooManyEvents(InputError):
    def __init__(self) -> None:
        super().__init__(f"An interview can hold up to {MOST_EVENTS_PER_INTERVIEW:,} events.")


@transaction.atomic
def receive_events(
    *, slug: str, code: str, batch: Batch, sender: User | None, now: datetime | None = None
) -> Receipt:
    """Raises Interview.DoesNotExist unless the interview is the sender's. Only a simulation gives `now`."""
    interview = locked_interview(slug, code)
    sender_id = sender.id if sender else None
    if interview.conducted_by_id != sender_id:
        raise Interview.DoesNotExist
    return _receive(interview, batch, sender, now or timezone.now())


def _receive(interview: Interview, batch: Batch, by: User | None, now: datetime) -> Receipt:
    first = batch.events[0].seq
    last = batch.events[-1].seq
    if interview.status == "withdrawn":  # acknowledge and discard
        return Receipt(next=last + 1)
    if last > MOST_EVENTS_PER_INTERVIEW:
        raise TooManyEvents
    if interview.study.erased_at(Kept.CODES):
        batch = Batch(batch.writer, [without_code(event) for event in batch.events])
    stored = stored_events(interview.id)
    # Skip what is already stored just as it is sent now.
    unseen = list(dropwhile(lambda event: stored[event.seq - 1 : event.seq] == [event], batch.events))
    if not unseen:
        return Receipt(next=last + 1)

    earlier_aside = interview.set_aside.filter(writer=batch.writer, seq__lt=unseen[0].seq)
    aside = earlier_aside.aggregate(last=Max("seq"))["last"]
    if aside == unseen[0].seq - 1:
        receipt = _set_aside(interview.id, batch, unseen, "It follows an event that was set aside.")
        return _settled(interview, batch, stored, receipt, by, now)
    if first > len(stored) + 1:
        return Receipt(next=max(len(stored), aside or 0) + 1, gap=True)
    if unseen[0].seq <= len(stored):
        receipt = _set_aside(interview.id, batch, unseen, "A different event is stored under this number.")
        return _settled(interview, batch, stored, receipt, by, now)

    replay = replayed(interview, stored)
    before = replay.responses()
    accepted = 0
    receipt = Receipt(next=last + 1)
    try:
        for event in unseen:
            replay.apply(event)
            accepted += 1
    except RejectedEvent as error:
        receipt = _set_aside(interview.id, batch, unseen[accepted:], f"Replay cannot accept it: {error}.")
    if accepted:
        new = unseen[:accepted]
        add_to_log(interview, new, now, by=by)
        # What is pressed after the last question does not make an interview late.
        arrival = {} if interview.status == "complete" else {"received_at": now}
        store_derived(interview, replay, stored + new, before, writer=batch.writer, **arrival)
    return receipt._replace(stored=accepted)


def _settled(
    interview: Interview, batch: Batch, stored: list[Event], receipt: Receipt, by: User | None, now: datetime
) -> Receipt:
    """Where one of two devices has done nothing since they parted, no manager need choose between them."""
    version = version_by(interview, batch.writer, stored)
    if version and outranks(version.events[version.shared :], stored[version.shared :]):
        _replace_idle_events(interview, version, by, now)
        left_aside = sum(event.seq > len(version.events) for event in batch.events)
        return Receipt(next=receipt.next, stored=len(version.aside), set_aside=left_aside)
    kept = interview.set_aside.filter(writer=batch.writer)
    if version and are_all_idle(kept):
        kept.update(reviewed=True)
    return receipt


def _replace_idle_events(interview: Interview, version: Version, by: User | None, now: datetime) -> None:
    reason = "Its device did nothing, and another went on with the interview."
    cut_log(interview, keeping=version.shared, reason=reason, needs_review=False)
    interview.set_aside.filter(writer=version.writer, seq__lte=len(version.events)).delete()
    add_to_log(interview, version.events[version.shared :], now, by=by)
    arrival = {} if interview.status == "complete" else {"received_at": now}
    derive_afresh(interview, version.events, writer=version.writer, **arrival)


@transaction.atomic
def receive_log(
    interview: Interview, log: Batch, *, by: User | None, now: datetime | None = None
) -> Counter[str]:
    """A whole log, from elsewhere than its device. Counts the events `stored` and those `set_aside`."""
    receipt = _receive(locked_interview(interview.study.slug, interview.code), log, by, now or timezone.now())
    if receipt.gap:
        raise InputError(f"the events from number {receipt.next} are missing.")
    return Counter(stored=receipt.stored, set_aside=receipt.set_aside)


def add_to_log(interview: Interview, events: list[Event], now: datetime, *, by: User | None) -> None:
    # With bulk_create no device would notice, but `simulate` and the demo would take twice as long.
    rows = [(interview.id, now, *event) for event in events]
    insert_rows(LoggedEvent, ["interview", "received_at", *Event._fields], rows)
    corrected = [event.control for event in events if event.kind == "correct"]
    if corrected:
        correction = DetailsCorrected(interview=interview.code, details=list(dict.fromkeys(corrected)))
        audit(study=interview.study, by=by, event=correction)


def _set_aside(interview_id: int, batch: Batch, events: list[Event], reason: str) -> Receipt:
    kept = SetAsideEvent.objects.filter(interview_id=interview_id)
    known = set(kept.filter(writer=batch.writer, seq__gte=events[0].seq).values_list("content", flat=True))
    rows = [
        SetAsideEvent(
            interview_id=interview_id,
            writer=batch.writer,
            seq=event.seq,
            content=as_text(event),
            reason=reason if event is events[0] else "It follows an event that was set aside.",
        )
        for event in events
        if as_text(event) not in known
    ]
    if rows and kept.count() + len(rows) > MOST_EVENTS_PER_INTERVIEW:
        raise TooManyEvents
    SetAsideEvent.objects.bulk_create(rows)
    return Receipt(next=batch.events[-1].seq + 1, set_aside=len(events))

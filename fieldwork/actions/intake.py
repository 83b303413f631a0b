"""Take a batch of events into the log. Sending a batch again is harmless."""

import json
from itertools import dropwhile
from typing import NamedTuple

from django.db import transaction

from fieldwork.actions.derive import locked_interviews, replay_of, responses_of, store_derived, stored_events
from fieldwork.database import insert_rows
from fieldwork.errors import InputError
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, User
from fieldwork.protocol.events import MOST_EVENTS_PER_INTERVIEW, Batch, Event, as_sent
from fieldwork.protocol.tasks import RejectedEvent


class Receipt(NamedTuple):
    next: int  # the sender may drop every event before this number
    gap: bool = False
    stored: int = 0
    set_aside: int = 0


class TooManyEvents(InputError):
    def __init__(self) -> None:
        super().__init__(f"An interview can hold up to {MOST_EVENTS_PER_INTERVIEW:,} events.")


@transaction.atomic
def receive_events(*, slug: str, code: str, batch: Batch, sender: User | None) -> Receipt:
    """Raises Interview.DoesNotExist unless the interview is the sender's."""
    first, last = batch.events[0].seq, batch.events[-1].seq
    interview = locked_interviews().get(study__slug=slug, code=code, conducted_by=sender, slot__isnull=False)
    if interview.status == "withdrawn":
        return Receipt(next=last + 1)
    if last > MOST_EVENTS_PER_INTERVIEW:
        raise TooManyEvents
    stored = stored_events(interview)
    unseen = list(dropwhile(lambda event: stored[event.seq - 1 : event.seq] == [event], batch.events))
    if not unseen:
        return Receipt(next=last + 1)

    aside = SetAsideEvent.objects.filter(interview=interview, writer=batch.writer)
    if aside.filter(seq=unseen[0].seq - 1).exists():
        return _set_aside(interview, batch, unseen, "It follows an event that was set aside.")
    if first > len(stored) + 1:
        latest = aside.filter(seq__lt=first).order_by("-seq").values_list("seq", flat=True).first()
        return Receipt(next=max(len(stored), latest or 0) + 1, gap=True)
    if unseen[0].seq <= len(stored):
        return _set_aside(interview, batch, unseen, "A different event is stored under this number.")

    replay = replay_of(interview, stored)
    before = responses_of(replay)
    accepted, receipt = 0, Receipt(next=last + 1)
    try:
        for event in unseen:
            replay.apply(event)
            accepted += 1
    except RejectedEvent as error:
        receipt = _set_aside(interview, batch, unseen[accepted:], f"Replay cannot accept it: {error}.")
    if accepted:
        insert_rows(
            LoggedEvent, ["interview", *Event._fields], [(interview.id, *e) for e in unseen[:accepted]]
        )
        store_derived(interview, replay, before)
    return receipt._replace(stored=accepted)


def _set_aside(interview: Interview, batch: Batch, events: list[Event], reason: str) -> Receipt:
    kept = SetAsideEvent.objects.filter(interview=interview)
    known = set(kept.filter(writer=batch.writer, seq__gte=events[0].seq).values_list("content", flat=True))
    rows = [
        SetAsideEvent(
            interview=interview,
            writer=batch.writer,
            seq=event.seq,
            content=content,
            reason=reason if event is events[0] else "It follows an event that was set aside.",
        )
        for event in events
        if (content := json.dumps(as_sent(event), ensure_ascii=False)) not in known
    ]
    if rows and kept.count() + len(rows) > MOST_EVENTS_PER_INTERVIEW:
        raise TooManyEvents
    SetAsideEvent.objects.bulk_create(rows)
    return Receipt(next=batch.events[-1].seq + 1, set_aside=len(events))

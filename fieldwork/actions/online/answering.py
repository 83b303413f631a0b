"""Take an online respondent's events into the log, and decide their outcome.

Nothing is set aside here. What is impossible, or conflicts with another device's events, is not stored, and the page
goes on from the server's log.
"""

from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from django.core.exceptions import ObjectDoesNotExist
from django.db import transaction
from django.utils import timezone

from fieldwork.actions.derive import store_derived
from fieldwork.actions.intake import add_to_log
from fieldwork.actions.online.refusals import Reason, TurnedAway
from fieldwork.models import Interview, Study, Visit
from fieldwork.protocol.attention import SPEEDER
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds import gate
from fieldwork.protocol.panels import COMPLETE
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.self_completion import (
    follow,
    is_finished,
    is_screened_out,
    is_too_much,
    outcome_of,
    screening_answers,
)
from fieldwork.queries.event_log import replayed, stored_events
from fieldwork.queries.places import LONGEST_IDLE, Places

# A page's clock starts after the server's, so an honest one is never ahead by anything like this.
LONGEST_LEAD = timedelta(hours=1)

# Any other field would be read when it is used. Reading them all costs a fifth of a request: see `online` in
# docs/benchmarks.md.
_NEEDED = (
    "plan",
    "arm",
    "status",
    "online_outcome",
    "respondent",
    "interview_mode",
    "study_phase",
    "training",
    "imported_in",
    "started_utc",
    "received_at",
    "study__phase_changes",
    "study__erased",
    "study__online_cap",
    "drawn_from__created_at",
)


class Receipt(NamedTuple):
    next: int  # the page sends on from this number
    log: list[Event] | None = None  # where it may differ from the page's own
    is_finished: bool = False


def _decision_at_the_gate(study: Study, phase: str, now: datetime, replay: Replay) -> str:
    """By the study's latest protocol, since quotas and screening can be edited during fieldwork."""
    answers = screening_answers(replay)
    if is_screened_out(study.protocol, answers):
        return gate.SCREENED_OUT
    if Places(study, phase, now).has_room_for(answers, replay.so_far.plan["arm"]):
        return gate.ADMITTED
    return gate.QUOTA_FULL


def may_go_on(interview: Interview, now: datetime) -> bool:
    """A pause stops only new starts. Closing lets those finish who are at it."""
    study = interview.study
    if not study.has_ended:
        return True
    is_at_it = interview.received_at is not None and interview.received_at > now - LONGEST_IDLE
    return is_at_it and study.phase == StudyPhase.CLOSED and not study.erased


@transaction.atomic
def receive_online(*, slug: str, token: str, events: list[Event], now: datetime | None = None) -> Receipt:
    """Sending them again is harmless. Only a simulation gives `now`."""
    now = now or timezone.now()
    interview = _locked(slug, token)
    stored = stored_events(interview.id)
    as_it_stands = Receipt(len(stored) + 1, stored, is_finished=bool(interview.online_outcome))
    if as_it_stands.is_finished:
        return as_it_stands
    if not may_go_on(interview, now):
        raise TurnedAway(Reason.CLOSED)
    first = events[0].seq
    if first > len(stored) + 1:
        return Receipt(next=len(stored) + 1)  # a restore has lost some
    known = stored[first - 1 :]
    unseen = events[len(known) :]
    if not unseen or known != events[: len(known)]:
        return as_it_stands
    if is_too_much(stored + unseen):
        raise TurnedAway(Reason.TOO_MUCH)

    study = interview.study
    replay = replayed(interview, stored)
    before = replay.responses()
    decide = partial(_decision_at_the_gate, study, interview.study_phase, now)
    new, is_as_sent = follow(replay, stored[-1], unseen, decide)
    outcome = outcome_of(replay, study.protocol) if is_finished(replay) else ""
    if not new or _claims_time_that_has_not_passed(interview, new[-1], outcome, now):
        return as_it_stands

    log = stored + new
    add_to_log(interview, new, now, by=None)
    store_derived(interview, replay, log, before, received_at=now)
    return Receipt(len(log) + 1, None if is_as_sent else log, is_finished=bool(outcome))


def _locked(slug: str, token: str) -> Interview:
    held = Interview.objects.select_for_update(no_key=True, of=["self"]).select_related("study", "drawn_from")
    try:
        visit = Visit.objects.get(token=token)
        if not visit.admitted_at:  # these events may reach the gate
            Study.objects.get(slug=slug, id=visit.study_id).lock()
        interview = held.only(*_NEEDED).get(id=visit.interview_id, study__slug=slug)
    except ObjectDoesNotExist:
        raise TurnedAway(Reason.UNKNOWN) from None
    if interview.status == "withdrawn":
        raise TurnedAway(Reason.UNKNOWN)
    interview.visit = visit  # so that it is not read again
    return interview


def _claims_time_that_has_not_passed(interview: Interview, last: Event, outcome: str, now: datetime) -> bool:
    """A made-up log could otherwise pass for a careful person's, and be paid within a second."""
    assert interview.started_utc  # by the server's clock
    passed = now - interview.started_utc
    if last.elapsed_ms / 1000 > (passed + LONGEST_LEAD).total_seconds():
        return True
    if outcome != COMPLETE or SPEEDER not in interview.study.protocol.cleaning.rules:
        return False
    return passed.total_seconds() < interview.study.protocol.limits(interview.arm).speeder_seconds

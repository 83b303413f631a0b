"""Draw an interview for someone who has pressed Start. One id is one interview."""

import random
import uuid
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.derive import store_derived
from fieldwork.actions.intake import add_to_log
from fieldwork.actions.online.refusals import Reason, TurnedAway
from fieldwork.actions.stages import delete_staged
from fieldwork.models import Interview, Study, Visit
from fieldwork.models.interviews import OVER
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.kinds.base import block_in
from fieldwork.protocol.phases import GIVING_REAL_STOCK
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.self_completion import FIRST_TASK, opening_events
from fieldwork.queries.event_log import replayed
from fieldwork.queries.places import LONGEST_IDLE, Places
from fieldwork.queries.same_person import online_key, withdrawn_key

# A panel needs about three starts for each interview that counts.
STARTS_FOR_EACH_OF_THE_TARGET = 20
MOST_STARTS_OF_A_SMALL_STUDY = 20_000


class Arrival(NamedTuple):
    token: str  # the page makes it, so that asking again after a lost reply starts no second interview
    panel_id: str = ""
    language: str = ""
    device_kind: str = ""
    utc_offset_minutes: int | None = None


def takes_new_people(study: Study) -> bool:
    is_open = study.phase in GIVING_REAL_STOCK and not study.online_is_paused
    return is_open and bool(study.protocol.self_completed_arms)


def most_starts(study: Study) -> int:
    return max(MOST_STARTS_OF_A_SMALL_STUDY, STARTS_FOR_EACH_OF_THE_TARGET * study.protocol.target)


def earlier_visit(study: Study, arrival: Arrival) -> Visit | None:
    """Of the same id, or with an open link of the same browser."""
    if not arrival.panel_id:
        return study.visits.filter(token=arrival.token).first()
    theirs = study.interviews.online().filter(respondent=arrival.panel_id)
    visit = Visit.objects.filter(interview__in=theirs).first()
    if visit:
        return visit
    if theirs.filter(status__in=OVER).exists():  # it was imported
        raise TurnedAway(Reason.TAKEN_PART)
    if study.sample.filter(code="", key=withdrawn_key(study, online_key(arrival.panel_id))).exists():
        raise TurnedAway(Reason.TAKEN_PART)
    return None


@transaction.atomic
def start_online(
    *, study: Study, arrival: Arrival, now: datetime | None = None, simulated_as: str = ""
) -> Visit:
    """Only a simulation gives `now`, and its interview's id."""
    now = now or timezone.now()
    study.lock()
    visit = earlier_visit(study, arrival)
    if visit:
        return visit
    if not takes_new_people(study):
        raise TurnedAway(Reason.CLOSED)
    if Visit.objects.filter(token=arrival.token).exists():
        raise TurnedAway(Reason.UNKNOWN)
    slot = _next_slot(study)
    if study.visits.count() >= most_starts(study):
        _drop_an_abandoned_start(study, now)

    # A simulation's own seed decides its ids, and through them its plans.
    seed = f"{study.seed} online {simulated_as or slot}"
    version = study.current_version
    assigned = Places(study, study.phase, now).next_assignment(random.Random(seed))
    plan = draw_plan(version.protocol, seed, slot, assigned)
    interview = Interview.objects.create(
        study=study,
        code=simulated_as or str(uuid.uuid4()),
        simulated=bool(simulated_as),
        study_phase=study.phase,
        drawn_from=version,
        protocol_version=version.number,
        slot=slot,
        plan=plan,
        arm=plan["arm"],
        interview_mode=ONLINE,
        device_kind=arrival.device_kind,
    )
    events = opening_events(
        at=now,
        utc_offset_minutes=arrival.utc_offset_minutes,
        language=language_for(study, arrival.language),
        panel_id=arrival.panel_id,
    )
    add_to_log(interview, events, now, by=None)
    replay = replayed(interview, events)
    store_derived(interview, replay, events, replay.responses(), received_at=now)
    block = block_in(plan, "dce_block")
    return study.visits.create(interview=interview, token=arrival.token, block=block, task=FIRST_TASK)


def _next_slot(study: Study) -> int:
    """Not the number of starts, which stands still while each new one replaces one that was abandoned."""
    latest = study.visits.order_by("-id").values_list("interview__slot", flat=True).first()
    return 0 if latest is None else latest + 1


def language_for(study: Study, wanted: str) -> str:
    languages = study.protocol.languages
    return wanted if wanted in languages else next(iter(languages))


def _drop_an_abandoned_start(study: Study, now: datetime) -> None:
    """One that never reached the gate, and so has no outcome and no valuation."""
    unscreened = study.visits.filter(admitted_at=None, interview__status="in_progress")
    oldest = unscreened.filter(interview__received_at__lt=now - LONGEST_IDLE).order_by("id").first()
    if not oldest:
        raise TurnedAway(Reason.BUSY)
    delete_staged(study.interviews.filter(id=oldest.interview_id))

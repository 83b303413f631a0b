"""A manager corrects the details of an interview that is over. Each correction is one more event."""

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.derive import store_derived
from fieldwork.actions.intake import add_to_log
from fieldwork.models import Interview, User
from fieldwork.models.interviews import OVER
from fieldwork.protocol.events import Event
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.retention import Kept
from fieldwork.queries.belonging import has_the_studys_method
from fieldwork.queries.event_log import locked_interview, replayed, stored_events
from groundwork.errors import InputError

BY_A_MANAGER = "manager"  # as an event's `input`


def can_be_corrected(interview: Interview) -> bool:
    """While it runs, the log is the device's to write. Online, there is no interviewer to have made a slip."""
    if interview.interview_mode == ONLINE:
        return False
    return interview.slot is not None and interview.status in OVER and not interview.imported_in_id


def details_of(interview: Interview) -> dict[str, str]:
    """As an event would give them."""
    named = {name: getattr(interview, name) for name in ("respondent", "language", "interview_mode")}
    return named | {"training": str(int(interview.training))}


@transaction.atomic
def correct_details(*, interview: Interview, details: dict[str, str], by: User) -> None:
    interview.study.lock()
    interview = locked_interview(interview.study.slug, interview.code)
    if not can_be_corrected(interview):
        raise InputError("Only an interview that was conducted here, and is over, can be corrected.")
    changed = {name: value for name, value in details.items() if value != details_of(interview)[name]}
    if not changed:
        raise InputError("Nothing was changed.")
    if "respondent" in changed:
        interview.study.refuse_if_erased(Kept.CODES)
    if changed.get("training") == "0" and interview.practice_respondent:
        raise InputError("This interview cannot count: its respondent was simulated.")
    if changed.get("training") == "0" and not has_the_studys_method(interview):
        raise InputError("This interview cannot count: the study's tasks have changed since it was drawn.")
    stored = stored_events(interview.id)
    replay = replayed(interview, stored)
    place = (stored[-1].elapsed_ms, replay.step["task"], replay.offer)
    new = [
        Event(seq, "correct", *place, name, value, BY_A_MANAGER)
        for seq, (name, value) in enumerate(changed.items(), len(stored) + 1)
    ]
    for event in new:
        replay.apply(event)
    add_to_log(interview, new, timezone.now(), by=by)
    store_derived(interview, replay, stored + new, replay.responses(), writer=BY_A_MANAGER)

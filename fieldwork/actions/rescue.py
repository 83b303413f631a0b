"""Load the file that a device saves when it cannot reach the server."""

import json
from collections import Counter
from typing import Any, Literal
from uuid import UUID

from django.db import transaction
from pydantic import BaseModel, Field, ValidationError

from fieldwork.actions.audit import audit
from fieldwork.actions.intake import receive_events
from fieldwork.actions.stock import planned_interview
from fieldwork.models import Study, User
from fieldwork.protocol.events import MOST_EVENTS_PER_BATCH, parse_batch
from groundwork.errors import InputError
from groundwork.source import MEGABYTE, Source, refuse_if_larger

LARGEST_RESCUE_FILE = 50 * MEGABYTE


class _SavedInterview(BaseModel):
    study: str
    id: UUID
    slot: int = Field(ge=0, lt=2**31)
    training: bool
    protocol_version: int = Field(ge=0, lt=2**31)
    writer: str
    events: list[dict[str, Any]]


class _SavedFile(BaseModel):
    format: Literal[1]
    account: UUID
    interviews: list[_SavedInterview]


@transaction.atomic
def load_saved_events(*, study: Study, source: Source, by: User | None) -> str:
    """Returns what was done, in words."""
    refuse_if_larger(source.name, len(source.content), LARGEST_RESCUE_FILE)
    try:
        saved = _SavedFile.model_validate_json(source.text())
    except ValidationError:
        raise InputError(f"{source.name} is damaged, or was not saved from an interviewer's page.") from None
    own = [interview for interview in saved.interviews if interview.study == study.slug]
    member = study.members.filter(user__key=saved.account).first()
    if not own or not member:
        raise InputError(f"{source.name} holds no interviews by a member of this study.")
    study.lock()
    counts: Counter[str] = Counter()
    failures = []
    for interview in own:
        try:
            with transaction.atomic():  # one bad interview must not cost the others
                counts += _load(study, member.user, interview)
        except InputError as error:
            failures.append(f"Interview {interview.id} could not be loaded: {error}")
    if len(failures) == len(own):
        raise InputError(*failures)
    outcome = (
        f"{len(own) - len(failures)} interview(s) by {member.user.username}: {counts['stored']} new event(s)"
    )
    outcome += f", {counts['set_aside']} set aside." if counts["set_aside"] else "."
    if others := len(saved.interviews) - len(own):
        outcome += f" The file also holds {others} interview(s) of another study; load it there too."
    outcome = " ".join([outcome, *failures])
    audit(study=study, by=by, action="Loaded events from a file", detail=outcome)
    return outcome


def _load(study: Study, sender: User, saved: _SavedInterview) -> Counter[str]:
    code = str(saved.id)
    interview = study.interviews.filter(code=code).first() or _drawn_again(study, sender, saved)
    if interview.conducted_by != sender:
        raise InputError("it belongs to another interviewer.")
    counts: Counter[str] = Counter()
    for start in range(0, len(saved.events), MOST_EVENTS_PER_BATCH):
        body = json.dumps(
            {"writer": saved.writer, "events": saved.events[start : start + MOST_EVENTS_PER_BATCH]}
        )
        receipt = receive_events(slug=study.slug, code=code, batch=parse_batch(body), sender=sender)
        if receipt.gap:
            raise InputError(f"the events from number {receipt.next} are missing.")
        counts.update(stored=receipt.stored, set_aside=receipt.set_aside)
    return counts


def _drawn_again(study: Study, sender: User, saved: _SavedInterview) -> Any:
    """After a restore the server may not know a draw. The seed and the slot give the same plan again."""
    # Its version may be lost too. The designs are frozen, so the latest one differs in little but wording.
    version = study.versions.filter(number=saved.protocol_version).first() or study.current_version
    taken = study.interviews.filter(
        drawn_for_training=saved.training, slot=saved.slot, holds_slot=True
    ).exists()
    interview = planned_interview(
        version,
        slot=saved.slot,
        training=saved.training,
        code=str(saved.id),
        holds_slot=not taken,
        conducted_by=sender,
        interviewer=sender.username,
    )
    interview.save()
    return interview

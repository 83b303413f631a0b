"""Load the file that a device saves when it cannot reach the server."""

from collections import Counter
from typing import Any, Literal
from uuid import UUID

from django.db import transaction
from pydantic import BaseModel, Field, ValidationError

from fieldwork.actions.attempts import SentAttempt, receive_attempts
from fieldwork.actions.audit import audit
from fieldwork.actions.intake import receive_log
from fieldwork.actions.redrawing import LostDraw, drawn_again, give_draw
from fieldwork.audit_events import EventsLoaded
from fieldwork.models import Member, Study, User
from fieldwork.protocol.events import parse_log
from fieldwork.queries.belonging import held_apart
from groundwork.errors import InputError
from groundwork.source import MEGABYTE, Source, refuse_if_larger

LARGEST_RESCUE_FILE = 50 * MEGABYTE


class _SavedInterview(BaseModel):
    study: str
    id: UUID
    slot: int = Field(ge=0, lt=2**31)
    training: bool
    protocol_version: int = Field(ge=0, lt=2**31)
    protocol: dict[str, Any] | None = None
    study_phase: Literal["", "set_up", "pilot", "fieldwork"] = ""
    writer: str
    events: list[dict[str, Any]]


class _SavedAttempt(SentAttempt):
    study: str


class _SavedFile(BaseModel):
    format: Literal[1]
    account: UUID
    interviews: list[_SavedInterview]
    attempts: list[_SavedAttempt] = Field([], max_length=5000)


@transaction.atomic
def load_saved_events(*, study: Study, source: Source, by: User | None, owner: Member | None = None) -> str:
    """Returns what was done, in words."""
    refuse_if_larger(source.name, len(source.content), LARGEST_RESCUE_FILE)
    try:
        saved = _SavedFile.model_validate_json(source.text())
    except (ValidationError, InputError):
        raise InputError(f"{source.name} is damaged, or was not saved from an interviewer's page.") from None
    own = [interview for interview in saved.interviews if interview.study == study.slug]
    attempts = [attempt for attempt in saved.attempts if attempt.study == study.slug]
    if not (own or attempts):
        raise InputError(f"{source.name} holds no interviews by a member of this study.")
    sender = _owner(study, source, saved, owner)
    study.lock()
    receive_attempts(study=study, attempts=attempts, by=sender)
    counts: Counter[str] = Counter()
    failures = []
    for interview in own:
        try:
            with transaction.atomic():  # one bad interview must not cost the others
                counts += _load(study, sender, interview, by)
        except InputError as error:
            failures.append(f"Interview {interview.id} could not be loaded: {error}")
    if failures and len(failures) == len(own):
        raise InputError(*failures)
    loaded = EventsLoaded(
        interviews=len(own) - len(failures),
        username=sender.username,
        stored=counts["stored"],
        set_aside=counts["set_aside"],
        attempts=len(attempts),
        held_apart=held_apart(study).filter(code__in=[str(interview.id) for interview in own]).count(),
        of_other_studies=len(saved.interviews) - len(own),
        failures=failures,
    )
    audit(study=study, by=by, event=loaded)
    return loaded.detail()


def _owner(study: Study, source: Source, saved: _SavedFile, named: Member | None) -> User:
    """An account that was made after the backup has another key once it is made again."""
    if User.objects.filter(key=saved.account).exists():
        named = study.members.filter(user__key=saved.account).first()
    if not named:
        raise InputError(
            f"{source.name} holds no interviews by a member of this study. If a restore lost the interviewer, "
            "add them under People again, and name them here."
        )
    return named.user


def _load(study: Study, sender: User, saved: _SavedInterview, by: User | None) -> Counter[str]:
    log = parse_log(saved.writer, saved.events)
    held = study.interviews.filter(code=str(saved.id)).first()
    if held and held.status == "withdrawn":
        return Counter()
    if held and held.interviewer != sender.username:
        raise InputError("it belongs to another interviewer.")
    if held and held.slot is not None:
        return receive_log(held, log, by=sender)
    lost = LostDraw(saved.slot, saved.training, saved.protocol_version, saved.protocol, saved.study_phase)
    interview = drawn_again(study, lost, log.events, by)
    interview.code = str(saved.id)
    interview.conducted_by = sender
    interview.interviewer = sender.username
    if held:
        give_draw(held, interview)
    else:
        interview.save()
    return receive_log(interview, log, by=sender)

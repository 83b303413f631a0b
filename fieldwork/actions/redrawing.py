"""After a restore the server may not know a draw. The seed, the slot and the protocol give the same plan again."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.derive import rebuild_responses
from fieldwork.actions.stock import planned_interview, seed_for
from fieldwork.audit_events import ProtocolRecovered
from fieldwork.models import Interview, ProtocolVersion, Study, User
from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.files import as_content, build_protocol
from fieldwork.protocol.kinds.base import RejectedEvent
from fieldwork.protocol.phases import BEFORE_FIELDWORK, last_working_phase
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.script import CONDUCTED_SECTIONS, conducted_alike_in
from fieldwork.queries.event_log import replayed, stored_events
from groundwork.errors import InputError

_SAVED_SECTIONS = {*CONDUCTED_SECTIONS, "languages"}
_OF_THE_DRAW = [
    "conducted_by",
    "drawn_from",
    "protocol_version",
    "slot",
    "drawn_for_training",
    "holds_slot",
    "plan",
]


class LostDraw(NamedTuple):
    slot: int
    training: bool
    protocol_version: int  # since the restore, that number may have been given to another
    protocol: dict[str, Any] | None
    study_phase: str = ""  # empty if the device's pages are older than phases


def drawn_again(study: Study, lost: LostDraw, events: Sequence[Event], by: User | None) -> Interview:
    """Not yet saved."""
    versions = sorted(study.versions.order_by("-number"), key=lambda one: one.number != lost.protocol_version)
    holders = study.interviews.filter(drawn_for_training=lost.training, slot=lost.slot, holds_slot=True)
    draw: dict[str, Any] = {"slot": lost.slot, "training": lost.training, "holds_slot": not holders.exists()}
    draw["study_phase"] = lost.study_phase or _phase_when_begun(study, events)
    if draw["study_phase"] in BEFORE_FIELDWORK and not lost.training:
        draw["holds_slot"] = False  # or fieldwork would lack its blocks
    if lost.protocol:
        then = _saved_protocol(study, lost.protocol)
        arm = Draw(then, seed_for(study, training=lost.training), lost.slot).arm
        return planned_interview(_version_with(then, arm, versions, by), **draw)
    # Older stock does not say what its protocol was, so its events must tell.
    for version in versions:
        if _accepts(interview := planned_interview(version, **draw), events):
            return interview
    raise InputError(
        f"it was conducted under protocol version {lost.protocol_version}, and fits none that the study has now. "
        "Under Protocol, make the lost edits again or load that protocol's file. Then load this file again."
    )


def _phase_when_begun(study: Study, events: Sequence[Event]) -> str:
    begun = timezone.now()
    if events and events[0].clock_utc:
        begun = events[0].clock_utc
    return last_working_phase([change for change in study.history if change.at <= begun])


def give_draw(imported: Interview, drawn: Interview) -> None:
    """An export brought it back first. With its plan it can take events again, and has versions to choose from."""
    if not _accepts(drawn, stored_events(imported.id)):
        raise InputError(
            "an import has another interview under its id. Undo that import, then load this again."
        )
    for name in _OF_THE_DRAW:
        setattr(imported, name, getattr(drawn, name))
    imported.save(update_fields=_OF_THE_DRAW)
    imported.set_aside.update(reviewed=False)
    rebuild_responses(slug=imported.study.slug, code=imported.code)


def _accepts(interview: Interview, events: Sequence[Event]) -> bool:
    try:
        replayed(interview, list(events))
    except RejectedEvent:
        return False
    return True


def _saved_protocol(study: Study, saved: dict[str, Any]) -> Protocol:
    own = {name: section for name, section in saved.items() if name in _SAVED_SECTIONS}
    if isinstance(own.get("languages"), dict):
        own["languages"] = {code: _as_it_was(language) for code, language in own["languages"].items()}
    try:
        then = build_protocol(
            as_content(study.protocol) | {"waves": []} | own | {"quotas": [], "translations": {}}
        )
    except InputError as error:
        raise InputError(f"its protocol is damaged: {error.problems[0]}") from None
    has_the_questions = then.questions[: len(study.protocol.questions)] == study.protocol.questions
    return then.model_copy(update={"quotas": study.protocol.quotas}) if has_the_questions else then


def _as_it_was(language: object) -> object:
    """Older stock has no marked words, and its pack must not give it any: it would then match no stored version."""
    if isinstance(language, dict):
        return {"marked_words": []} | language
    return language


def _version_with(
    then: Protocol, arm: str, versions: list[ProtocolVersion], by: User | None
) -> ProtocolVersion:
    """A device knows only the wording of the interview's own arm."""
    for version in versions:
        if conducted_alike_in(arm, version.protocol, then):
            return version
    study = versions[0].study
    version = study.add_version(then, recovered=True)
    audit(study=study, by=by, event=ProtocolRecovered(version=version.number))
    return version

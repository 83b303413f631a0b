"""Store what replay derives from an interview's events."""

from typing import Any

from django.db import transaction

from fieldwork.database import insert_rows
from fieldwork.models import Interview, LoggedEvent
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.events import Event
from fieldwork.protocol.replay import Replay

Responses = dict[str, list[dict[str, Any]]]


def stored_events(interview: Interview) -> list[Event]:
    rows = LoggedEvent.objects.filter(interview=interview).order_by("seq").values_list(*Event._fields)
    return [Event._make(row) for row in rows]


def replay_of(interview: Interview, events: list[Event]) -> Replay:
    assert interview.drawn_from
    assert interview.plan
    return Replay(interview.drawn_from.protocol, interview.plan, events)


def responses_of(replay: Replay) -> Responses:
    return {"ctto": replay.ctto_rows(), "dce": replay.dce_rows(), "ranking": replay.ranking_rows()}


def store_derived(interview: Interview, replay: Replay, already_stored: Responses | None) -> None:
    """Add the new responses. Where an earlier one changed, or none are known, write them all again."""
    for name, rows in responses_of(replay).items():
        model = RESPONSE_MODELS[name]
        if already_stored is not None and rows[: len(already_stored[name])] == already_stored[name]:
            rows = rows[len(already_stored[name]) :]
        else:
            model.objects.filter(interview=interview).delete()
        if rows:
            insert_rows(model, ["interview", *rows[0]], [(interview.id, *row.values()) for row in rows])
    summary = replay.summary()
    if replay.status == "refused":
        summary["holds_slot"] = False  # its blocks were never seen
    changed = {name: value for name, value in summary.items() if getattr(interview, name) != value}
    if changed:
        Interview.objects.filter(id=interview.id).update(**changed)


def locked_interviews() -> Any:
    return Interview.objects.select_for_update(of=["self"], no_key=True).select_related("drawn_from")


@transaction.atomic
def rebuild_responses(*, interview_id: int) -> None:
    interview = locked_interviews().get(id=interview_id)
    if interview.plan and (events := stored_events(interview)):
        store_derived(interview, replay_of(interview, events), already_stored=None)

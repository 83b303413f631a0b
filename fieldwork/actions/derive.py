"""Store what replay derives from an interview's events."""

from typing import Any, NamedTuple

from django.db import transaction

from fieldwork.event_log import locked_draw, stored_events
from fieldwork.models import Interview
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.replay import Replay
from groundwork.database import insert_rows, update_row


class Derived(NamedTuple):
    summary: dict[str, Any]
    responses: dict[str, list[dict[str, Any]]]


def derived_from(replay: Replay) -> Derived:
    return Derived(replay.summary(), replay.responses())


def store_derived(interview_id: int, now: Derived, stored: Derived | None) -> None:
    """Write what has changed. Where an earlier response changed, or nothing is known, write them all again."""
    for name, rows in now.responses.items():
        model = RESPONSE_MODELS[name]
        if stored and rows[: len(stored.responses[name])] == stored.responses[name]:
            rows = rows[len(stored.responses[name]) :]
        else:
            model.objects.filter(interview_id=interview_id).delete()
        if rows:
            insert_rows(model, ["interview", *rows[0]], [(interview_id, *row.values()) for row in rows])
    known = stored.summary if stored and stored.summary["status"] != "drawn" else {}
    changes = {
        name: value for name, value in now.summary.items() if name not in known or known[name] != value
    }
    if now.summary["status"] == "refused":
        changes["holds_slot"] = False  # its blocks were never seen
    if changes:
        update_row(Interview, interview_id, changes)


@transaction.atomic
def rebuild_responses(*, slug: str, code: str) -> None:
    draw = locked_draw(slug, code)
    if draw.planned and (events := stored_events(draw.id)):
        store_derived(draw.id, derived_from(Replay(*draw.planned, events)), stored=None)

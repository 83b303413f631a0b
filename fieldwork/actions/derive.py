"""Store what replay derives from an interview's events."""

from typing import Any, NamedTuple

from django.db import transaction

from fieldwork.event_log import locked_interview, replayed, stored_events
from fieldwork.models import Interview
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.replay import Replay


class Derived(NamedTuple):
    summary: dict[str, Any]
    responses: dict[str, list[dict[str, Any]]]


def derived_from(replay: Replay) -> Derived:
    return Derived(replay.summary(), replay.responses())


def store_derived(interview_id: int, now: Derived, stored: Derived | None) -> None:
    """New responses are added. Where an earlier one changed, or nothing is known, all are written again."""
    for name, rows in now.responses.items():
        model: Any = RESPONSE_MODELS[name]
        if stored and rows[: len(stored.responses[name])] == stored.responses[name]:
            rows = rows[len(stored.responses[name]) :]
        else:
            model.objects.filter(interview_id=interview_id).delete()
        model.objects.bulk_create(model(interview_id=interview_id, **row) for row in rows)
    changes = dict(now.summary)
    if changes["status"] == "refused":
        changes["holds_slot"] = False  # its blocks were never seen
    Interview.objects.filter(id=interview_id).update(**changes)


@transaction.atomic
def rebuild_responses(*, slug: str, code: str) -> None:
    interview = locked_interview(slug, code)
    if interview.status != "withdrawn" and (events := stored_events(interview.id)):
        store_derived(interview.id, derived_from(replayed(interview, events)), stored=None)

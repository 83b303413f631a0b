"""The queries that every batch of events needs, as SQL. Building them with the ORM took most of intake's time."""

import json
from datetime import UTC
from typing import NamedTuple

from django.db import connection

from fieldwork.models import Interview
from fieldwork.models.studies import parsed_protocol
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.schema import Protocol

_DRAW = """
    SELECT i.id, i.conducted_by_id, i.status, i.plan, v.content
    FROM fieldwork_interview i
    JOIN fieldwork_study s ON s.id = i.study_id
    LEFT JOIN fieldwork_protocolversion v ON v.id = i.drawn_from_id
    WHERE s.slug = %s AND i.code = %s AND i.slot IS NOT NULL
"""
_EVENTS = f"SELECT {', '.join(Event._fields)} FROM fieldwork_loggedevent WHERE interview_id = %s ORDER BY seq"
_SET_ASIDE = (
    "SELECT max(seq) FROM fieldwork_setasideevent WHERE interview_id = %s AND writer = %s AND seq < %s"
)


class Draw(NamedTuple):
    """What replay needs of an interview. A withdrawn one has no plan."""

    id: int
    sender_id: int | None
    planned: tuple[Protocol, Plan] | None


def locked_draw(slug: str, code: str) -> Draw:
    """Held until the transaction ends. SQLite has one writer at a time, so it needs no row lock."""
    with connection.cursor() as cursor:
        lock = "FOR NO KEY UPDATE OF i" if connection.vendor == "postgresql" else ""
        cursor.execute(_DRAW + lock, [slug, code])
        row = cursor.fetchone()
    if not row:
        raise Interview.DoesNotExist
    interview_id, sender_id, status, plan, protocol = row
    planned = None if status == "withdrawn" else (parsed_protocol(protocol), json.loads(plan))
    return Draw(interview_id, sender_id, planned)


def stored_events(interview_id: int) -> list[Event]:
    with connection.cursor() as cursor:
        cursor.execute(_EVENTS, [interview_id])
        events = list(map(Event._make, cursor.fetchall()))
    # Times are stored in UTC, which SQLite does not say.
    return [e._replace(clock_utc=e.clock_utc.replace(tzinfo=UTC)) if e.clock_utc else e for e in events]


def last_set_aside(interview_id: int, writer: str, before: int) -> int | None:
    with connection.cursor() as cursor:
        cursor.execute(_SET_ASIDE, [interview_id, writer, before])
        return cursor.fetchone()[0]

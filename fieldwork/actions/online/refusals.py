"""Why a respondent cannot start or go on. Their page words each reason in their own language."""

from enum import StrEnum

from django.conf import settings

from groundwork.full_disk import free_bytes
from groundwork.source import MEGABYTE

# Whoever has the link can send data, so it stops well before the interviewers would lack room for theirs.
ROOM_LEFT_FOR_OTHERS = 500 * MEGABYTE


class Reason(StrEnum):
    """Each has a text `online_REASON`."""

    CLOSED = "closed"
    BROKEN_LINK = "broken_link"
    TAKEN_PART = "taken_part"
    UNKNOWN = "unknown"  # the token, such as after a withdrawal or a restore
    TOO_MUCH = "too_much"
    BUSY = "busy"


class TurnedAway(Exception):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


def is_short_of_room() -> bool:
    return free_bytes(settings.HOME) < ROOM_LEFT_FOR_OTHERS

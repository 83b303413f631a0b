"""Why an attempt that a device sends may not be what it seems. It is then kept, and held apart for a manager."""

from datetime import UTC, datetime, timedelta
from enum import StrEnum

# A tablet that is set to the wrong time zone is out by less than this.
CLOCK_SLACK = timedelta(days=1)
# A tablet whose battery has run flat starts again from 1970, or from when it was made.
EARLIEST_ATTEMPT = datetime(2025, 1, 1, tzinfo=UTC)
# No fieldwork lasts this long.
FURTHEST_APPOINTMENT = timedelta(days=10 * 366)


class Doubt(StrEnum):
    UNLISTED = "unlisted"
    COLLEAGUES = "colleagues"
    CLOCK = "clock"
    APPOINTMENT = "appointment"


DOUBT_WORDS = {
    Doubt.UNLISTED: "The code was not on the list",
    Doubt.COLLEAGUES: "The code was a colleague's",
    Doubt.CLOCK: "The device's clock was wrong",
    Doubt.APPOINTMENT: "The appointment is over ten years away",
}


def doubts_about_times(at: datetime, appointment: datetime | None, now: datetime) -> list[Doubt]:
    doubts = []
    if not EARLIEST_ATTEMPT <= at <= now + CLOCK_SLACK:
        doubts.append(Doubt.CLOCK)
    if appointment and appointment > now + FURTHEST_APPOINTMENT:
        doubts.append(Doubt.APPOINTMENT)
    return doubts

"""An event of the log, and a batch of them as a browser sends it."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

from groundwork.errors import InputError

MOST_EVENTS_PER_BATCH = 500
MOST_EVENTS_PER_INTERVIEW = 20_000
LONGEST_ANSWER = 4000
# These record what happened around the interview and change no answer.
OBSERVATIONS = frozenset({"screen", "click", "hide", "show", "sleep"})
NAMES_THE_RESPONDENT = "respondent"  # the `control` of an event whose value is their code
# The values of a click on a control that did not count.
IGNORED_BECAUSE = {"too_soon": "too soon", "unseen": "before all of the question was shown"}


class Event(NamedTuple):
    """One thing that happened in an interview. `EVENTS` in `dataset/schema.py` describes each field."""

    seq: int
    kind: str
    elapsed_ms: int
    task: str = ""
    offer: str = ""
    control: str = ""
    value: str = ""
    input: str = ""  # how it was given, such as by touch; or that a manager gave it afterwards
    x: int | None = None
    y: int | None = None
    clock_utc: datetime | None = None
    utc_offset_minutes: int | None = None


def without_code(event: Event) -> Event:
    if event.control == NAMES_THE_RESPONDENT:
        return event._replace(value="")
    return event


def _storable(text: str) -> str:
    # PostgreSQL cannot hold a NUL, and refusing one would block the outbox for good.
    return text.replace("\0", "").strip()


def _plausible(moment: datetime) -> datetime:
    if not 1900 < moment.year < 2200:
        raise ValueError("the year is out of range")
    return moment.astimezone(UTC)


_Word = Annotated[str, Field(max_length=40, pattern=r"^[A-Za-z0-9_./-]*$")]
_Pixel = Annotated[int, Field(ge=-100_000, le=100_000)]


class _SentEvent(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    seq: int = Field(ge=1, le=2**31 - 1)
    kind: _Word = Field(min_length=1)
    elapsed_ms: int = Field(ge=0, le=2**53)
    task: _Word = ""
    offer: _Word = ""
    control: _Word = ""
    value: Annotated[str, Field(max_length=LONGEST_ANSWER), AfterValidator(_storable)] = ""
    input: _Word = ""
    x: _Pixel | None = None
    y: _Pixel | None = None
    clock_utc: Annotated[AwareDatetime, AfterValidator(_plausible)] | None = None
    utc_offset_minutes: int | None = Field(None, ge=-1440, le=1440)


class _SentBatch(BaseModel):
    format: Literal[1] = 1
    writer: _Word = ""
    events: list[_SentEvent] = Field(min_length=1, max_length=MOST_EVENTS_PER_BATCH)


class Batch(NamedTuple):
    writer: str  # tells apart two devices that hold the same interview
    events: list[Event]


def parse_batch(body: bytes | str) -> Batch:
    try:
        sent = _SentBatch.model_validate_json(body)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the batch"
        raise InputError(f"{place}: {first['msg']}") from None
    return Batch(sent.writer, _in_sequence([Event(**event.__dict__) for event in sent.events]))


def _in_sequence(events: list[Event]) -> list[Event]:
    for earlier, later in pairwise(events):
        if later.seq != earlier.seq + 1:
            raise InputError(f"Event {later.seq} follows event {earlier.seq}: a batch must be in sequence.")
    return events


def parse_log(writer: str, sent: Sequence[Mapping[str, object]]) -> Batch:
    """Any number of events, checked as a device's batches are."""
    if not 0 < len(sent) <= MOST_EVENTS_PER_INTERVIEW:
        raise InputError(f"an interview has 1 to {MOST_EVENTS_PER_INTERVIEW:,} events.")
    events = []
    for start in range(0, len(sent), MOST_EVENTS_PER_BATCH):
        body = json.dumps({"writer": writer, "events": sent[start : start + MOST_EVENTS_PER_BATCH]})
        events += parse_batch(body).events
    return Batch(writer, _in_sequence(events))


def as_sent(event: Event) -> dict[str, object]:
    """The event as JSON, without its empty fields."""
    fields = event._asdict() | {"clock_utc": event.clock_utc and event.clock_utc.isoformat()}
    return {name: value for name, value in fields.items() if value not in ("", None)}


def as_text(event: Event) -> str:
    return json.dumps(as_sent(event), ensure_ascii=False)


def from_text(text: str) -> Event:
    fields = json.loads(text)
    clock = fields.pop("clock_utc", None)
    return Event(**fields, clock_utc=clock and datetime.fromisoformat(clock))

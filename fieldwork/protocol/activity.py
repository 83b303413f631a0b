"""When an interview was worked on, and for how long, by the actions in its log that mean something.

It needs no plan, so imported logs are read alike. A tap on the background, or a press that leaves the offer as it
was, does not end a wait.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby, zip_longest
from statistics import median
from typing import Any, Literal, NamedTuple

from fieldwork.protocol.events import OBSERVATIONS, Event

LONGEST_WORKING_WAIT = 20  # seconds; the rest of a wait may be thought, talk or nothing at all
LONGEST_WAIT_IN_A_SPELL = 150
LATE_AFTER_HOURS = 24
MEASURES = (
    "example_working_seconds",
    "practice_working_seconds",
    "ctto_working_seconds",
    "question_working_seconds",
    "feedback_seconds",
    "example_move_seconds",
    "reading_seconds",
    "first_pick_seconds",
)
_ROLES = {"example_intro": "example", "practice_intro": "practice", "main_intro": "ctto"}


class _Action(NamedTuple):
    task: str
    part: str
    wait: float  # seconds since the action before, with the page in view and no pause
    at: datetime | None


class Break(NamedTuple):
    task: str
    kind: Literal["paused", "closed", "asleep"]
    began: datetime | None
    seconds: float | None  # unknown if it has not ended, or the clock was put back


def _clocked(events: Sequence[Event]) -> Iterator[tuple[Event, datetime | None]]:
    """The wall clock is read at the start, at each resume and after a sleep. The monotonic one carries it forward."""
    reading, read_at = None, 0
    for event in events:
        if event.kind in ("start", "resume", "sleep"):
            reading, read_at = event.clock_utc, event.elapsed_ms
        try:
            yield event, reading and reading + timedelta(milliseconds=event.elapsed_ms - read_at)
        except (OverflowError, ValueError):  # the second is pandas'
            yield event, None


def _means_something(event: Event, following: Event | None) -> bool:
    if event.kind in OBSERVATIONS or event.kind in ("pause", "resume", "correct"):
        return False
    is_a_step = event.kind == "restart" or (event.kind == "choose" and event.control in ("a", "b"))
    return not (is_a_step and following and (following.task, following.offer) == (event.task, event.offer))


def _actions(events: Sequence[Event]) -> Iterator[_Action]:
    role, waited_ms, last_ms, is_away = "", 0, 0, set[str]()
    for (event, at), following in zip_longest(_clocked(events), events[1:]):
        if not is_away and event.kind not in ("start", "resume"):
            waited_ms += max(0, event.elapsed_ms - last_ms)
        last_ms, role = event.elapsed_ms, _ROLES.get(event.task, role)
        if event.kind in ("pause", "hide"):
            is_away.add(event.kind)
        elif event.kind == "show":
            is_away.discard("hide")
        elif event.kind == "resume":
            is_away.clear()
        elif _means_something(event, following):
            yield _Action(event.task, _part(event.task, role), waited_ms / 1000, at)
            waited_ms = 0


def _part(task: str, role: str) -> str:
    kind, _, number = task.partition("_")
    if number.isdecimal() and kind in ("ctto", "dce"):
        return role if kind == "ctto" else "dce"
    return task if task in ("feedback", "ranking") else "question"


def _spells(actions: Sequence[_Action]) -> list[list[float]]:
    """From when to when it was worked on without a break, in seconds since 1970."""
    spells: list[list[float]] = []
    for at in (round(action.at.timestamp(), 1) for action in actions if action.at):
        if spells and 0 <= at - spells[-1][1] <= LONGEST_WAIT_IN_A_SPELL:
            spells[-1][1] = at
        else:
            spells.append([at, at])
    return spells


def activity_of(events: Sequence[Event]) -> dict[str, Any]:
    """`spells`, and those of the `MEASURES` that the interview has the screens for."""
    actions = list(_actions(events))
    waits: dict[str, list[float]] = defaultdict(list)
    first_waits: dict[str, list[float]] = defaultdict(list)
    for (part, _), on_a_screen in groupby(actions, lambda action: (action.part, action.task)):
        own = [action.wait for action in on_a_screen]
        waits[part] += own
        first_waits[part].append(own[0])
    found = {
        f"{part}_working_seconds": sum(min(wait, LONGEST_WORKING_WAIT) for wait in waits[part])
        for part in ("example", "practice", "ctto", "question")
        if waits[part]
    }
    if waits["feedback"]:
        found["feedback_seconds"] = sum(waits["feedback"])
    if waits["example"]:
        found["example_move_seconds"] = median(waits["example"])
    for name, part in (("reading_seconds", "ctto"), ("first_pick_seconds", "dce")):
        if first_waits[part]:
            found[name] = median(first_waits[part])
    return {name: round(seconds, 3) for name, seconds in found.items()} | {"spells": _spells(actions)}


def hours_to_arrive(activity: dict[str, Any] | None, received_at: datetime | None) -> float:
    """From the last action, by the device's clock, until the server had all of it. NaN where that is unknown."""
    if not (activity and activity["spells"] and received_at):
        return math.nan
    return round(max(0, received_at.timestamp() - activity["spells"][-1][1]) / 3600, 2)


def _sleep(event: Event, woke: datetime | None) -> Break:
    """Its value is its length in milliseconds, which an imported log may lack."""
    if not re.fullmatch(r"[0-9]{1,12}", event.value):
        return Break(event.task, "asleep", began=None, seconds=None)
    length = timedelta(milliseconds=int(event.value))
    return Break(event.task, "asleep", began=woke and woke - length, seconds=length.total_seconds())


def breaks_in(events: Sequence[Event]) -> list[Break]:
    found, paused, before = [], None, None
    for event, at in _clocked(events):
        if event.kind == "pause":
            paused = Break(event.task, "paused", began=at, seconds=None)
        elif event.kind == "resume":
            own = paused or Break(event.task, "closed", began=before, seconds=None)
            if at and own.began and at >= own.began:
                own = own._replace(seconds=(at - own.began).total_seconds())
            found.append(own)
            paused = None
        elif event.kind == "sleep" and not paused:
            found.append(_sleep(event, at))
        before = at
    return [*found, paused] if paused else found

"""When an interview was worked on, and for how long, by the actions in its log that mean something.

It needs no plan, so imported logs are read alike. A tap on the background, or a press that leaves the offer as it
was, does not end a wait. Each kind of task says, in its `timers`, what the waits on its screens count towards.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby, zip_longest
from typing import Any, Literal, NamedTuple

from fieldwork.protocol.events import OBSERVATIONS, Event
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.timing import AS_QUESTIONS, Timer, Waits

LONGEST_WAIT_IN_A_SPELL = 150  # seconds
LATE_AFTER_HOURS = 24

_TASK_TIMERS = [timer for kind in KINDS.values() for timer in kind.timers if timer is not AS_QUESTIONS]
_INTRODUCTIONS = {timer.after for timer in _TASK_TIMERS if timer.after}
MEASURES = tuple(name for timer in (*_TASK_TIMERS, AS_QUESTIONS) for name in timer.measures)


class _Action(NamedTuple):
    task: str
    introduction: str  # the latest that a timer goes by
    wait: float  # seconds since the action before, with the page in view and no pause
    at: datetime | None


class Break(NamedTuple):
    task: str
    kind: Literal["paused", "closed", "asleep"]
    began: datetime | None
    seconds: float | None  # unknown if it has not ended, or the clock was put back


def timers_for(task: str) -> list[Timer]:
    """There are several where only the introduction before the task tells which it is."""
    naming_it = [timer for timer in _TASK_TIMERS if timer.tasks.fullmatch(task)]
    return naming_it or [AS_QUESTIONS]


def _clocked(events: Sequence[Event]) -> Iterator[tuple[Event, datetime | None]]:
    """The wall clock is read at the start, at each resume and after a sleep. The monotonic one carries it forward."""
    last_read = None
    for event in events:
        if event.kind in ("start", "resume", "sleep"):
            last_read = event
        yield event, _moment_of(event, last_read)


def _moment_of(event: Event, last_read: Event | None) -> datetime | None:
    if last_read is None or last_read.clock_utc is None:
        return None
    try:
        return last_read.clock_utc + timedelta(milliseconds=event.elapsed_ms - last_read.elapsed_ms)
    except (OverflowError, ValueError):  # the second is pandas'
        return None


def _means_something(event: Event, following: Event | None) -> bool:
    if event.kind in OBSERVATIONS or event.kind in ("pause", "resume", "correct"):
        return False
    asks_for_another_offer = event.kind == "restart" or (
        event.kind == "choose" and event.control in ("a", "b")
    )
    if asks_for_another_offer and following:
        return (following.task, following.offer) != (event.task, event.offer)
    return True


def _actions(events: Sequence[Event]) -> Iterator[_Action]:
    introduction = ""
    waited_ms = 0
    last_ms = 0
    away_by: set[str] = set()  # "pause", "hide" or both
    for (event, at), following in zip_longest(_clocked(events), events[1:]):
        if not away_by and event.kind not in ("start", "resume"):
            waited_ms += max(0, event.elapsed_ms - last_ms)
        last_ms = event.elapsed_ms
        if event.task in _INTRODUCTIONS:
            introduction = event.task
        if event.kind in ("pause", "hide"):
            away_by.add(event.kind)
        elif event.kind == "show":
            away_by.discard("hide")
        elif event.kind == "resume":
            away_by.clear()
        elif _means_something(event, following):
            yield _Action(event.task, introduction, waited_ms / 1000, at)
            waited_ms = 0


def _waits_by_timer(actions: Sequence[_Action]) -> dict[Timer, Waits]:
    waits: dict[Timer, Waits] = defaultdict(list)
    for (task, introduction), on_a_screen in groupby(
        actions, lambda action: (action.task, action.introduction)
    ):
        screen = [action.wait for action in on_a_screen]
        for timer in timers_for(task):
            if timer.after in ("", introduction):
                waits[timer].append(screen)
    return waits


def _spells(actions: Sequence[_Action]) -> list[list[float]]:
    """From when to when it was worked on without a break, in seconds since 1970."""
    spells: list[list[float]] = []
    for action in actions:
        if not action.at:
            continue
        at = round(action.at.timestamp(), 1)
        if spells and 0 <= at - spells[-1][1] <= LONGEST_WAIT_IN_A_SPELL:
            spells[-1][1] = at
        else:
            spells.append([at, at])
    return spells


def activity_of(events: Sequence[Event]) -> dict[str, Any]:
    """`spells`, and those of the `MEASURES` that the interview has the screens for."""
    actions = list(_actions(events))
    seconds = {}
    for timer, waits in _waits_by_timer(actions).items():
        for name, measure in timer.measures.items():
            seconds[name] = round(measure(waits), 3)
    return {**seconds, "spells": _spells(actions)}


def hours_to_arrive(activity: Mapping[str, Any] | None, received_at: datetime | None) -> float:
    """From the last action, by the device's clock, until the server had all of it. NaN where that is unknown."""
    if not (activity and activity["spells"] and received_at):
        return math.nan
    _, last_action = activity["spells"][-1]
    return round(max(0, received_at.timestamp() - last_action) / 3600, 2)


def _sleep(event: Event, woke: datetime | None) -> Break:
    """Its value is its length in milliseconds, which an imported log may lack."""
    if not re.fullmatch(r"[0-9]{1,12}", event.value):
        return Break(event.task, "asleep", began=None, seconds=None)
    length = timedelta(milliseconds=int(event.value))
    began = woke - length if woke else None
    return Break(event.task, "asleep", began=began, seconds=length.total_seconds())


def _ended(open_break: Break, at: datetime | None) -> Break:
    if at and open_break.began and at >= open_break.began:
        return open_break._replace(seconds=(at - open_break.began).total_seconds())
    return open_break


def breaks_in(events: Sequence[Event]) -> list[Break]:
    breaks = []
    pause = None
    previous_at = None
    for event, at in _clocked(events):
        if event.kind == "pause":
            pause = Break(event.task, "paused", began=at, seconds=None)
        elif event.kind == "resume" and pause:
            breaks.append(_ended(pause, at))
            pause = None
        elif event.kind == "resume":
            breaks.append(_ended(Break(event.task, "closed", began=previous_at, seconds=None), at))
        elif event.kind == "sleep" and not pause:
            breaks.append(_sleep(event, at))
        previous_at = at
    if pause:
        breaks.append(pause)
    return breaks

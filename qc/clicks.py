"""An interview's clicks and paths, for a person to read."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from fieldwork.protocol.events import IGNORED_BECAUSE, Event
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.kinds.gate import DECIDE
from fieldwork.protocol.kinds.trade_off import TradeOff, TradeOffStep
from groundwork.phrases import words

# The chart of a path, in pixels.
CHART_WIDTH = 240
CHART_HEIGHT = 56
CHART_MARGIN = 5
WIDEST_STEP = 14  # from one offer to the next

PRACTICE_CHOICE = "dce_0"
_CHOICES = {
    "a": "life A",
    "b": "life B",
    "same": "about the same",
    "left": "the left state",
    "right": "the right state",
}
_WORDS = {
    "start": "Started",
    "screen": "New screen",
    "next": "Went on",
    "back": "Went back",
    "undo": "Undid the last step",
    "propose": "Pressed {control}, and was asked to confirm",
    "restart": "Restarted the task",
    "pause": "Paused",
    "resume": "Resumed",
    "hide": "Page hidden",
    "show": "Page shown again",
    "sleep": "Woke after {value} ms asleep",
    "click": "Clicked {control}, which changed no answer",
    "answer": "Answered {control}: {value}",
    "correct": "Corrected {control} to {value}",
    "rank": "Ranked {control}: {value}",
    "abandon": "Ended early: {value}",
}


class Click(NamedTuple):
    seq: int
    task: str
    offer: str
    what: str
    wait_seconds: float  # since the event before
    input: str


def _what(event: Event) -> str:
    if event.kind == "click" and event.value in IGNORED_BECAUSE:
        return f"Pressed {event.control} {IGNORED_BECAUSE[event.value]}, which changed no answer"
    if event.kind == "choose":
        return f"Chose {_CHOICES.get(event.control, event.control)}"
    if event.kind == DECIDE:
        return f"The server decided: {words(event.control).lower()}"
    if event.kind == "flag":
        verb = "Marked" if event.value == "1" else "Unmarked"
        return f"{verb} {event.control} as out of place"
    if event.kind not in _WORDS:
        return f"{event.kind} {event.control}"
    return _WORDS[event.kind].format(control=event.control, value=event.value or "nothing")


def clicks_in_words(events: Sequence[Event]) -> list[Click]:
    clicks = []
    for place, event in enumerate(events):
        before = events[max(0, place - 1)]  # so the first has no wait
        wait_seconds = (event.elapsed_ms - before.elapsed_ms) / 1000
        clicks.append(Click(event.seq, event.task, event.offer, _what(event), wait_seconds, event.input))
    return clicks


class PathChart(NamedTuple):
    points: list[tuple[int, int]]
    zero: int  # the height of the line at a value of 0


def path_chart(path: str, lowest: float) -> PathChart | None:
    """The offers in order, as points of a small SVG."""
    offers = [float(offer.removesuffix("L")) for offer in path.split()]  # 0L is 0 in the lead-time frame
    if not offers:
        return None

    def height(value: float) -> int:
        return round(CHART_MARGIN + (1 - value) / (1 - lowest) * (CHART_HEIGHT - 2 * CHART_MARGIN))

    step = min(WIDEST_STEP, (CHART_WIDTH - 2 * CHART_MARGIN) / len(offers))
    points = [(round(CHART_MARGIN + place * step), height(offer)) for place, offer in enumerate(offers)]
    return PathChart(points, height(0))


def screen_name(plan: Plan | None, task: str) -> str:
    """As the tables of answers call it. An imported interview has no plan."""
    steps = plan["steps"] if plan else []
    for step in steps:
        if step["task"] == task and step["screen"] == TradeOff.screen:
            trade_off = cast(TradeOffStep, step)
            return f"{words(trade_off['role'])} {trade_off['number']}"
    if task == PRACTICE_CHOICE:
        return "Practice choice"
    return words(task.replace("dce", "choice").replace("ctto", "trade-off"))

"""A text to read, such as the introduction to a group of tasks."""

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Step, Task, unexpected
from fieldwork.protocol.timing import AS_QUESTIONS


def message(task: str) -> Step:
    return {"screen": Message.screen, "task": task}


def next_or_back(event: Event) -> Move:
    if event.kind == "next":
        return Move.ON
    if event.kind == "back":
        return Move.BACK
    raise unexpected(event)


class Message(Task):
    screen = "message"
    table = None
    timers = (AS_QUESTIONS,)
    asks_nothing = True

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        return {"closing": [message("thanks")]}

    def handle(self, event: Event) -> Move:
        return next_or_back(event)

"""After the screening questions, an online respondent waits here until the server lets them in or turns them away."""

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Step, Task, unexpected
from fieldwork.protocol.timing import AS_QUESTIONS

DECIDE = "decide"  # the kind of event, which only the server logs. Its control is one of these:
ADMITTED = "admitted"
SCREENED_OUT = "screened_out"
QUOTA_FULL = "quota_full"
_MOVES = {ADMITTED: Move.ON, SCREENED_OUT: Move.SCREEN_OUT, QUOTA_FULL: Move.TURN_AWAY}


def gate() -> Step:
    return {"screen": Gate.screen, "task": "gate"}


class Gate(Task):
    """It cannot be reopened, so nobody changes the answers by which they were let in."""

    screen = "gate"
    table = None
    timers = (AS_QUESTIONS,)

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        return {}  # `Questions` puts it after the screening questions

    def handle(self, event: Event) -> Move:
        if event.kind == DECIDE and event.control in _MOVES:
            return _MOVES[event.control]
        raise unexpected(event)

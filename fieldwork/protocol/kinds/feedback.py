"""Looking back on the trade-offs: marking answers that are out of place, and then the debriefing."""

import re

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Step, Task
from fieldwork.protocol.kinds.message import next_or_back
from fieldwork.protocol.kinds.questions import asking
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.questions import CTTO_DEBRIEF
from fieldwork.protocol.timing import Timer, whole_time


class Feedback(Task):
    screen = "feedback"
    table = None  # its marks are a column of the trade-offs
    timers = (Timer(tasks=re.compile("feedback"), measures={"feedback_seconds": whole_time}),)
    closed_events = ("flag",)

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        if not draw.procedure.has_ctto:
            return {}
        debrief = asking("ctto_debrief", *CTTO_DEBRIEF)
        if draw.procedure.has_feedback:
            return {"main": [{"screen": cls.screen, "task": "feedback"}, debrief]}
        return {"main": [debrief]}

    def handle(self, event: Event) -> Move:
        main = {task.state: task for task in self.so_far.finished_of(TradeOff) if task.is_main}
        if event.kind == "flag" and event.control in main and event.value in ("0", "1"):
            main[event.control].flagged = event.value == "1"
            return Move.STAY
        return next_or_back(event)

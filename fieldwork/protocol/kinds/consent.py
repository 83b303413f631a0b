"""The welcome and the request for consent. The interview's details are recorded here."""

from fieldwork.protocol.details import PRACTICE_RESPONDENT, PRACTICE_RESPONDENTS, is_a_detail
from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.kinds.base import Move, Phase, Row, SoFar, Step, Task, unexpected
from fieldwork.protocol.timing import AS_QUESTIONS


class Consent(Task):
    screen = "consent"
    table = None
    timers = (AS_QUESTIONS,)

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        return {"opening": [{"screen": cls.screen, "task": "welcome"}]}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        """The training mark comes with the draw, so it is here only if it was corrected."""
        row: Row = {"respondent": "", "language": "", "interview_mode": "", PRACTICE_RESPONDENT: ""}
        row |= so_far.details
        if so_far.procedure.self_completed:
            row["interview_mode"] = ONLINE
        if "training" in row:
            row["training"] = row["training"] == "1"
        if row[PRACTICE_RESPONDENT]:  # its answers are made up, so no correction can make it real
            row["training"] = True
        return row

    def handle(self, event: Event) -> Move:
        action = (event.kind, event.control)
        gives_a_detail = event.kind == "answer" and event.control != "training"
        is_a_sound_detail = gives_a_detail and is_a_detail(self.so_far.protocol, event.control, event.value)
        is_practice = action == ("answer", PRACTICE_RESPONDENT) and event.value in PRACTICE_RESPONDENTS
        if is_a_sound_detail or is_practice:
            self.so_far.details[event.control] = event.value
            return Move.STAY
        if action == ("choose", "yes"):
            return Move.ON
        if action == ("choose", "no"):
            return Move.REFUSE
        if event.kind in ("propose", "undo"):  # a refusal that awaits confirmation, and taking it back
            return Move.STAY
        raise unexpected(event)

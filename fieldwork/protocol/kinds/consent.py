"""The welcome and the request for consent. The language and the respondent's code are recorded here."""

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Part, Row, SoFar, Step, Task, unexpected

LONGEST_RESPONDENT_CODE = 100
DETAILS = ("respondent", "language")


class Consent(Task):
    screen = "consent"

    @classmethod
    def steps(cls, draw: Draw) -> dict[Part, list[Step]]:
        return {"opening": [{"screen": cls.screen, "task": "welcome"}]}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        return {name: so_far.answers.get(name, "") for name in DETAILS}

    def handle(self, event: Event) -> Move:
        action = (event.kind, event.control)
        is_language = action == ("answer", "language") and event.value in self.so_far.protocol.languages
        is_code = action == ("answer", "respondent") and len(event.value) <= LONGEST_RESPONDENT_CODE
        if is_language or is_code:
            self.so_far.answers[event.control] = event.value
            return Move.STAY
        if action == ("choose", "yes"):
            return Move.ON
        if action == ("choose", "no"):
            return Move.REFUSE
        if event.kind in ("propose", "undo"):  # a refusal that awaits confirmation, and taking it back
            return Move.STAY
        raise unexpected(event)

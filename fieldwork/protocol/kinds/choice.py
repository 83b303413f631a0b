"""A choice between two states, and optionally whether each is worse than dead."""

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Part, Row, SoFar, Step, Task, unexpected
from fieldwork.protocol.kinds.message import message
from fieldwork.protocol.kinds.questions import asking
from fieldwork.protocol.questions import DCE_DEBRIEF

SIDES = ("left", "right")


class Choice(Task):
    screen = "dce"
    table = "dce"

    @classmethod
    def steps(cls, draw: Draw) -> dict[Part, list[Step]]:
        if not (block := cls.blocks(draw)["dce_block"]):
            return {}
        pairs = draw.shuffled(draw.protocol.design.dce_blocks[block - 1], "pairs")
        sided = [draw.shuffled(pair, "sides", index) for index, pair in enumerate(pairs)]
        choices = [
            {"screen": cls.screen, "task": f"dce_{position}", "position": position, "total": len(pairs)}
            | {"left": left, "right": right, "asks_dead": draw.procedure.dce_dead}
            for position, (left, right) in enumerate(sided, 1)
        ]
        return {"main": [message("dce_intro"), *choices, asking("dce_debrief", *DCE_DEBRIEF)]}

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        count = len(draw.protocol.design.dce)
        return {"dce_block": draw.block("dce", count) if draw.procedure.has_dce else None}

    def __init__(self, step: Step, so_far: SoFar) -> None:
        super().__init__(step, so_far)
        self._choice, self._changes = "", 0
        self._asking_dead = False
        self._worse_than_dead: dict[str, bool] = {}

    @property
    def offer(self) -> str:
        return f"{self.step['left']}/{self.step['right']}"

    def reopen(self, *, is_latest: bool) -> bool:
        return is_latest

    def handle(self, event: Event) -> Move:
        return self._handle_dead(event) if self._asking_dead else self._handle_pair(event)

    def _handle_pair(self, event: Event) -> Move:
        if event.kind == "choose" and event.control in SIDES:
            if self._choice not in ("", event.control):
                self._changes += 1
            self._choice = event.control
            return Move.STAY
        if event.kind == "next" and self._choice:
            self._asking_dead = self.step["asks_dead"]
            return Move.STAY if self._asking_dead else Move.ON
        if event.kind == "undo":
            return Move.BACK
        raise unexpected(event)

    def _handle_dead(self, event: Event) -> Move:
        if event.kind == "answer" and event.control in SIDES and event.value in ("yes", "no"):
            self._worse_than_dead[event.control] = event.value == "yes"
            return Move.STAY
        if event.kind == "next" and len(self._worse_than_dead) == len(SIDES):
            return Move.ON
        if event.kind == "undo":
            self._asking_dead = False
            return Move.STAY
        raise unexpected(event)

    def rows(self) -> list[Row]:
        row = {
            "position": self.step["position"],
            "block": self.so_far.plan["dce_block"],
            "left": self.step["left"],
            "right": self.step["right"],
            "choice": self._choice,
            "seconds": self.ms / 1000,
            "changes": self._changes,
            "left_worse_than_dead": self._worse_than_dead.get("left"),
            "right_worse_than_dead": self._worse_than_dead.get("right"),
        }
        return [row]

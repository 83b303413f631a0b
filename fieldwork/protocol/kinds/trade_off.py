"""The time trade-off: examples, practice and the main tasks. `routing` has the order of the offers."""

import statistics
from dataclasses import asdict
from typing import Any

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Part, Row, SoFar, Step, Task, unexpected
from fieldwork.protocol.kinds.message import message
from fieldwork.protocol.kinds.ranking import Ranking
from fieldwork.protocol.routing import LEAD_YEARS, Node, routing_for
from fieldwork.protocol.schema import Procedure, Protocol

FEWEST_WAITS_FOR_A_PACE = 10


def sorting_order(count: int) -> list[int]:
    """Places in the ranking, in the order they are valued: best, worst, middle, quarters, the rest."""
    last = count - 1
    landmarks = [0, last, last // 2, round(last / 4), round(3 * last / 4)]
    return list(dict.fromkeys([*landmarks, *range(count)]))


def _introduced(role: str, subjects: list[Step], *, after: int) -> list[Step]:
    """A task for each subject. Positions count on from `after`, through all three roles."""
    tasks = [
        {
            "screen": TradeOff.screen,
            "task": f"ctto_{after + number}",
            "role": role,
            "position": after + number,
        }
        | {"number": number, "total": len(subjects), **subject}
        for number, subject in enumerate(subjects, 1)
    ]
    return [message(f"{role}_intro"), *tasks] if tasks else []


class TradeOff(Task):
    screen = "ctto"
    table = "ctto"

    @classmethod
    def steps(cls, draw: Draw) -> dict[Part, list[Step]]:
        procedure = draw.procedure
        if not procedure.has_ctto:
            return {}
        examples: list[Step] = [{"state": "wheelchair"}]
        if procedure.has_second_example:
            examples.append({"state": "much_worse", "state_after_lead_time": "much_better"})
        practice = [{"state": state} for state in procedure.practice_states] if procedure.has_practice else []
        main: list[Step] = [{"state": state} for state in draw.ctto_states()]
        if procedure.ranking == "sort":
            main = [{"ranked_place": place} for place in sorting_order(len(main))]
        return {
            "warm_up": _introduced("example", examples, after=0)
            + _introduced("practice", practice, after=len(examples)),
            "main": _introduced("main", main, after=len(examples) + len(practice)),
        }

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        count = len(draw.protocol.design.ctto)
        return {"ctto_block": draw.block("ctto", count) if draw.procedure.has_ctto else None}

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, Any]:
        return {
            "routing": asdict(routing_for(procedure)) | {"lead_years": LEAD_YEARS},
            "confirms": procedure.has_confirmation,
            "shows_ranking": procedure.ranking == "sort",
        }

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        """The median wait before a choice in the main tasks, and how much the waits vary."""
        tasks = so_far.finished_of(cls)
        if isinstance(current, cls) and current not in tasks:
            tasks.append(current)
        waits = [wait for task in tasks if task.is_main for wait in task.waits_ms]
        if len(waits) < FEWEST_WAITS_FOR_A_PACE:
            return {"click_gap_seconds": None, "click_gap_cv": None}
        mean = statistics.fmean(waits)
        return {
            "click_gap_seconds": statistics.median(waits) / 1000,
            "click_gap_cv": round(statistics.stdev(waits) / mean, 4) if mean else 0.0,
        }

    def __init__(self, step: Step, so_far: SoFar) -> None:
        super().__init__(step, so_far)
        self.routing = routing_for(so_far.procedure)
        self.state = self._state_to_value()
        self.is_main = step["role"] == "main"
        self.path = [self.routing.nodes[0]]
        self._restarted_paths: list[list[Node]] = []
        self.answer: Node | None = None
        self.flagged = False
        self.waits_ms: list[int] = []  # before each choice
        self._lead_time_shown = self._waiting_in_lead_time = self.path[0].lead_time
        self._moves = self._lead_time_moves = self._restarts = 0
        self._lead_time_ms = self._hidden_ms = self._longest_gap_ms = 0

    def _state_to_value(self) -> str:
        if "ranked_place" in self.step:
            (ranking,) = self.so_far.finished_of(Ranking)
            return [card for card in ranking.from_best if card != "dead"][self.step["ranked_place"]]
        if "state_after_lead_time" in self.step:
            first = self.so_far.finished_of(TradeOff)[-1].answer
            assert first
            if first.value < 0 or (first.offer == "0L" and not first.interval):
                return self.step["state_after_lead_time"]
        return self.step["state"]

    @property
    def offer(self) -> str:
        return self.path[-1].offer

    def reopen(self, *, is_latest: bool) -> bool:
        """An answer that the respondent has confirmed is not asked again."""
        if not is_latest or self.so_far.procedure.has_confirmation:
            return False
        self.answer = None
        return True

    def handle(self, event: Event) -> Move:
        if event.kind == "undo" and not self.answer:
            return self._undo()
        if event.kind == "restart":
            self._restarts += 1
            self._restarted_paths.append(self.path)
            self.path, self.answer = self.path[:1], None
        elif event.kind == "choose" and not self.answer and event.control in ("a", "b", "same"):
            self._choose(event.control)
            if self.answer and not self.so_far.procedure.has_confirmation:
                return Move.ON
        elif event.kind == "back" and self.answer:
            self.answer = None
        elif event.kind == "next" and self.answer:
            return Move.ON
        else:
            raise unexpected(event)
        return Move.STAY

    def _undo(self) -> Move:
        """As with a restart, the time and the count of moves stay."""
        if len(self.path) > 1:
            self.path.pop()
        elif self._restarted_paths:
            self.path = self._restarted_paths.pop()
        else:
            return Move.BACK
        return Move.STAY

    def _choose(self, control: str) -> None:
        shown = self.path[-1]
        if control == "same":
            self.answer = shown
            return
        self._moves += 1
        if shown.lead_time:
            self._lead_time_moves += 1
        following = self.routing.nodes[shown.a if control == "a" else shown.b]
        if following.interval:
            self.answer = following
        else:
            self.path.append(following)
            self._lead_time_shown |= following.lead_time

    def spend(self, ms: int, until: Event, *, hidden: bool) -> None:
        super().spend(ms, until, hidden=hidden)
        if self._waiting_in_lead_time:
            self._lead_time_ms += ms
        if hidden:
            self._hidden_ms += ms
        if until.kind == "choose":
            self.waits_ms.append(ms)
        self._longest_gap_ms = max(self._longest_gap_ms, ms)
        self._waiting_in_lead_time = self.path[-1].lead_time

    def rows(self) -> list[Row]:
        assert self.answer
        low, high = self.answer.interval or (None, None)
        row = {
            "role": self.step["role"],
            "position": self.step["position"],
            "block": self.so_far.plan["ctto_block"] if self.is_main else None,
            "state": self.state,
            "value": self.answer.value,
            "value_low": low,
            "value_high": high,
            "seconds": self.ms / 1000,
            "moves": self._moves,
            "lead_time_shown": self._lead_time_shown,
            "lead_time_seconds": self._lead_time_ms / 1000,
            "lead_time_moves": self._lead_time_moves,
            "path": " ".join(node.offer for node in self.path),
            "feedback_flagged": self.flagged,
            "restarts": self._restarts,
            "longest_gap_seconds": self._longest_gap_ms / 1000,
            "hidden_seconds": self._hidden_ms / 1000,
        }
        return [row]

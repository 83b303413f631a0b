"""The time trade-off: examples, practice and the main tasks. `routing` has the order of the offers."""

import re
import statistics
from dataclasses import asdict
from typing import TypedDict

from fieldwork.protocol.demonstration import demonstrations
from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Row, SoFar, Step, Task, block_in, unexpected
from fieldwork.protocol.kinds.message import message
from fieldwork.protocol.kinds.ranking import Ranking
from fieldwork.protocol.kinds.trade_off_table import CTTO
from fieldwork.protocol.routing import Node, routing_for
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.timing import Timer, median_first_wait, median_wait, working_time

FEWEST_WAITS_FOR_A_PACE = 10
_TASK_NAMES = re.compile(r"ctto_\d+")  # the same in all three roles


class Subject(TypedDict, total=False):
    """What a task values: a state, or whichever the respondent ranked in a place."""

    state: str
    state_after_lead_time: str  # in place of `state`, if the example before has reached the lead-time frame
    ranked_place: int


class TradeOffStep(Step, Subject):
    role: str  # example, practice or main
    position: int  # among all the trade-offs
    number: int  # among the `total` of its role
    total: int


def sorting_order(count: int) -> list[int]:
    """Places in the ranking, in the order they are valued: best, worst, middle, quarters, the rest."""
    last = count - 1
    landmarks = [0, last, last // 2, round(last / 4), round(3 * last / 4)]
    return list(dict.fromkeys([*landmarks, *range(count)]))


def _introduced(role: str, subjects: list[Subject], *, after: int) -> list[Step]:
    """A task for each subject. Positions count on from `after`, through all three roles."""
    if not subjects:
        return []
    steps = [message(f"{role}_intro")]
    for number, subject in enumerate(subjects, 1):
        position = after + number
        task: TradeOffStep = {
            "screen": TradeOff.screen,
            "task": f"ctto_{position}",
            "role": role,
            "position": position,
            "number": number,
            "total": len(subjects),
            **subject,
        }
        steps.append(task)
    return steps


class TradeOff(Task):
    screen = "ctto"
    table = CTTO
    timers = (
        Timer(
            tasks=_TASK_NAMES,
            after="example_intro",
            measures={"example_working_seconds": working_time, "example_move_seconds": median_wait},
        ),
        Timer(tasks=_TASK_NAMES, after="practice_intro", measures={"practice_working_seconds": working_time}),
        Timer(
            tasks=_TASK_NAMES,
            after="main_intro",
            measures={"ctto_working_seconds": working_time, "reading_seconds": median_first_wait},
        ),
    )
    step: TradeOffStep

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        procedure = draw.procedure
        if not procedure.has_ctto:
            return {}
        examples = [Subject(state="wheelchair")]
        if procedure.has_second_example:
            examples.append(Subject(state="much_worse", state_after_lead_time="much_better"))
        practice = []
        if procedure.has_practice:
            practice = [Subject(state=state) for state in procedure.practice_states]
        main = [Subject(state=state) for state in draw.ctto_states()]
        if procedure.ranking == "sort":
            main = [Subject(ranked_place=place) for place in sorting_order(len(main))]
        return {
            "warm_up": _introduced("example", examples, after=0)
            + _introduced("practice", practice, after=len(examples)),
            "main": _introduced("main", main, after=len(examples) + len(practice)),
        }

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        if not draw.procedure.has_ctto:
            return {"ctto_block": None}
        return {"ctto_block": draw.block("ctto", len(draw.ctto_design))}

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, object]:
        if procedure.self_completed:  # a phone need not load the routing
            return {}
        demonstrated = demonstrations(procedure).items()
        return {
            "demonstrations": {state: [asdict(move) for move in moves] for state, moves in demonstrated},
            "routing": asdict(routing_for(procedure)),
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
        self.is_main = self.step["role"] == "main"
        self.path = [self.routing.nodes[0]]
        self._restarted_paths: list[list[Node]] = []
        self.answer: Node | None = None
        self.flagged = False
        self.waits_ms: list[int] = []  # before each choice
        self._lead_time_shown = self.path[0].lead_time
        self._waiting_in_lead_time = self.path[0].lead_time
        self._moves = self._lead_time_moves = self._restarts = 0
        self._lead_time_ms = self._hidden_ms = self._longest_gap_ms = 0

    def _state_to_value(self) -> str:
        if "ranked_place" in self.step:
            (ranking,) = self.so_far.finished_of(Ranking)
            states = [card for card in ranking.from_best if card != "dead"]
            return states[self.step["ranked_place"]]
        if "state_after_lead_time" in self.step:
            first = self.so_far.finished_of(TradeOff)[-1].answer
            assert first
            ended_at_lead_time_zero = first.offer == "0L" and not first.interval
            if first.value < 0 or ended_at_lead_time_zero:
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
            self.path = self.path[:1]
            self.answer = None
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

    def offer_after(self, life: str) -> Node:
        """What choosing life "a" or "b" would lead to."""
        shown = self.path[-1]
        return self.routing.nodes[shown.a if life == "a" else shown.b]

    def _choose(self, control: str) -> None:
        shown = self.path[-1]
        if control == "same":
            self.answer = shown
            return
        self._moves += 1
        if shown.lead_time:
            self._lead_time_moves += 1
        following = self.offer_after(control)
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
            "block": block_in(self.so_far.plan, "ctto_block") if self.is_main else None,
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

"""A choice between two states, and optionally whether each is worse than dead."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING, NotRequired

from fieldwork.protocol.attention import (
    DOMINANCE,
    FAILED_DOMINANCE,
    MAIN,
    PRACTICE,
    SPEEDER,
    dominant_pair,
    who_breaks,
)
from fieldwork.protocol.cleaning import PersonRule, TableCleaning
from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Row, SoFar, Step, Task, block_in, unexpected
from fieldwork.protocol.kinds.message import message
from fieldwork.protocol.kinds.questions import asking
from fieldwork.protocol.marking import marked_levels
from fieldwork.protocol.patterns import ALTERNATING_CHOICES, ONE_SIDED_CHOICES, PATTERN_RULES, patterns_in
from fieldwork.protocol.questions import DCE_DEBRIEF
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.tables import BLOCK, INTERVIEW, POSITION, AnswerTable, Column
from fieldwork.protocol.timing import Timer, median_first_wait
from fieldwork.protocol.waves import current_pairs

if TYPE_CHECKING:
    import pandas as pd

SIDES = ("left", "right")


def _is_no_main_choice(choices: pd.DataFrame) -> pd.Series:
    return choices["role"] != MAIN


def _pattern_rule(name: str, description: str) -> PersonRule:
    def is_broken(choices: pd.DataFrame, protocol: Protocol) -> pd.Series:
        return patterns_in(choices).isin(PATTERN_RULES[name])

    return PersonRule(name, description, is_broken, judges_every_task=True)


def _attention_rule(name: str, description: str) -> PersonRule:
    return PersonRule(name, description, partial(who_breaks, name), judges_every_task=True)


DCE = AnswerTable(
    "dce",
    (
        INTERVIEW,
        POSITION,
        BLOCK,
        Column("left", "code", "State on the left of the screen", required=True, holds="state"),
        Column("right", "code", "State on the right of the screen", required=True, holds="state"),
        Column("choice", "word", "Side chosen as better", required=True, words=SIDES),
        Column("seconds", "number", "Time on the choice, in seconds", least=0),
        Column("changes", "integer", "Times the answer was changed", least=0),
        Column("left_worse_than_dead", "yes_no", "The left state is worse than dead"),
        Column("right_worse_than_dead", "yes_no", "The right state is worse than dead"),
        Column(
            "role", "word", "Main choice, practice, or dominance check", words=(MAIN, PRACTICE, DOMINANCE)
        ),
    ),
    noun="choice",
    answer="choice",
    ordered_by="position",
    key=("position",),
    stands_alone=True,
    identifying=(),
    cleaning=TableCleaning(
        is_warm_up=_is_no_main_choice,
        always=(),
        optional=(
            _attention_rule(SPEEDER, "Speeders: too quick over the choices"),
            _attention_rule(FAILED_DOMINANCE, "Failed the dominance checks"),
            _pattern_rule(ONE_SIDED_CHOICES, "Choices always on one side"),
            _pattern_rule(ALTERNATING_CHOICES, "Choices that strictly alternate"),
        ),
    ),
)


class ChoiceStep(Step):
    position: int
    total: int
    left: str
    right: str
    asks_dead: bool
    role: NotRequired[str]  # a main choice has none


def _with_checks(draw: Draw, pairs: list[list[str]]) -> list[tuple[str, list[str]]]:
    """Each pair with its role. The first check comes first, the second last, and any other somewhere between."""
    asked = [(MAIN, pair) for pair in pairs]
    checks = [
        (DOMINANCE, dominant_pair(draw, number)) for number in range(1, draw.procedure.dominance_checks + 1)
    ]
    for number, check in enumerate(checks[2:]):
        between_two = range(1, max(len(asked), 2))
        asked.insert(draw.shuffled(between_two, "place of a check", number)[0], check)
    return [*checks[:1], *asked, *checks[1:2]]


class Choice(Task):
    screen = "dce"
    table = DCE
    timers = (Timer(tasks=re.compile(r"dce_\d+"), measures={"first_pick_seconds": median_first_wait}),)
    closed_answers = dict.fromkeys(SIDES, ("yes", "no"))
    step: ChoiceStep

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        block = cls.blocks(draw)["dce_block"]
        if not block:
            return {}
        current = current_pairs(draw.protocol, draw.arm)
        pairs = draw.shuffled(current.pairs[block - current.blocks_before - 1], "pairs")
        asked = _with_checks(draw, pairs)
        numbered = list(enumerate(asked, 1))
        if draw.procedure.self_completed:  # nobody is there to explain the task
            numbered.insert(0, (0, (PRACTICE, dominant_pair(draw, 0))))
        choices = []
        for position, (role, pair) in numbered:
            left, right = draw.shuffled(pair, "sides", position - 1)
            step = ChoiceStep(
                screen=cls.screen,
                task=f"dce_{position}",
                position=position,
                total=len(asked),
                left=left,
                right=right,
                asks_dead=draw.procedure.dce_dead,
            )
            if role != MAIN:
                step["role"] = role
            choices.append(step)
        phase: Phase = "early" if draw.procedure.order == "dce_first" else "main"
        return {phase: [message("dce_intro"), *choices, asking("dce_debrief", *DCE_DEBRIEF)]}

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        if not draw.procedure.has_dce:
            return {"dce_block": None}
        current = current_pairs(draw.protocol, draw.arm)
        return {"dce_block": current.blocks_before + draw.block("dce", len(current.blocks))}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        if not so_far.finished_of(cls):
            return {"design_wave": ""}
        return {"design_wave": str(current_pairs(so_far.protocol, so_far.plan["arm"]).wave)}

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, object]:
        script: dict[str, object] = {
            "greys_equal_rows": procedure.dce_grey_equal,
            "emboldens_differences": procedure.dce_bold == "differences",
        }
        if procedure.dce_bold == "marked":
            languages = protocol.languages.items()
            script["marked_levels"] = {code: marked_levels(language) for code, language in languages}
        return script

    def __init__(self, step: Step, so_far: SoFar) -> None:
        super().__init__(step, so_far)
        self._choice = ""
        self._changes = 0
        self._asking_dead = False
        self._worse_than_dead: dict[str, bool] = {}

    @property
    def offer(self) -> str:
        return f"{self.step['left']}/{self.step['right']}"

    def reopen(self, *, is_latest: bool) -> bool:
        return is_latest

    def handle(self, event: Event) -> Move:
        if self._asking_dead:
            return self._handle_dead(event)
        return self._handle_pair(event)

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
            "block": block_in(self.so_far.plan, "dce_block"),
            "left": self.step["left"],
            "right": self.step["right"],
            "choice": self._choice,
            "seconds": self.ms / 1000,
            "changes": self._changes,
            "left_worse_than_dead": self._worse_than_dead.get("left"),
            "right_worse_than_dead": self._worse_than_dead.get("right"),
            "role": self.step.get("role", MAIN),
        }
        return [row]

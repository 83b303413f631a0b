"""One interview, as the events that a tablet would send. All its timings are assumed."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from benchmarks.field.people import Values, Winners
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan, Task
from fieldwork.protocol.kinds.choice import Choice, ChoiceStep
from fieldwork.protocol.kinds.questions import Questions
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.schema import Protocol

DEMONSTRATIONS = ("abbaraaabbar", "abbbaaraaaabbr", "abaraaabr", "abbbbaarabaaraaaaabbr")  # r restarts
# Typical seconds before an action, by the part of the interview.
WAITS = {"example": 9, "practice": 6, "main": 5, "feedback": 50, "choice": 22, "question": 7}


@dataclass(frozen=True)
class Style:
    """What differs between honest interviewers."""

    pace: float
    example_pace: float  # on top of `pace`
    learning: float  # the share of their time that goes over the first 25 interviews
    demonstration: str
    explains: float  # how often they talk for up to two minutes before the first click
    person_sd: float  # of the logarithm of a respondent's pace
    click_sd: float


@dataclass(frozen=True)
class Cheat:
    """What a lazy or dishonest interviewer does. The defaults change nothing."""

    value: Callable[[float, "Interview"], float] = lambda value, _: value
    side: Callable[[str, "Interview"], str] = lambda side, _: side
    speed: Mapping[str, float] = field(default_factory=dict)  # multiplies a part's waits
    wait: Mapping[str, float] = field(default_factory=dict)  # replaces them, as does `reading`
    reading: float = 3.5  # waits before the first choice in a task
    click_sd: float = 0
    demonstration: str | None = None
    most_moves: int = 99
    pads: Mapping[str, str] = field(default_factory=dict)  # how a part's time is made up to its limit
    in_pairs: str = ""  # two interviews "together" or "in_turns"
    at_night: bool = False
    copies: bool = False
    unasked: bool = False  # the questions get their first answer
    marks: float = 0.03  # the share of answers marked in feedback
    share: float = 1  # of their interviews


@dataclass
class Interview:
    protocol: Protocol
    plan: Plan
    values: Values
    winners: Winners
    style: Style
    cheat: Cheat
    turn: int  # how many the interviewer has done before
    rng: random.Random

    def conduct(self, started: datetime, away: timedelta | None = None) -> list[Event]:
        """With `away`, it is paused for that long at the start of the main tasks."""
        rng, style = self.rng, self.style
        self.replay, self.events, self._ms = Replay(self.protocol, self.plan), list[Event](), 0
        self.given: list[float] = []
        self._began: dict[str, int] = {}
        learned = 1 - style.learning * min(self.turn, 25) / 25
        self._pace = style.pace * learned * rng.lognormvariate(0, style.person_sd)
        self._silences = 0.08 if rng.random() < 0.2 else 0.003  # one in five is old, and thinks in silence
        self._emit("start", clock_utc=started, utc_offset_minutes=0)
        while not self.replay.has_ended:
            self._emit("screen")
            if away is not None and self.replay.step["task"] == "main_intro":
                self._emit("pause")
                self._emit("resume", clock_utc=started + timedelta(milliseconds=self._ms) + away)
            self._do_screen(self.replay.task)
        return self.events

    @property
    def state(self) -> str:
        """The one that is being valued."""
        assert isinstance(self.replay.task, TradeOff)
        return self.replay.task.state

    @property
    def pair(self) -> ChoiceStep:
        """The choice that is on screen."""
        assert isinstance(self.replay.task, Choice)
        return self.replay.task.step

    def _emit(self, kind: str, **fields: Any) -> None:
        place = self.replay.step["task"], self.replay.offer
        self.events.append(Event(len(self.events) + 1, kind, self._ms, *place, **fields))
        self.replay.apply(self.events[-1])

    def _wait(self, part: str, times: float = 1) -> None:
        pace = self._pace * (self.style.example_pace if part == "example" else 1)
        typical = self.cheat.wait.get(part) or WAITS[part] * times * pace * self.cheat.speed.get(part, 1)
        self._ms += round(
            1000 * typical * self.rng.lognormvariate(0, self.cheat.click_sd or self.style.click_sd)
        )
        if self.cheat is HONEST and part in ("main", "choice") and self.rng.random() < self._silences:
            self._ms += self.rng.randrange(40_000, 75_000)
        if self.rng.random() < 0.01:
            self._emit("click", control="background")

    def _do(self, part: str, kind: str, control: str = "", times: float = 1, **fields: Any) -> None:
        self._wait(part, times)
        self._emit(kind, control=control, **fields)

    def _do_screen(self, task: Task) -> None:
        if isinstance(task, TradeOff):
            self._trade_off(task)
        elif isinstance(task, Choice):
            step = task.step
            side = (
                "left" if self.winners[frozenset((step["left"], step["right"]))] == step["left"] else "right"
            )
            self._do("choice", "choose", self.cheat.side(side, self))
            self._do("choice", "next", times=0.08)
        elif task.screen == "consent":
            self._do("question", "choose", "yes", times=10)
        elif task.screen == "feedback":
            for state in (state for state in self.values if self.rng.random() < self.cheat.marks):
                self._do("feedback", "flag", state, times=0.2, value="1")
            self._do("feedback", "next")
        elif isinstance(task, Questions):
            for name in task.step["questions"]:
                if name != "comment":
                    self._do("question", "answer", name, value=self._answer_to(name))
            self._do("question", "next", times=0.3)
        else:
            self._do("question", "next", times=2.5)

    def _answer_to(self, name: str) -> str:
        options = all_questions(self.protocol)[name].options or ("70", "75", "80", "85", "90", "100")
        is_mostly_first = name.startswith("own_") and name != "own_vas"  # most people are well
        is_first = self.cheat.unasked or (is_mostly_first and self.rng.random() < 0.8)
        return options[0] if is_first else self.rng.choice(options)

    def _trade_off(self, task: TradeOff) -> None:
        role, rng = task.step["role"], self.rng
        self._began.setdefault(role, self._ms)
        if role == "example" and task.step["number"] == 1:
            if role not in self.cheat.pads and rng.random() < self.style.explains:
                self._ms += rng.randrange(60_000, 130_000)
            moves = self.style.demonstration if self.cheat.demonstration is None else self.cheat.demonstration
            for move in moves:
                self._do(role, "restart") if move == "r" else self._do(role, "choose", move)
        if role == "main":
            target = self.cheat.value(self.values[task.state], self)
        else:
            target = rng.choice(list(self.values.values()))
            target = target if self.cheat.demonstration is None else max(0.5, target)
        self._walk(task, max(-1, min(1, round(target * 20) / 20)))
        if role in self.cheat.pads and task.step["number"] == task.step["total"]:
            self._pad(role, task)
        self._do(role, "next", times=0.6)

    def _walk(self, task: TradeOff, target: float) -> None:
        role, times = task.step["role"], self.cheat.reading
        wavers = not self.cheat.copies and self.rng.random() < 0.12
        while not task.answer:
            here = task.path[-1].value
            if abs(here - target) < 0.01 and wavers:
                move, wavers = self.rng.choice("ab"), False
            elif abs(here - target) < 0.01 or (role == "main" and len(task.path) > self.cheat.most_moves):
                move = "same"
            else:
                move = "a" if here > target else "b"
            self._do(role, "choose", move, times)
            times = 1
        if role == "main":
            self.given.append(task.answer.value)

    def _pad(self, role: str, task: TradeOff) -> None:
        """Sits out what is left of the limit, on the part's last screen."""
        limits, how = self.protocol.qc, self.cheat.pads[role]
        limit = limits.example_seconds if role == "example" else limits.ctto_seconds
        margin = self.rng.uniform(1, 1.1) if how == "just" else self.rng.uniform(1.05, 1.6)
        left = max(0, round(1000 * limit * margin) - (self._ms - self._began[role]))
        pieces = {"taps": 3, "many_taps": 20, "presses": 14, "moves": 3}.get(how, 1)
        answer = task.path[-1].value
        if how in ("presses", "moves"):
            self._emit("restart")
        for piece in range(pieces):
            if how == "hidden":
                self._emit("hide")
            self._ms += left // pieces
            if how == "hidden":
                self._emit("show")
            elif how in ("presses", "moves"):  # B at the first offer leaves it as it is
                self._emit("choose", control="b" if how == "presses" else "abb"[piece])
            elif piece < pieces - 1:
                self._emit("click", control="background")
        self._walk(task, answer)


HONEST = Cheat()

"""Conduct one simulated interview, as the events that a browser would send."""

import random
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.kinds.choice import Choice
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.schema import Protocol, Question
from fieldwork.simulation.respondent import Respondent


@dataclass(frozen=True)
class Manner:
    """How one interview is conducted. The defaults are a careful interviewer's."""

    pace: float = 1.0  # of the main tasks
    example_pace: float = 1.0
    lead_time: str = "explained"  # or "glimpsed", "skipped"
    waits_out: str = ""  # "idle" or "hidden": sits out the example's time limit
    unevenness: float = 0.55  # SD of the logarithm of the waits between clicks
    value_shift: float = 0.0
    noise: float = 0.0
    stock_answers: tuple[float, ...] = ()  # given in turn, whatever the state
    understood: bool = True  # or else the answers have nothing to do with the states
    one_sided: bool = False


class SimulatedInterview:
    def __init__(self, protocol: Protocol, plan: Plan, manner: Manner, rng: random.Random) -> None:
        self.replay = Replay(protocol, plan)
        self.events: list[Event] = []
        self._manner, self._rng = manner, rng
        self._person = Respondent(protocol.instrument, rng)
        self._questions = all_questions(protocol)
        self._elapsed_ms = 0

    def conduct(self, started: datetime, respondent: str) -> list[Event]:
        self._emit("start", clock_utc=started, utc_offset_minutes=0)
        self._emit("answer", control="language", value=next(iter(self.replay.protocol.languages)))
        self._emit("answer", control="respondent", value=respondent)
        self._emit("answer", control="interview_mode", value="in_person")
        screens = {
            "consent": lambda: self._click("choose", "yes", after=90),
            "message": lambda: self._click("next", "next", after=20 * self._manner.pace),
            "questions": self._answer_questions,
            "ctto": self._trade_off,
            "ranking": self._rank,
            "feedback": self._give_feedback,
            "dce": self._choose,
        }
        while not self.replay.has_ended:
            self._emit("screen")
            screens[self.replay.step["screen"]]()
        return self.events

    def _emit(self, kind: str, **fields: Any) -> None:
        place = (self.replay.step["task"], self.replay.offer)
        self.events.append(Event(len(self.events) + 1, kind, self._elapsed_ms, *place, **fields))
        self.replay.apply(self.events[-1])

    def _click(self, kind: str, control: str, after: float, value: str = "") -> None:
        wait = after * self._person.pace * self._rng.lognormvariate(0, self._manner.unevenness)
        self._elapsed_ms += round(1000 * wait)
        column = {"a": 200, "left": 260, "b": 820, "right": 760}.get(control, 510)
        position = {"x": round(self._rng.gauss(column, 30)), "y": round(self._rng.gauss(680, 10))}
        self._emit(kind, control=control, value=value, input="touch", **position)

    def _answer_questions(self) -> None:
        for name in self.replay.step["questions"]:
            if answer := self._answer_to(self._questions[name]):
                self._click("answer", name, after=9 * self._manner.pace, value=answer)
        self._click("next", "next", after=2)

    def _answer_to(self, question: Question) -> str:
        rng = self._rng
        if question.name == "age":
            return str(max(self._person.age, self.replay.protocol.lowest_age))
        if question.name == "sex":
            return rng.choices(question.options, weights=(51, 48, 1))[0]
        if question.name == "own_vas":
            return str(5 * round(rng.triangular(30, 100, 100 - self._person.age / 5) / 5))
        if question.name.removeprefix("own_") in self.replay.protocol.instrument.codes:
            return str(self._person.own_level(len(question.options)))
        if question.kind == "choice":
            return rng.choice(question.options)
        if question.kind == "number":
            low = question.min if question.min is not None else min(0, question.max or 0)
            answer = low + rng.randint(0, 3)
            if question.max is not None:
                answer = min(answer, question.max)
            return f"{answer:f}".rstrip("0").rstrip(".")
        return "Simulated answer" if question.required else ""

    def _trade_off(self) -> None:
        task, manner = self.replay.task, self._manner
        assert isinstance(task, TradeOff)
        is_example = task.step["role"] == "example"
        beat = 9 * manner.example_pace if is_example else 5 * manner.pace
        if is_example and task.step["number"] == 1:
            self._demonstrate(task, beat)
        target = self._person.value(task.state) + manner.value_shift + self._rng.gauss(0, manner.noise)
        if not manner.understood:
            target = self._rng.uniform(-1, 1)
        if manner.stock_answers:
            target = manner.stock_answers[task.step["position"] % len(manner.stock_answers)]
        if manner.lead_time == "skipped" or (is_example and manner.lead_time == "glimpsed"):
            target = max(target, 0)  # nobody has told them that a value can be lower
        self._move_to(task, max(self.replay.procedure.lowest_value, min(1, target)), beat)
        if self.replay.task is task:
            self._click("next", "confirm", after=beat * 0.7)

    def _demonstrate(self, task: TradeOff, beat: float) -> None:
        manner = self._manner
        if manner.waits_out:
            if manner.waits_out == "hidden":
                self._emit("hide")
            self._elapsed_ms += round(1000 * self.replay.protocol.qc.example_seconds) + self._rng.randrange(
                30_000
            )
            if manner.waits_out == "hidden":
                self._emit("show")
        demonstrations = {"explained": ["abba", "aaabba"], "glimpsed": ["aa"], "skipped": []}
        for moves in demonstrations[manner.lead_time]:
            for move in moves:
                if not self._would_end(task, move):
                    self._click("choose", move, after=beat)
            self._click("restart", "restart", after=1 if manner.lead_time == "glimpsed" else beat)

    @staticmethod
    def _would_end(task: TradeOff, move: str) -> bool:
        return task.routing.nodes[getattr(task.path[-1], move)].interval is not None

    def _move_to(self, task: TradeOff, target: float, beat: float) -> None:
        half_step = 0.5 / task.routing.state_years
        # Some settle for a nearby offer, which gives the spikes at round values that real data has.
        near = half_step * (0.51 if self._manner.stock_answers or self._rng.random() < 0.7 else 1.5)
        wait = beat * (3 if self._manner.unevenness > 0.2 else 1)  # reading the state
        if not self._manner.stock_answers and self._rng.random() < 0.06:  # goes too far, and comes back
            detour = "abbbb" if target < 0.6 else "abaaa"
            for move in detour:
                if not self._would_end(task, move):
                    self._click("choose", move, after=beat)
        while not task.answer:
            distance = task.path[-1].value - target
            towards_target = "a" if distance > 0 else "b"
            self._click("choose", "same" if abs(distance) <= near else towards_target, after=wait)
            wait = beat

    def _rank(self) -> None:
        values = {card: round(self._person.value(card), 1) for card in self.replay.step["cards"]}
        for rank, value in enumerate(sorted(set(values.values()), reverse=True), 1):
            for card in (card for card in values if values[card] == value):
                self._click("rank", card, after=14 * self._manner.pace, value=str(rank))
        self._click("next", "next", after=5)

    def _give_feedback(self) -> None:
        for row in self.replay.responses()["ctto"]:
            if row["role"] == "main" and self._rng.random() < 0.03:
                self._click("flag", row["state"], after=15, value="1")
        self._click("next", "next", after=60 * self._manner.pace)

    def _choose(self) -> None:
        task = self.replay.task
        assert isinstance(task, Choice)
        goes_left = self._manner.one_sided or self._person.prefers_left(task.step["left"], task.step["right"])
        if self._rng.random() < 0.06:
            self._click("choose", "right" if goes_left else "left", after=12 * self._manner.pace)
        self._click("choose", "left" if goes_left else "right", after=24 * self._manner.pace)
        self._click("next", "next", after=2)
        if self.replay.task is task:
            for side in ("left", "right"):
                worse = self._person.value(task.step[side]) < 0
                self._click("answer", side, after=8, value="yes" if worse else "no")
            self._click("next", "next", after=2)

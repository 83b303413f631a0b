"""Conduct one simulated interview, as the events that a browser would send."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan, Task
from fieldwork.protocol.kinds.choice import SIDES, Choice
from fieldwork.protocol.kinds.consent import Consent
from fieldwork.protocol.kinds.feedback import Feedback
from fieldwork.protocol.kinds.message import Message
from fieldwork.protocol.kinds.questions import Questions
from fieldwork.protocol.kinds.ranking import Ranking
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.routing import steps_in_a_unit
from fieldwork.protocol.schema import Protocol, Question
from fieldwork.simulation.respondent import Respondent
from groundwork.release import VERSION

# Where the buttons are, in CSS pixels.
BUTTON_X = {"a": 200, "left": 260, "b": 820, "right": 760}
MIDDLE_X = 510
BUTTON_Y = 680
# The lives that an interviewer chooses to show how the task works. A restart follows each series.
DEMONSTRATIONS = {"explained": ["abba", "aaabba"], "glimpsed": ["aa"], "skipped": []}
# Shares of tasks.
SEARCHES_TO_THE_END = (
    0.7  # the rest settle for a nearby offer, which gives real data its spikes at round values
)
GOES_TOO_FAR = 0.06
CHANGES_A_CHOICE = 0.06
MARKED_IN_FEEDBACK = 0.03
DECLINES_A_QUESTION = 0.1
MECHANICAL_UNEVENNESS = 0.2  # someone who clicks as evenly as this does not stop to read a state


@dataclass(frozen=True)
class Manner:
    """How one interview is conducted. The defaults are a careful interviewer's."""

    pace: float = 1.0  # of the main tasks
    example_pace: float = 1.0
    lead_time: Literal["explained", "glimpsed", "skipped"] = "explained"
    waits_out: Literal["", "idle", "hidden"] = ""  # sits out the example's time limit
    unevenness: float = 0.55  # SD of the logarithm of the waits between clicks
    value_shift: float = 0.0
    noise: float = 0.0
    stock_answers: tuple[float, ...] = ()  # given in turn, whatever the state
    understood: bool = True  # or else the answers have nothing to do with the states
    one_sided: bool = False
    tosses_coins: bool = False  # in every choice


class SimulatedInterview:
    """A seed must keep giving the same interview, so the order in which random numbers are drawn matters."""

    def __init__(
        self, protocol: Protocol, plan: Plan, manner: Manner, rng: random.Random, harshness: float = 1
    ) -> None:
        self.replay = Replay(protocol, plan)
        self.events: list[Event] = []
        self.manner = manner
        self.rng = rng
        self.person = Respondent(protocol.instrument, rng, harshness)
        self.elapsed_ms = 0

    def conduct(self, started: datetime, respondent: str) -> list[Event]:
        self.emit("start", value=VERSION, clock_utc=started, utc_offset_minutes=0)
        self.emit("answer", control="language", value=next(iter(self.replay.protocol.languages)))
        self.emit("answer", control="respondent", value=respondent)
        self.emit("answer", control="interview_mode", value="in_person")
        while not self.replay.has_ended:
            self.emit("screen")
            task = self.replay.task
            ANSWERING[type(task)](self, task)
        return self.events

    def emit(self, kind: str, **fields: Any) -> None:
        event = Event(
            len(self.events) + 1, kind, self.elapsed_ms, self.replay.step["task"], self.replay.offer, **fields
        )
        self.events.append(event)
        self.replay.apply(event)

    def click(self, kind: str, control: str, after: float, value: str = "") -> None:
        """`after` is the typical wait before it, in seconds."""
        wait = after * self.person.pace * self.rng.lognormvariate(0, self.manner.unevenness)
        self.elapsed_ms += round(1000 * wait)
        x = round(self.rng.gauss(BUTTON_X.get(control, MIDDLE_X), 30))
        y = round(self.rng.gauss(BUTTON_Y, 10))
        self.emit(kind, control=control, value=value, input="touch", x=x, y=y)


def _consent(interview: SimulatedInterview, task: Consent) -> None:
    interview.click("choose", "yes", after=90)


def _read(interview: SimulatedInterview, task: Message) -> None:
    interview.click("next", "next", after=20 * interview.manner.pace)


def _answer_questions(interview: SimulatedInterview, task: Questions) -> None:
    for name, question in task.asked.items():
        answer = _answer_to(interview, question)
        if answer:
            interview.click("answer", name, after=9 * interview.manner.pace, value=answer)
        if question.other in answer.split():
            interview.click("answer", question.other_name, after=15, value="Simulated answer")
    interview.click("next", "next", after=2)


def _answer_to(interview: SimulatedInterview, question: Question) -> str:
    rng = interview.rng
    person = interview.person
    protocol = interview.replay.protocol
    if question.name == "age":
        return str(max(person.age, protocol.lowest_age))
    if question.name == "sex":
        return rng.choices(question.options, weights=(51, 48, 1))[0]
    if question.name == "own_vas":
        health = rng.triangular(30, 100, mode=100 - person.age / 5)
        return str(5 * round(health / 5))
    if question.name.removeprefix("own_") in protocol.instrument.codes:
        return str(person.own_level(len(question.options)))
    if not (question.is_plain or question.required) and rng.random() < DECLINES_A_QUESTION:
        return ""
    if question.kind == "several":
        picked = rng.sample(question.options, rng.randint(1, 2))
        return " ".join(option for option in question.options if option in picked)
    if question.to_pick_from:
        return rng.choice(question.to_pick_from)
    if question.kind == "number":
        return _small_number(question, rng)
    return "Simulated answer" if question.required else ""


def _small_number(question: Question, rng: random.Random) -> str:
    lowest = question.min
    if lowest is None:
        lowest = min(0, question.max or 0)
    answer = lowest + rng.randint(0, 3)
    if question.max is not None:
        answer = min(answer, question.max)
    return f"{answer:f}".rstrip("0").rstrip(".")


def _trade_off(interview: SimulatedInterview, task: TradeOff) -> None:
    manner = interview.manner
    is_example = task.step["role"] == "example"
    beat = 9 * manner.example_pace if is_example else 5 * manner.pace  # seconds between clicks
    if is_example and task.step["number"] == 1:
        if manner.waits_out:
            _wait_out_the_limit(interview)
        _demonstrate(interview, task, beat)
    _move_to(interview, task, _target_value(interview, task), beat)
    if interview.replay.task is task:
        interview.click("next", "confirm", after=beat * 0.7)


def _target_value(interview: SimulatedInterview, task: TradeOff) -> float:
    manner = interview.manner
    target = interview.person.value(task.state) + manner.value_shift + interview.rng.gauss(0, manner.noise)
    if not manner.understood:
        target = interview.rng.uniform(-1, 1)
    if manner.stock_answers:
        target = manner.stock_answers[task.step["position"] % len(manner.stock_answers)]
    is_example = task.step["role"] == "example"
    if manner.lead_time == "skipped" or (is_example and manner.lead_time == "glimpsed"):
        target = max(target, 0)  # nobody has told them that a value can be lower
    return max(interview.replay.procedure.lowest_value, min(1, target))


def _wait_out_the_limit(interview: SimulatedInterview) -> None:
    is_hidden = interview.manner.waits_out == "hidden"
    if is_hidden:
        interview.emit("hide")
    limits = interview.replay.protocol.limits(interview.replay.so_far.plan["arm"])
    limit_ms = round(1000 * limits.example_seconds)
    interview.elapsed_ms += limit_ms + interview.rng.randrange(30_000)
    if is_hidden:
        interview.emit("show")


def _demonstrate(interview: SimulatedInterview, task: TradeOff, beat: float) -> None:
    lead_time = interview.manner.lead_time
    for lives in DEMONSTRATIONS[lead_time]:
        _choose_without_ending(interview, task, lives, beat)
        interview.click("restart", "restart", after=1 if lead_time == "glimpsed" else beat)


def _choose_without_ending(interview: SimulatedInterview, task: TradeOff, lives: str, beat: float) -> None:
    for life in lives:
        if task.offer_after(life).interval is None:
            interview.click("choose", life, after=beat)


def _move_to(interview: SimulatedInterview, task: TradeOff, target: float, beat: float) -> None:
    manner = interview.manner
    step = 1 / steps_in_a_unit(interview.replay.procedure)
    searches_to_the_end = manner.stock_answers or interview.rng.random() < SEARCHES_TO_THE_END
    near_enough = step * (0.51 if searches_to_the_end else 1.5)
    if not manner.stock_answers and interview.rng.random() < GOES_TOO_FAR:
        _choose_without_ending(interview, task, "abbbb" if target < 0.6 else "abaaa", beat)
    wait = beat
    if manner.unevenness > MECHANICAL_UNEVENNESS:
        wait = beat * 3  # reading the state
    while not task.answer:
        distance = task.path[-1].value - target
        if abs(distance) <= near_enough:
            interview.click("choose", "same", after=wait)
        else:
            interview.click("choose", "a" if distance > 0 else "b", after=wait)
        wait = beat


def _rank(interview: SimulatedInterview, task: Ranking) -> None:
    values = {card: round(interview.person.value(card), 1) for card in task.step["cards"]}
    for rank, value in enumerate(sorted(set(values.values()), reverse=True), 1):
        tied = [card for card in values if values[card] == value]
        for card in tied:
            interview.click("rank", card, after=14 * interview.manner.pace, value=str(rank))
    interview.click("next", "next", after=5)


def _give_feedback(interview: SimulatedInterview, task: Feedback) -> None:
    for trade_off in task.so_far.finished_of(TradeOff):
        if trade_off.is_main and interview.rng.random() < MARKED_IN_FEEDBACK:
            interview.click("flag", trade_off.state, after=15, value="1")
    interview.click("next", "next", after=60 * interview.manner.pace)


def _choose(interview: SimulatedInterview, task: Choice) -> None:
    manner = interview.manner
    states = (task.step["left"], task.step["right"])
    if manner.tosses_coins:
        goes_left = interview.rng.random() < 0.5
    else:
        goes_left = manner.one_sided or interview.person.prefers_left(*states)
    if interview.rng.random() < CHANGES_A_CHOICE:
        interview.click("choose", "right" if goes_left else "left", after=12 * manner.pace)
    interview.click("choose", "left" if goes_left else "right", after=24 * manner.pace)
    interview.click("next", "next", after=2)
    if task.step["asks_dead"]:
        for side, state in zip(SIDES, states, strict=True):
            is_worse_than_dead = interview.person.value(state) < 0
            interview.click("answer", side, after=8, value="yes" if is_worse_than_dead else "no")
        interview.click("next", "next", after=2)


# How each kind of task is answered. A function gets the task on screen, and leaves it finished.
ANSWERING: dict[type[Task], Callable[[SimulatedInterview, Any], None]] = {
    Consent: _consent,
    Message: _read,
    Questions: _answer_questions,
    TradeOff: _trade_off,
    Ranking: _rank,
    Feedback: _give_feedback,
    Choice: _choose,
}

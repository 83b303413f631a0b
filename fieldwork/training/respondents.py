"""What each simulated respondent says in an interview. The browser gets it with the plan, and so works offline.

Feedback works the answers out again, so a respondent who has been released must keep them. Add another instead.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict, cast

from fieldwork.protocol.details import CONTRADICTS, PRACTICE_RESPONDENTS
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.routing import steps_in_a_unit
from fieldwork.protocol.schema import Protocol, Question

DEAD = "dead"
# From 0 for full health to 1 for the worst state.
SEVERITY_OF_EXAMPLES = {"wheelchair": 0.35, "much_worse": 0.9, "much_better": 0.1}
# Each dimension weighs so much more than the one before, so that states with equal level sums still differ.
LATER_WEIGHS_MORE = 0.07
# Or even the easiest respondent would find the questions not at all clear.
BEST_ANSWER_IS_LAST = ("ctto_clear", "ctto_distinct", "dce_clear", "dce_distinct")
OUT_OF_PLACE_VALUE = 0.8  # which the one who contradicts themselves gives to their worst state


@dataclass(frozen=True)
class Character:
    """They are made up, to be easy or hard in one way each. None is modelled on anyone's answers."""

    worst_value: float
    age: int
    own_vas: int
    option: int  # which of a question's answers they pick, from 0
    asks: str = ""  # the one thing that they say or ask; see `protocol/script.py`
    asks_at: str = "1"  # the offer at which they do


CHARACTERS = {
    "typical": Character(worst_value=0.1, age=46, own_vas=85, option=0, asks="treatment"),
    "non_trader": Character(worst_value=1, age=81, own_vas=70, option=1, asks="never", asks_at="0"),
    CONTRADICTS: Character(worst_value=-0.1, age=58, own_vas=65, option=1, asks="others"),
    "worse_than_dead": Character(worst_value=-0.8, age=33, own_vas=90, option=0, asks="dead", asks_at="0"),
}


class Remark(TypedDict):
    task: str
    offer: str
    asks: str


class Answers(TypedDict):
    values: dict[str, float]  # by state; where the two lives are about the same
    order: list[str]  # every state, and dead, from best to worst
    out_of_place: list[str]  # the states that they mark on the feedback screen
    questions: dict[str, str]  # by name, but for those with a free answer
    remark: Remark | None


class _States(NamedTuple):
    everywhere: list[str]
    main: list[str]


def _states_in(plan: Plan) -> _States:
    everywhere = []
    main = []
    for step in cast(list[dict[str, Any]], plan["steps"]):
        named = [step[key] for key in ("state", "state_after_lead_time", "left", "right") if key in step]
        ranked = [card for card in step.get("cards", ()) if card != DEAD]  # the main tasks value these
        everywhere += named + ranked
        main += ranked
        if step.get("role") == "main":
            main += named
    return _States(sorted(set(everywhere)), sorted(set(main)))


def _severity(state: str, instrument: Instrument) -> float:
    if state in SEVERITY_OF_EXAMPLES:
        return SEVERITY_OF_EXAMPLES[state]
    weights = [1 + LATER_WEIGHS_MORE * place for place in range(len(state))]
    shares = [(int(digit) - 1) / (levels - 1) for digit, levels in zip(state, instrument.levels, strict=True)]
    return sum(weight * share for weight, share in zip(weights, shares, strict=True)) / sum(weights)


def _answer(question: Question, character: Character) -> str:
    if question.name in BEST_ANSWER_IS_LAST:
        return question.options[-1 - character.option]
    if question.to_pick_from:
        return question.to_pick_from[character.option]
    number: float = {"age": character.age, "own_vas": character.own_vas}.get(
        question.name, 1 + character.option
    )
    if question.min is not None:
        number = max(number, question.min)
    if question.max is not None:
        number = min(number, question.max)
    return f"{number:f}".rstrip("0").rstrip(".")


def _remark(character: Character, plan: Plan) -> Remark | None:
    """In the first task that is their own."""
    for step in cast(list[dict[str, Any]], plan["steps"]):
        if step.get("role") in ("practice", "main"):
            return Remark(task=step["task"], offer=character.asks_at, asks=character.asks)
    return None


def answers_of(name: str, protocol: Protocol, plan: Plan) -> Answers:
    character = CHARACTERS[name]
    states = _states_in(plan)
    severity = {state: _severity(state, protocol.instrument) for state in states.everywhere}
    steps = steps_in_a_unit(protocol.procedure(plan["arm"]))
    values = {}
    for state in states.everywhere:
        value = 1 - severity[state] * (1 - character.worst_value)
        values[state] = round(value * steps) / steps

    from_best = sorted(states.everywhere, key=lambda state: severity[state])
    worth_living = [state for state in from_best if values[state] >= 0]
    order = [*worth_living, DEAD, *from_best[len(worth_living) :]]

    out_of_place = []
    if name == CONTRADICTS and states.main:
        out_of_place = [max(states.main, key=lambda state: severity[state])]
        values[out_of_place[0]] = OUT_OF_PLACE_VALUE
    asked = [question for question in all_questions(protocol).values() if question.kind != "text"]
    return Answers(
        values=values,
        order=order,
        out_of_place=out_of_place,
        questions={question.name: _answer(question, character) for question in asked},
        remark=_remark(character, plan),
    )


def everyones_answers(protocol: Protocol, plan: Plan) -> dict[str, Answers]:
    """The trainee picks one only as the interview starts."""
    return {name: answers_of(name, protocol, plan) for name in PRACTICE_RESPONDENTS}

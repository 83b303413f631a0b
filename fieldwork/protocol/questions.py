"""The questions every interview asks, and what counts as an answer."""

import re
from collections.abc import Mapping
from functools import lru_cache

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Protocol, Question

NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,15})?")
DECLINED = "declined"  # in place of an age
ILLNESS = ("illness_own", "illness_family", "illness_caring")
CTTO_DEBRIEF = ("ctto_clear", "ctto_distinct", "ctto_hard")
DCE_DEBRIEF = ("dce_clear", "dce_distinct", "dce_hard")


def _steps(count: int) -> tuple[str, ...]:
    return tuple(str(step) for step in range(1, count + 1))


STANDARD = (
    Question(name="own_vas", kind="number", min=0, max=100, required=True),
    Question(name="age", kind="number", min=0, max=120, required=True),
    Question(name="sex", kind="choice", options=("female", "male", "other"), required=True),
    *(Question(name=name, kind="choice", options=("yes", "no")) for name in ILLNESS),
    *(Question(name=name, kind="choice", options=_steps(5)) for name in CTTO_DEBRIEF + DCE_DEBRIEF),
    Question(name="comment", kind="text"),
)


@lru_cache(maxsize=32)
def own_health(instrument: Instrument) -> list[Question]:
    return [
        Question(name=f"own_{dimension.code}", kind="choice", options=_steps(dimension.levels), required=True)
        for dimension in instrument.dimensions
    ]


def all_questions(protocol: Protocol) -> dict[str, Question]:
    questions = [*own_health(protocol.instrument), *STANDARD, *protocol.questions]
    by_name = {question.name: question for question in questions}
    if protocol.lowest_age:
        by_name["age"] = by_name["age"].model_copy(update={"min": protocol.lowest_age})
    return by_name


def box_of(question: Question) -> Question:
    """The box of its option "other"."""
    return Question.model_construct(name=question.other_name, kind="text")


def is_asked(question: Question, questions: Mapping[str, Question], answers: Mapping[str, str]) -> bool:
    """An answer to a question that is itself no longer asked counts for nothing. `questions.js` has the same rule."""
    condition = question.only_if
    if not condition:
        return True
    given = answers.get(condition.question, "").split()
    is_met = any(answer in given for answer in condition.answers)
    return is_met and is_asked(questions[condition.question], questions, answers)


def accepts(question: Question, answer: str) -> bool:
    """An empty answer takes an earlier one back."""
    if not answer or question.kind == "text" or (question.name, answer) == ("age", DECLINED):
        return True
    if question.kind in ("choice", "rating"):
        return answer in question.to_pick_from
    if question.kind == "several":
        picked = answer.split(" ")
        return len(picked) == len(set(picked).intersection(question.options))
    if not NUMBER.fullmatch(answer):
        return False
    number = float(answer)
    return (question.min is None or number >= question.min) and (
        question.max is None or number <= question.max
    )

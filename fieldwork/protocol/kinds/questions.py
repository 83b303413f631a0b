"""A screen of one or more questions."""

from functools import cached_property

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, RejectedEvent, Row, SoFar, Step, Task
from fieldwork.protocol.kinds.gate import gate
from fieldwork.protocol.kinds.message import next_or_back
from fieldwork.protocol.question_columns import cells_of
from fieldwork.protocol.questions import (
    DECLINED,
    ILLNESS,
    accepts,
    all_questions,
    box_of,
    is_asked,
    own_health,
)
from fieldwork.protocol.schema import Procedure, Protocol, Question
from fieldwork.protocol.timing import AS_QUESTIONS


class QuestionsStep(Step):
    questions: list[str]  # their names


def asking(task: str, *names: str) -> Step:
    return QuestionsStep(screen=Questions.screen, task=task, questions=list(names))


def _as_asked(protocol: Protocol, procedure: Procedure) -> dict[str, Question]:
    """Online, an age that is too low is accepted, and screens the person out. A refusal would invite another."""
    questions = all_questions(protocol)
    if procedure.self_completed:
        questions["age"] = questions["age"].model_copy(update={"min": 0})
    return questions


def _as_number(answer: str) -> float | None:
    if answer in ("", DECLINED):
        return None
    return float(answer)


def _with_its_cells(answers: dict[str, str], question: Question, so_far: SoFar) -> dict[str, str]:
    """An answer is dropped if going back has changed the one that led to its question."""
    others = dict(answers)
    answer = others.pop(question.name, "")
    typed = others.pop(question.other_name, "") if question.other else ""
    if not is_asked(question, all_questions(so_far.protocol), so_far.answers):
        answer = ""
    was_asked = any(question.name in task.asked for task in so_far.finished_of(Questions))
    return others | cells_of(question, answer, typed, was_asked=was_asked)


class Questions(Task):
    screen = "questions"
    table = None  # its answers are in the interview's own row
    timers = (AS_QUESTIONS,)
    step: QuestionsStep

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        screening: list[Step] = []
        last: list[Step] = []
        for question in draw.protocol.questions:
            step = asking(f"question_{question.name}", question.name)
            if question.screening:
                screening.append(step)
            else:
                last.append(step)
        health = [asking(question.name, question.name) for question in own_health(draw.protocol.instrument)]
        health.append(asking("own_vas", "own_vas"))
        background = asking("background", "age", "sex")
        opening = [*health, background]
        if draw.procedure.self_completed:  # whoever is turned away has then told us nothing else
            opening = [background, *screening, gate(), *health]
        elif screening:  # all that decides a quota then comes first
            opening = [background, *screening, *health]
        return {
            "opening": [*opening, asking("illness", *ILLNESS)],
            "closing": [*last, asking("comment", "comment")],
        }

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, object]:
        questions = {}
        for name, question in _as_asked(protocol, procedure).items():
            questions[name] = question.model_dump(exclude={"other", "only_if"} if question.is_plain else None)
        if procedure.self_completed:
            questions["age"]["screened_below"] = protocol.lowest_age
        return {"questions": questions}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        """Answers that have no column of their own go under `answers`."""
        answers = {name: answer for name, answer in so_far.answers.items() if answer}
        for question in so_far.protocol.questions:
            if not question.is_plain:
                answers = _with_its_cells(answers, question, so_far)
        levels = [answers.pop(f"own_{code}", "") for code in so_far.protocol.instrument.codes]
        age = answers.pop("age", "")
        sex = answers.pop("sex", "")
        own_vas = answers.pop("own_vas", "")
        return {
            "age": _as_number(age),
            "sex": sex,
            "own_state": "".join(levels) if all(levels) else "",
            "own_vas": _as_number(own_vas),
            "answers": answers,
        }

    @cached_property
    def asked(self) -> dict[str, Question]:
        questions = _as_asked(self.so_far.protocol, self.so_far.procedure)
        return {name: questions[name] for name in self.step["questions"]}

    @property
    def is_skipped(self) -> bool:
        questions = all_questions(self.so_far.protocol)
        return not any(is_asked(question, questions, self.so_far.answers) for question in self.asked.values())

    def reopen(self, *, is_latest: bool) -> bool:
        return True

    def handle(self, event: Event) -> Move:
        answers = self.so_far.answers
        boxes = {question.other_name: box_of(question) for question in self.asked.values() if question.other}
        on_screen = self.asked | boxes
        if event.kind == "answer" and event.control in on_screen:
            if not accepts(on_screen[event.control], event.value):
                raise RejectedEvent(f"the answer does not fit the question {event.control}")
            answers[event.control] = event.value
            return Move.STAY
        lacks_an_answer = any(asked.required and not answers.get(name) for name, asked in self.asked.items())
        if event.kind == "next" and lacks_an_answer:
            raise RejectedEvent(f"a required question of {event.task} had no answer")
        return next_or_back(event)

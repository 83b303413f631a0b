"""A screen of one or more questions."""

from functools import cached_property

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, RejectedEvent, Row, SoFar, Step, Task
from fieldwork.protocol.kinds.message import next_or_back
from fieldwork.protocol.questions import DECLINED, ILLNESS, accepts, all_questions, own_health
from fieldwork.protocol.schema import Procedure, Protocol, Question
from fieldwork.protocol.timing import AS_QUESTIONS


class QuestionsStep(Step):
    questions: list[str]  # their names


def asking(task: str, *names: str) -> Step:
    return QuestionsStep(screen=Questions.screen, task=task, questions=list(names))


def _as_number(answer: str) -> float | None:
    if answer in ("", DECLINED):
        return None
    return float(answer)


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
        if screening:  # all that decides a quota then comes first
            opening = [background, *screening, *health]
        return {
            "opening": [*opening, asking("illness", *ILLNESS)],
            "closing": [*last, asking("comment", "comment")],
        }

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, object]:
        return {"questions": {name: asked.model_dump() for name, asked in all_questions(protocol).items()}}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        """Answers that have no column of their own go under `answers`."""
        answers = {name: answer for name, answer in so_far.answers.items() if answer}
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
        questions = all_questions(self.so_far.protocol)
        return {name: questions[name] for name in self.step["questions"]}

    def reopen(self, *, is_latest: bool) -> bool:
        return True

    def handle(self, event: Event) -> Move:
        answers = self.so_far.answers
        if event.kind == "answer" and event.control in self.asked:
            if not accepts(self.asked[event.control], event.value):
                raise RejectedEvent(f"the answer does not fit the question {event.control}")
            answers[event.control] = event.value
            return Move.STAY
        lacks_an_answer = any(asked.required and not answers.get(name) for name, asked in self.asked.items())
        if event.kind == "next" and lacks_an_answer:
            raise RejectedEvent(f"a required question of {event.task} had no answer")
        return next_or_back(event)

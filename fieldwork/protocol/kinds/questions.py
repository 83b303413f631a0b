"""A screen of one or more questions."""

from functools import cached_property
from typing import Any

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Part, RejectedEvent, Row, SoFar, Step, Task
from fieldwork.protocol.kinds.message import next_or_back
from fieldwork.protocol.questions import DECLINED, ILLNESS, accepts, all_questions, own_health
from fieldwork.protocol.schema import Procedure, Protocol, Question


def asking(task: str, *names: str) -> Step:
    return {"screen": Questions.screen, "task": task, "questions": list(names)}


class Questions(Task):
    screen = "questions"

    @classmethod
    def steps(cls, draw: Draw) -> dict[Part, list[Step]]:
        screening, last = list[Step](), list[Step]()
        for question in draw.protocol.questions:
            (screening if question.screening else last).append(
                asking(f"question_{question.name}", question.name)
            )
        health = [
            *(asking(question.name, question.name) for question in own_health(draw.protocol.instrument)),
            asking("own_vas", "own_vas"),
        ]
        background = asking("background", "age", "sex")
        opening = [background, *screening, *health] if screening else [*health, background]
        return {
            "opening": [*opening, asking("illness", *ILLNESS)],
            "closing": [*last, asking("comment", "comment")],
        }

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, Any]:
        return {"questions": {name: asked.model_dump() for name, asked in all_questions(protocol).items()}}

    @classmethod
    def summary(cls, so_far: SoFar, current: Task) -> Row:
        """Answers that have no column of their own go under `answers`."""
        answers = {name: answer for name, answer in so_far.answers.items() if answer}
        levels = [answers.pop(f"own_{code}", "") for code in so_far.protocol.instrument.codes]
        age, own_vas = answers.pop("age", None), answers.pop("own_vas", None)
        return {
            "age": float(age) if age and age != DECLINED else None,
            "sex": answers.pop("sex", ""),
            "own_state": "".join(levels) if all(levels) else "",
            "own_vas": float(own_vas) if own_vas else None,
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

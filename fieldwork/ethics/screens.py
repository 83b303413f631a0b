"""A picture of each kind of screen, drawn from the same plan and wording as the interview's own.

A server has no browser to photograph them. `tests/browser/test_ethics_pack.py` holds them to the real ones.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

from fieldwork.ethics.trade_off import lives, offers_to_show
from fieldwork.protocol.attention import PRACTICE
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.marking import in_runs
from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.routing import routing_for
from fieldwork.protocol.schema import Condition, Procedure, Protocol, Question
from fieldwork.protocol.words import Words

Step = Any  # of a plan; each kind has keys of its own
CARDS_SHOWN = 3


class Picture(NamedTuple):
    caption: str
    template: str  # in `templates/ethics`, without its ending
    content: dict[str, object]
    script: str  # the key of what the interviewer is told, if there is one


@dataclass(frozen=True)
class Subject:
    """What the pictures of one arm are drawn from."""

    protocol: Protocol
    procedure: Procedure
    words: Words

    @property
    def states(self) -> list[str]:
        """A mild, a middling and a severe one."""
        block = sorted(self.protocol.design.ctto_blocks[0], key=level_sum)
        return list(dict.fromkeys([block[0], block[len(block) // 2], block[-1]]))


def _consent(subject: Subject, step: Step) -> Iterator[Picture]:
    text = subject.words.text
    yield Picture("The request for consent.", "consent", {}, "script_consent")
    refusal: dict[str, object] = {
        "title": text("refusal_question"),
        "buttons": [text("confirm_back"), text("refusal_yes")],
    }
    yield Picture("After a refusal. Nothing more is asked.", "message", refusal, "script_consent")


def pause_picture(words: Words) -> Picture:
    content: dict[str, object] = {
        "title": words.text("paused_title"),
        "body": words.text("paused_body"),
        "box": words.text("abandon_reason"),
        "buttons": [words.text("abandon"), words.text("resume")],
    }
    caption = "The interviewer can pause on any screen, and can then end the interview and note why."
    return Picture(caption, "message", content, "script_consent")


def _message(subject: Subject, step: Step) -> Iterator[Picture]:
    text = subject.words.text
    is_the_last = step["task"] == "thanks"
    if is_the_last and subject.procedure.self_completed:
        yield from _last_online_pictures(subject.words)
        return
    content: dict[str, object] = {
        "title": text(f"{step['task']}_title"),
        "body": text(f"{step['task']}_body"),
        "buttons": [text("finish" if is_the_last else "next")],
    }
    yield Picture("The end." if is_the_last else "An introduction.", "message", content, "script_message")


def _question(subject: Subject, question: Question) -> dict[str, object]:
    words = subject.words
    dimension = words.language.dimensions.get(question.name.removeprefix("own_"))
    if dimension and question.name.startswith("own_"):
        return {
            "over": dimension.name,
            "label": words.text("own_health_question"),
            "options": dimension.levels,
        }
    wording = words.language.questions[question.name]
    shown: dict[str, object] = {"label": wording.label}
    if question.has_options:
        shown["options"] = [wording.options[option] for option in question.options]
        shown["other"] = wording.options.get(question.other or "")
        if question.kind == "several":
            shown |= {"hint": words.text("choose_several"), "takes_several": True}
    elif question.kind == "rating":
        points = [words.number(int(point)) for point in question.to_pick_from]
        points[0] += f" {wording.options['low']}"
        points[-1] += f" {wording.options['high']}"
        shown["options"] = points
    elif question.name == "own_vas":
        shown["marks"] = [words.number(mark) for mark in range(0, 101, 10)]
    elif question.name == "age" and question.min:
        shown["instead"] = words.text("age_declined_over", min=question.min)
    elif question.name == "age":
        shown["instead"] = words.text("age_declined")
    elif not question.required:
        shown["hint"] = words.text("optional")
    return shown


def _condition_in_words(subject: Subject, condition: Condition) -> str:
    earlier = all_questions(subject.protocol)[condition.question]
    shown = _question(subject, earlier)
    options = dict(zip(earlier.to_pick_from, cast(list[str], shown["options"]), strict=True))
    answers = " or ".join(f"“{options[answer]}”" for answer in condition.answers)
    return f"after the answer {answers} to “{shown['label']}”"


def _questions(subject: Subject, step: Step) -> Iterator[Picture]:
    known = all_questions(subject.protocol)
    asked = [known[name] for name in step["questions"]]
    if all(question.required for question in asked):
        caption = "An answer is needed to go on, unless the interview is ended."
    else:
        caption = "This can be left unanswered."
    for question in asked:
        if question.only_if:
            caption += f" It is asked only {_condition_in_words(subject, question.only_if)}."
    content: dict[str, object] = {"questions": [_question(subject, question) for question in asked]}
    yield Picture(caption, "questions", content, "script_questions")


def _gate(subject: Subject, step: Step) -> Iterator[Picture]:
    text = subject.words.text
    for caption, body in (
        ("Someone who is screened out ends here.", "online_screened_out"),
        ("So does someone whose quota is full.", "online_quota_full"),
    ):
        yield Picture(caption, "message", {"title": text("thanks_title"), "body": text(body)}, "")


def first_online_picture(words: Words) -> Picture:
    content: dict[str, object] = {
        "title": words.text("online_title"),
        "body": words.text("online_intro"),
        "buttons": [words.text("online_about"), words.text("online_start")],
    }
    caption = "The link opens here. The information sheet can be read before anything is stored."
    return Picture(caption, "message", content, "")


def _last_online_pictures(words: Words) -> Iterator[Picture]:
    code = "-".join(["XXXX"] * 3)
    ending: dict[str, object] = {
        "title": words.text("thanks_title"),
        "body": f"{words.text('thanks_body')}\n\n{words.text('online_code')}\n{code}",
        "buttons": [words.text("online_return")],
    }
    caption = (
        "The end. Every ending shows the code and the address for withdrawing, and any way back to a panel."
    )
    yield Picture(caption, "message", ending, "")
    withdrawing: dict[str, object] = {
        "title": words.text("online_withdraw_title"),
        "body": words.text("online_withdraw_body"),
        "box": words.text("online_withdraw_code"),
        "buttons": [words.text("online_withdraw_confirm")],
    }
    yield Picture("The page for withdrawing.", "message", withdrawing, "")


def _ranking(subject: Subject, step: Step) -> Iterator[Picture]:
    cards = [subject.words.describe(state) for state in (*subject.states[: CARDS_SHOWN - 1], "dead")]
    caption = f"The ranking, with {len(cards)} of its {len(step['cards'])} cards."
    yield Picture(caption, "ranking", {"cards": cards}, "script_ranking")


def _trade_off(subject: Subject, step: Step) -> Iterator[Picture]:
    if step["number"] > 1:
        return
    words = subject.words
    routing = routing_for(subject.procedure)
    if step["role"] == "example":
        content = lives(words, routing, routing.nodes[0], step["state"])
        caption = "The first example, with which the interviewer explains the task."
        if subject.procedure.has_second_example:
            caption += f" A second has “{words.text('much_worse')}” or “{words.text('much_better')}”."
        yield Picture(caption, "trade_off", content, "script_example")
    elif step["role"] == "practice":
        content = lives(words, routing, routing.nodes[0], step["state"])
        yield Picture("The first practice task.", "trade_off", content, "script_practice")
    else:
        state = subject.states[len(subject.states) // 2]
        for caption, node, question in offers_to_show(subject.procedure, routing):
            content = lives(words, routing, node, state, question)
            yield Picture(caption, "trade_off", content, "script_main")


def _feedback(subject: Subject, step: Step) -> Iterator[Picture]:
    cards = [subject.words.describe(state) for state in subject.states]
    caption = f"The respondent's own order of the states, of which {len(cards)} are shown here."
    tied = subject.words.text("tied", count=len(cards))
    caption += f" States with the same value share a box, with a label such as “{tied}”."
    yield Picture(caption, "feedback", {"cards": cards}, "script_feedback")


def _choice_rows(subject: Subject, pair: list[str]) -> list[dict[str, object]]:
    procedure = subject.procedure
    language = subject.words.language
    rows: list[dict[str, object]] = []
    for place, code in enumerate(subject.protocol.instrument.codes):
        dimension = language.dimensions[code]
        sentences = [dimension.levels[int(state[place]) - 1] for state in pair]
        is_equal = pair[0][place] == pair[1][place]
        is_grey = is_equal and procedure.dce_grey_equal
        if procedure.dce_bold == "marked" and not is_grey:
            cells = [in_runs(sentence, language.marked_words) for sentence in sentences]
        else:
            is_bold = procedure.dce_bold == "differences" and not is_equal
            cells = [[(sentence, is_bold)] for sentence in sentences]
        rows.append({"name": dimension.name, "cells": cells, "is_grey": is_grey})
    return rows


def _choice(subject: Subject, step: Step) -> Iterator[Picture]:
    if step.get("role") == PRACTICE:
        content: dict[str, object] = {"rows": _choice_rows(subject, [step["left"], step["right"]])}
        content["note"] = subject.words.text("online_practice")
        yield Picture("The practice choice.", "choice", content, "")
    if step["position"] != 1:
        return
    rows = _choice_rows(subject, subject.protocol.design.dce_blocks[0][0])
    yield Picture("A choice between two states.", "choice", {"rows": rows}, "script_dce")
    if step["asks_dead"]:
        yield Picture("After each choice.", "choice", {"rows": rows, "asks_dead": True}, "script_dce")


# By the `screen` of each kind of task. A step that only repeats an earlier one has no picture.
PICTURES: dict[str, Callable[[Subject, Step], Iterator[Picture]]] = {
    "consent": _consent,
    "message": _message,
    "questions": _questions,
    "gate": _gate,
    "ranking": _ranking,
    "ctto": _trade_off,
    "feedback": _feedback,
    "dce": _choice,
}

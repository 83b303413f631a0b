"""A trainee's mistakes in recording, in words. What was on the screen is quoted in the interview's language."""

from typing import Any, TypedDict, cast

from django.utils.translation import gettext

from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.questions import DECLINED
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.routing import routing_for
from fieldwork.protocol.words import Words
from fieldwork.training.recording import About, Record, mistakes_in


class WordedMistake(TypedDict):
    where: str
    said: str
    recorded: str


def _screen(step: dict[str, Any]) -> str:
    if step["screen"] == "dce":
        return gettext("Choice {number}").format(number=step["position"])
    if step["role"] == "practice":
        return gettext("Practice question {number}").format(number=step["number"])
    return gettext("Main question {number}").format(number=step["number"])


def _state_on(side: str, words: Words) -> str:
    """State A is the one that is read first."""
    first = "right" if words.language.direction == "rtl" else "left"
    return words.text("state_a" if side == first else "state_b")


def _in_one_line(state: str, words: Words) -> str:
    return "; ".join(words.describe(state))


def _question(name: str, words: Words) -> tuple[str, dict[str, str]]:
    """Its label, and the words of its options."""
    dimension = words.language.dimensions.get(name.removeprefix("own_")) if name.startswith("own_") else None
    if dimension:
        return dimension.name, {str(level): text for level, text in enumerate(dimension.levels, 1)}
    question = words.language.questions[name]
    return question.label, question.options


def _where_and_names(mistake: Record, replay: Replay, words: Words) -> tuple[str, dict[str, str]]:
    """The names are the words for what was said and recorded, where those are codes."""
    (step,) = (
        cast(dict[str, Any], one) for one in replay.so_far.plan["steps"] if one["task"] == mistake.task
    )
    yes_and_no = {answer: words.text(answer) for answer in ("yes", "no")}
    match mistake.about:
        case About.OFFER:
            routing = routing_for(replay.procedure)
            life_a, _ = words.lives(routing, routing.nodes[int(mistake.subject)])
            names = {control: words.text(f"choose_{control}") for control in ("a", "b", "same")}
            return f"{_screen(step)}. {words.text('life_a')}: {life_a}", names
        case About.QUESTION:
            return _question(mistake.subject, words)
        case About.MARK:
            where = gettext("Is this state in the wrong place in the order? {state}")
            return where.format(state=_in_one_line(mistake.subject, words)), yes_and_no
        case About.RANK:
            where = gettext("The place of this card in the order: {state}")
            return where.format(state=_in_one_line(mistake.subject, words)), {}
        case About.CHOICE:
            return _screen(step), {side: _state_on(side, words) for side in ("left", "right")}
        case About.DEAD:
            return (
                f"{_screen(step)}, {_state_on(mistake.subject, words)}. {words.text('dead_question')}",
                yes_and_no,
            )


def _in_words(answer: str, names: dict[str, str]) -> str:
    """It may be several options."""
    return "; ".join(names.get(code, code) for code in answer.split(" "))


def mistakes_in_words(replay: Replay) -> list[WordedMistake]:
    protocol = as_met_in(replay.protocol, replay.so_far.plan["arm"])
    words = Words(protocol, replay.so_far.details.get("language", next(iter(protocol.languages))))
    worded = []
    for mistake in mistakes_in(replay):
        where, names = _where_and_names(mistake, replay, words)
        names = names | {"": gettext("Nothing"), DECLINED: words.text("age_declined")}
        said, recorded = (_in_words(answer, names) for answer in (mistake.said, mistake.recorded))
        worded.append(WordedMistake(where=where, said=said, recorded=recorded))
    return worded

"""Where a trainee recorded something else than a simulated respondent said.

What was taken back does not count. Nor do the examples, where the choices are the interviewer's own.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from fieldwork.protocol.details import PRACTICE_RESPONDENT
from fieldwork.protocol.kinds.base import SoFar
from fieldwork.protocol.kinds.choice import SIDES, Choice
from fieldwork.protocol.kinds.feedback import Feedback
from fieldwork.protocol.kinds.questions import Questions
from fieldwork.protocol.kinds.ranking import Ranking
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.questions import NUMBER
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.routing import Node
from fieldwork.training.respondents import DEAD, Answers, answers_of


class About(StrEnum):
    """It says what a mistake's `subject`, `said` and `recorded` are."""

    OFFER = "offer"  # the number of a node of the routing; a, b or same
    QUESTION = "question"  # its name; answers, of which an empty one is none
    MARK = "mark"  # a state; yes or no, for being out of place
    RANK = "rank"  # a state; ranks
    CHOICE = "choice"  # nothing; sides
    DEAD = "dead"  # a side; yes or no, for being worse than dead


class Record(NamedTuple):
    about: About
    task: str
    subject: str
    said: str
    recorded: str


def said_at(offer: Node, value: float, *, is_first: bool) -> str:
    """The first offer is of two equally long lives, and everyone prefers the healthy one. `respondent.js` agrees."""
    if is_first or offer.value > value:
        return "a"
    if offer.value < value:
        return "b"
    return "same"


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def _in_a_trade_off(task: TradeOff, answers: Answers) -> Iterator[Record]:
    assert task.answer
    name = task.step["task"]
    nodes = task.routing.nodes
    value = answers["values"][task.state]
    led_to = task.path[1:]
    if task.answer.interval:  # a choice ended it, and not "about the same"
        led_to.append(task.answer)
    number = 0
    for following in led_to:
        offer = nodes[number]
        recorded = "a" if following is nodes[offer.a] else "b"
        yield Record(About.OFFER, name, str(number), said_at(offer, value, is_first=number == 0), recorded)
        number = offer.a if recorded == "a" else offer.b
    if not task.answer.interval:
        yield Record(
            About.OFFER, name, str(number), said_at(task.answer, value, is_first=number == 0), "same"
        )


def _in_questions(task: Questions, answers: Answers) -> Iterator[Record]:
    for name, question in task.asked.items():
        if question.kind == "text":
            continue
        said = answers["questions"][name]
        recorded = task.so_far.answers.get(name, "")
        if question.kind == "number" and NUMBER.fullmatch(recorded) and float(recorded) == float(said):
            recorded = said  # such as 46.0
        yield Record(About.QUESTION, task.step["task"], name, said, recorded)


def _in_feedback(task: Feedback, answers: Answers) -> Iterator[Record]:
    for valued in task.so_far.finished_of(TradeOff):
        if valued.is_main:
            said = _yes_or_no(valued.state in answers["out_of_place"])
            yield Record(About.MARK, task.step["task"], valued.state, said, _yes_or_no(valued.flagged))


def _in_a_ranking(task: Ranking, answers: Answers) -> Iterator[Record]:
    order = [card for card in answers["order"] if card in task.step["cards"]]
    for row in task.rows():
        said = 1 + order.index(row["state"])
        yield Record(About.RANK, task.step["task"], row["state"], str(said), str(row["rank"]))


def _in_a_choice(task: Choice, answers: Answers) -> Iterator[Record]:
    (row,) = task.rows()
    place = answers["order"].index
    better = min(SIDES, key=lambda side: place(row[side]))
    yield Record(About.CHOICE, task.step["task"], "", better, row["choice"])
    if task.step["asks_dead"]:
        for side in SIDES:
            said = _yes_or_no(place(row[side]) > place(DEAD))
            yield Record(
                About.DEAD, task.step["task"], side, said, _yes_or_no(row[f"{side}_worse_than_dead"])
            )


def _records(so_far: SoFar, answers: Answers) -> Iterator[Record]:
    for task in so_far.finished:
        match task:
            case TradeOff() if task.step["role"] != "example":
                yield from _in_a_trade_off(task, answers)
            case Questions():
                yield from _in_questions(task, answers)
            case Feedback():
                yield from _in_feedback(task, answers)
            case Ranking():
                yield from _in_a_ranking(task, answers)
            case Choice():
                yield from _in_a_choice(task, answers)


def mistakes_in(replay: Replay) -> list[Record]:
    """On the screens that are finished. The interview must be with a simulated respondent."""
    so_far = replay.so_far
    answers = answers_of(so_far.details[PRACTICE_RESPONDENT], so_far.protocol, so_far.plan)
    return [record for record in _records(so_far, answers) if record.said != record.recorded]

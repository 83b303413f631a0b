"""The interviewer's script from start to end, in one language, as a booklet has it."""

from typing import NamedTuple

from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.demonstration import RESTART, demonstrations
from fieldwork.protocol.routing import Routing, routing_for
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.script import respondents_questions
from fieldwork.protocol.words import Words


class Bars(NamedTuple):
    """The two lives of an offer, in years."""

    life_a: float
    lead: int
    span: int  # the length of life B


class Passage(NamedTuple):
    """Any part may be empty."""

    on_screen: str = ""
    instruction: str = ""
    spoken: str = ""
    press: str = ""
    bars: Bars | None = None


class Chapter(NamedTuple):
    title: str
    passages: list[Passage]


class Booklet(NamedTuple):
    about: str
    rules: list[str]
    chapters: list[Chapter]
    questions: list[tuple[str, str]]  # each with its reply


def _plain(words: Words, on_screen: str, instruction: str, spoken: str) -> Passage:
    """The last two are the ends of keys."""
    return Passage(on_screen, words.text(f"script_{instruction}"), words.text(f"script_say_{spoken}"))


def _introduction(words: Words, task: str) -> Passage:
    return _plain(words, words.text(f"{task}_body"), "message", task)


def _opening(words: Words) -> list[Chapter]:
    questions = words.language.questions
    background = f"{questions['age'].label} {questions['sex'].label}"
    own_health = [
        _plain(words, words.text("own_health_question"), "questions", "own_health"),
        Passage(questions["own_vas"].label, spoken=words.text("script_say_own_vas")),
        Passage(background, spoken=words.text("script_say_questions")),
    ]
    return [
        Chapter(
            words.text("welcome_title"), [_plain(words, words.text("welcome_body"), "consent", "consent")]
        ),
        Chapter(words.text("own_health_question"), own_health),
    ]


def _offer(words: Words, routing: Routing, node: int = 0) -> str:
    life_a, life_b = words.lives(routing, routing.nodes[node])
    return words.text("script_say_offer", life_a=life_a, life_b=life_b)


def _example(words: Words, procedure: Procedure, state: str, number: int) -> Chapter:
    routing = routing_for(procedure)
    passages = [Passage(instruction=words.text("script_example" if number == 1 else "script_example_second"))]
    for move in demonstrations(procedure)[state]:
        node = routing.nodes[move.node]
        lead = routing.lead_years if node.lead_time else 0
        years = {"time": words.years(node.years), "lead": words.years(routing.lead_years)}
        passage = Passage(
            spoken=" ".join(words.text(key, **years) for key in move.texts),
            press=words.text(RESTART if move.control == RESTART else f"choose_{move.control}"),
            bars=Bars(node.years, lead, lead + routing.state_years),
        )
        passages.append(passage)
    own_answer = f"{words.text('script_move_your_turn')} {_offer(words, routing)}"
    passages.append(Passage(instruction=words.text("script_example_asking"), spoken=own_answer))
    return Chapter(f"{words.text('example_title')} {words.number(number)}: {words.text(state)}", passages)


def _warm_up(words: Words, procedure: Procedure) -> list[Chapter]:
    chapters = [
        Chapter(words.text("example_intro_title"), [_introduction(words, "example_intro")]),
        _example(words, procedure, "wheelchair", 1),
    ]
    if procedure.has_second_example:
        chapters += [_example(words, procedure, state, 2) for state in ("much_worse", "much_better")]
    if procedure.has_practice and procedure.practice_states:
        passages = [_introduction(words, "practice_intro"), *_trade_off(words, procedure, "practice")]
        chapters.append(Chapter(words.text("practice_intro_title"), passages))
    return chapters


def _trade_off(words: Words, procedure: Procedure, role: str) -> list[Passage]:
    routing = routing_for(procedure)
    spoken = f"{words.text('script_say_state')} {_offer(words, routing)}"
    passages = [Passage(words.text("tto_question"), words.text(f"script_{role}"), spoken)]
    if procedure.tto == "composite":
        added = words.text("lead_time_added", lead=words.years(routing.lead_years))
        passages.append(Passage(added, spoken=words.text("script_say_lead_time")))
    if procedure.has_confirmation:
        passages.append(Passage(words.text("confirm_same"), spoken=words.text("script_say_confirm")))
    return passages


def _main_tasks(words: Words, procedure: Procedure) -> list[Chapter]:
    chapters = []
    if procedure.ranking != "none":
        ranking = _plain(words, words.text("ranking_body"), "ranking", "ranking")
        chapters.append(Chapter(words.text("ranking_title"), [ranking]))
    passages = [_introduction(words, "main_intro"), *_trade_off(words, procedure, "main")]
    chapters.append(Chapter(words.text("main_intro_title"), passages))
    if procedure.has_feedback:
        feedback = _plain(words, words.text("feedback_body"), "feedback", "feedback")
        chapters.append(Chapter(words.text("feedback_title"), [feedback]))
    return chapters


def _choices(words: Words, procedure: Procedure) -> Chapter:
    passages = [_introduction(words, "dce_intro"), _plain(words, words.text("dce_question"), "dce", "dce")]
    if procedure.dce_dead:
        passages.append(Passage(words.text("dead_question"), spoken=words.text("script_say_dead")))
    return Chapter(words.text("dce_intro_title"), passages)


def booklet(protocol: Protocol, code: str, arm: str) -> Booklet:
    words = Words(as_met_in(protocol, arm), code)
    procedure = protocol.procedure(arm)
    chapters = _opening(words)
    trade_offs = _warm_up(words, procedure) + _main_tasks(words, procedure) if procedure.has_ctto else []
    choices = [_choices(words, procedure)] if procedure.has_dce else []
    if procedure.order == "dce_first":
        chapters += choices + trade_offs
    else:
        chapters += trade_offs + choices
    last_questions = _plain(words, words.language.questions["comment"].label, "questions", "questions")
    chapters.append(Chapter(words.text("thanks_title"), [last_questions, _introduction(words, "thanks")]))
    questions = [
        (words.text(f"script_asks_{name}"), words.text(f"script_reply_{name}"))
        for name in respondents_questions(procedure)
    ]
    rules = [rule for rule in words.text("script_rules").splitlines() if rule.strip()]
    has_two_halves = procedure.has_ctto and procedure.tto == "composite"
    about = words.text("script_about") if has_two_halves else ""
    return Booklet(about, rules, chapters, questions)

"""A short quiz on conducting the interview. It names no threshold, since those are not to be worked to."""

import random
from collections.abc import Mapping
from typing import NamedTuple

from fieldwork.protocol.schema import Protocol
from groundwork.phrases import translatable

MOST_WRONG = 1  # of a quiz that passes; a judgement
RIGHT = 0  # the place of the right option


class QuizQuestion(NamedTuple):
    """Results are stored by its name and by the places of its options, so those must not change."""

    name: str
    text: str
    options: tuple[str, ...]
    explanation: str


ON_TRADE_OFFS = (
    QuizQuestion(
        "both_halves",
        translatable(
            "The respondent finds the example far better than being dead. What about the other half of the scale?"
        ),
        (
            translatable("Show it anyway, and make a few choices there."),
            translatable("Leave it out, since this respondent will not need it."),
            translatable("Wait, and explain it if they ever get there by themselves."),
        ),
        translatable("People who have not seen that half do not use it. Everyone must see both."),
    ),
    QuizQuestion(
        "added_years",
        translatable("Why do both lives sometimes begin with added years in full health?"),
        (
            translatable("So that someone can say how much worse than dead a state is."),
            translatable("Because the state only begins later in life."),
            translatable("To make a bad state easier for the respondent to accept."),
        ),
        translatable("They give the respondent healthy years that can be given up to avoid the state."),
    ),
    QuizQuestion(
        "non_trader",
        translatable("The respondent says: “I would never give up years.” What do you do?"),
        (
            translatable("Accept it, and go on asking about every description."),
            translatable("Explain that most people give up some years for bad states."),
            translatable("Press “About the same” at once in the remaining questions."),
        ),
        translatable(
            "It is an opinion like any other. You still ask, since one state may be different for them."
        ),
    ),
    QuizQuestion(
        "ending",
        translatable("When does a question about two lives end?"),
        (
            translatable("When the respondent finds them about the same, or the screen moves on."),
            translatable("When the respondent has chosen the same life twice."),
            translatable("When you can tell where the respondent is heading."),
        ),
        translatable("Ask at every offer. A value that you guessed is yours, and not theirs."),
    ),
)
ON_ANY_INTERVIEW = (
    QuizQuestion(
        "odd_answer",
        translatable("The respondent prefers a state that seems clearly worse to you. What do you do?"),
        (
            translatable("Have the description read again, and record what they then say."),
            translatable("Record the answer that makes more sense, since it was surely a slip."),
            translatable("Tell them that it does not fit with their earlier answers."),
        ),
        translatable("You may correct a misunderstanding of the task, but never an opinion."),
    ),
    QuizQuestion(
        "own_view",
        translatable("The respondent asks what you would choose. What do you say?"),
        (
            translatable("That people differ, and that it is their own view you need."),
            translatable("What you would choose, adding that they may disagree."),
            translatable("What most of your earlier respondents have chosen."),
        ),
        translatable("Any hint pulls their answers towards it."),
    ),
    QuizQuestion(
        "break",
        translatable("The respondent has to answer the door. What do you do?"),
        (
            translatable("Press Pause, and go on when they are back."),
            translatable("Leave the screen as it is until they are back."),
            translatable("Answer the next questions as they probably would."),
        ),
        translatable("Pause keeps a break from counting as time on the question."),
    ),
    QuizQuestion(
        "slip",
        translatable("You have just pressed the wrong answer. What do you do?"),
        (
            translatable("Take it back, and press what the respondent said."),
            translatable("Go on, since one answer hardly matters."),
            translatable("End the interview, and start a new one."),
        ),
        translatable("Undo and Back are there for slips, and using them is not held against you."),
    ),
)
QUESTIONS = {question.name: question for question in ON_TRADE_OFFS + ON_ANY_INTERVIEW}


def questions_for(protocol: Protocol) -> tuple[QuizQuestion, ...]:
    if protocol.tto_methods:
        return ON_TRADE_OFFS + ON_ANY_INTERVIEW
    return ON_ANY_INTERVIEW


def order_of_options(question: QuizQuestion, sitting: str) -> list[int]:
    """It differs from one sitting to the next, so that the places cannot be learnt."""
    places = list(range(len(question.options)))
    random.Random(f"{sitting} {question.name}").shuffle(places)
    return places


def passes(answers: Mapping[str, int]) -> bool:
    return sum(option != RIGHT for option in answers.values()) <= MOST_WRONG

"""Checks of a study's own questions, and of the quotas that rest on them."""

from collections.abc import Iterator
from itertools import takewhile

from fieldwork.protocol.checks.common import first_few, is_reversed, repeated
from fieldwork.protocol.interviews_table import INTERVIEWS, NEWER_COLUMNS
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.question_columns import column_names
from fieldwork.protocol.questions import STANDARD, all_questions, own_health
from fieldwork.protocol.schema import Condition, Protocol, Question, Quota
from fieldwork.protocol.tables import CLEANING_REASON
from groundwork.messages import Message
from groundwork.toml import SettingPath, bad_setting

HIGHEST_RATING = 10
LONGEST_COLUMN = 32


def names_in_use(protocol: Protocol) -> set[str]:
    names = {question.name for question in [*STANDARD, *own_health(protocol.instrument)]}
    names |= {*INTERVIEWS.names, CLEANING_REASON}
    for kind in KINDS.values():  # in a log, the answers to a question of that name would pass for the task's
        names.update(kind.closed_answers)
    return names.difference(NEWER_COLUMNS)


def question_problems(protocol: Protocol) -> Iterator[Message]:
    taken = names_in_use(protocol)
    for number, question in enumerate(protocol.questions, 1):
        path = ("questions", number)
        names = column_names(question)
        clashes = [name for name in names if name in taken] + repeated(names)
        if clashes:
            yield bad_setting(
                (*path, "name"), f"'{clashes[0]}' is already a question or a column of the dataset"
            )
        taken.update(names)
        longest = max(names, key=len)
        if len(longest) > LONGEST_COLUMN:
            reason = f"its column {longest} would pass the {LONGEST_COLUMN} characters that Stata allows. Shorten it"
            yield bad_setting((*path, "name"), reason)
        yield from _answers(path, question)
        if question.only_if:
            yield from _condition((*path, "only_if"), question.only_if, _asked_before(question, protocol))


def _answers(path: SettingPath, question: Question) -> Iterator[Message]:
    if question.has_options and (len(question.options) < 2 or repeated(question.options)):
        yield bad_setting((*path, "options"), "a choice needs two or more different options")
    if not question.has_options and question.options:
        yield bad_setting((*path, "options"), "only a choice has options")
    if question.other and question.other not in question.options:
        yield bad_setting((*path, "other"), "it must be one of the question's options")
    if is_reversed(question.min, question.max):
        yield bad_setting(path, "the lowest answer is above the highest")
    elif question.kind == "rating" and not _is_a_scale(question.min, question.max):
        yield bad_setting(
            path,
            f"a rating needs a lowest and a highest answer, two whole numbers from 0 to {HIGHEST_RATING}",
        )


def _is_a_scale(lowest: float | None, highest: float | None) -> bool:
    points = range(HIGHEST_RATING + 1)
    return lowest in points and highest in points and lowest != highest


def _asked_before(question: Question, protocol: Protocol) -> dict[str, Question]:
    """Screening questions follow age and sex, and the others come last."""
    earlier = list(takewhile(lambda one: one is not question, protocol.questions))
    if question.screening:
        before = [one for one in STANDARD if one.name == "sex"] + [one for one in earlier if one.screening]
    else:
        screening = [one for one in protocol.questions if one.screening]
        before = [*own_health(protocol.instrument), *STANDARD, *screening, *earlier]
    return {one.name: one for one in before}


def _condition(path: SettingPath, condition: Condition, before: dict[str, Question]) -> Iterator[Message]:
    earlier = before.get(condition.question)
    if not earlier:
        yield bad_setting(path, f"no question called {condition.question} is asked before this one")
        return
    if earlier.kind == "rating" and not _is_a_scale(earlier.min, earlier.max):
        return  # which has its own message
    unknown = [answer for answer in condition.answers if answer not in earlier.to_pick_from]
    if unknown:
        yield bad_setting(path, f"the question {earlier.name} has no option {first_few(unknown)}")


def quota_problems(protocol: Protocol) -> Iterator[Message]:
    questions = all_questions(protocol)
    quotas: dict[SettingPath, Quota] = {
        ("quotas", number): quota for number, quota in enumerate(protocol.quotas, 1)
    }
    for of_arm, arm in enumerate(protocol.arms, 1):
        quotas |= {("arms", of_arm, "quotas", number): quota for number, quota in enumerate(arm.quotas, 1)}
    for path, quota in quotas.items():
        if is_reversed(quota.age_min, quota.age_max):
            yield bad_setting(path, "the lowest age is above the highest")
        if (quota.question or quota.answer) and not _names_an_option(quota, questions):
            yield bad_setting(path, "question and answer must name a choice question and one of its options")


def _names_an_option(quota: Quota, questions: dict[str, Question]) -> bool:
    question = questions.get(quota.question or "")
    return question is not None and question.kind == "choice" and quota.answer in question.options

"""Checks of a study's own questions, and of the quotas that rest on them."""

from collections.abc import Iterator

from fieldwork.protocol.checks.common import is_reversed, repeated
from fieldwork.protocol.interviews_table import INTERVIEWS, NEWER_COLUMNS
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.questions import STANDARD, all_questions, own_health
from fieldwork.protocol.schema import Protocol, Question, Quota
from fieldwork.protocol.tables import CLEANING_REASON
from groundwork.messages import Message
from groundwork.toml import SettingPath, bad_setting


def _names_in_use(protocol: Protocol) -> set[str]:
    names = {question.name for question in [*STANDARD, *own_health(protocol.instrument)]}
    names |= {*INTERVIEWS.names, CLEANING_REASON}
    for kind in KINDS.values():  # in a log, the answers to a question of that name would pass for the task's
        names.update(kind.closed_answers)
    return names.difference(NEWER_COLUMNS)


def question_problems(protocol: Protocol) -> Iterator[Message]:
    taken = _names_in_use(protocol)
    for number, question in enumerate(protocol.questions, 1):
        path = ("questions", number)
        if question.name in taken:
            yield bad_setting(
                (*path, "name"), f"'{question.name}' is already a question or a column of the dataset"
            )
        taken.add(question.name)
        if question.kind == "choice" and (len(question.options) < 2 or repeated(question.options)):
            yield bad_setting((*path, "options"), "a choice needs two or more different options")
        if question.kind != "choice" and question.options:
            yield bad_setting((*path, "options"), "only a choice has options")
        if is_reversed(question.min, question.max):
            yield bad_setting(path, "the lowest answer is above the highest")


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
    return quota.question in questions and quota.answer in questions[quota.question].options

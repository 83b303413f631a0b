"""An interview's answers to the questions, for a person to read."""

from fieldwork.models import Interview
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.question_columns import STATUSES, column_names, status_name
from fieldwork.protocol.schema import Protocol, Question, QuestionWording
from groundwork.phrases import words


def answers_in_words(interview: Interview, current: Protocol) -> list[tuple[str, str]]:
    """In the study's first language, as it was worded then. An imported column goes by its name."""
    protocol = interview.drawn_from.protocol if interview.drawn_from else current
    wording = next(iter(as_met_in(protocol, interview.arm).languages.values()))
    given = _answers(interview)
    rows = [("Own health state", interview.own_state)]
    for asked in protocol.questions:
        if not asked.is_plain:
            given = _as_one_answer(given, asked, wording.questions[asked.name])
    not_in_wording = [name for name in given if name not in wording.questions]
    for name in [*wording.questions, *not_in_wording]:
        answer = given.get(name, "")
        if name in wording.questions:
            question = wording.questions[name]
            rows.append((question.label, question.options.get(answer, answer)))
        else:
            rows.append((words(name), answer))
    return [(label, answer) for label, answer in rows if answer]


def _as_one_answer(given: dict[str, str], question: Question, wording: QuestionWording) -> dict[str, str]:
    """With the question's several columns put together."""
    others = {name: answer for name, answer in given.items() if name not in column_names(question)}
    answer = given.get(question.name, "")
    if not answer:
        return others | {question.name: STATUSES.get(given.get(status_name(question), ""), "")}
    if question.has_options:
        answer = "; ".join(wording.options.get(option, option) for option in answer.split())
    if question.other and question.other_name in given:
        answer += f" ({given[question.other_name]})"
    return others | {question.name: answer}


def _answers(interview: Interview) -> dict[str, str]:
    """By the question's name. Three of them have fields of their own."""
    answers = {}
    if interview.age is not None:
        answers["age"] = f"{interview.age:g}"
    if interview.own_vas is not None:
        answers["own_vas"] = f"{interview.own_vas:g}"
    answers["sex"] = interview.sex
    return answers | interview.answers

"""The columns that a study's own question fills in `interviews.csv`. A plain one fills only the one of its name."""

from typing import NamedTuple

from fieldwork.protocol.questions import all_questions, box_of
from fieldwork.protocol.schema import Protocol, Question, QuestionWording

ANSWERED = "answered"
DECLINED = "declined"
NOT_ASKED = "not_asked"
STATUSES = {ANSWERED: "Answered", DECLINED: "Declined", NOT_ASKED: "Not asked"}
YES_NO = {"0": "No", "1": "Yes"}


class AnswerColumn(NamedTuple):
    """Described as a question that has the same answers, labelled in the study's first language."""

    question: Question
    wording: QuestionWording | None


def status_name(question: Question) -> str:
    return f"{question.name}_status"


def option_names(question: Question) -> dict[str, str]:
    """By option. Each option of a question with several answers has a column of 1 and 0."""
    if question.kind != "several":
        return {}
    return {option: f"{question.name}_{option}" for option in question.options}


def column_names(question: Question) -> list[str]:
    names = [question.name, *option_names(question).values()]
    if question.other:
        names.append(question.other_name)
    if not question.is_plain:
        names.append(status_name(question))
    return names


def cells_of(question: Question, answer: str, typed: str, *, was_asked: bool) -> dict[str, str]:
    """For a question that is not plain, the cells that are not empty. `typed` is what its box holds."""
    if not answer:
        return {status_name(question): DECLINED if was_asked else NOT_ASKED}
    picked = answer.split()
    if question.kind == "several":
        answer = " ".join(option for option in question.options if option in picked)
    cells = {question.name: answer, status_name(question): ANSWERED}
    for option, name in option_names(question).items():
        cells[name] = "1" if option in picked else "0"
    if typed and question.other in picked:
        cells[question.other_name] = typed
    return cells


def _closed(name: str, label: str, labels: dict[str, str]) -> AnswerColumn:
    question = Question.model_construct(name=name, kind="choice", options=tuple(labels))
    return AnswerColumn(question, QuestionWording.model_construct(label=label, options=labels))


def _points_in_words(question: Question, wording: QuestionWording) -> dict[str, str]:
    labels = {point: point for point in question.to_pick_from}
    lowest, *_, highest = labels
    labels[lowest] += f": {wording.options['low']}"
    labels[highest] += f": {wording.options['high']}"
    return labels


def _further_columns(question: Question, wording: QuestionWording) -> list[AnswerColumn]:
    """A statistics package cuts a long label short, so what tells the columns apart comes first."""
    columns = [_closed(status_name(question), f"Whether it was answered: {wording.label}", STATUSES)]
    if question.kind == "rating":
        columns.append(_closed(question.name, wording.label, _points_in_words(question, wording)))
    for option, name in option_names(question).items():
        columns.append(_closed(name, f"{wording.options[option]}: {wording.label}", YES_NO))
    if question.other:
        label = f"Typed for {wording.options[question.other]}: {wording.label}"
        columns.append(AnswerColumn(box_of(question), QuestionWording.model_construct(label=label)))
    return columns


def answer_columns(protocol: Protocol) -> dict[str, AnswerColumn]:
    """Of every question, by name."""
    wording = next(iter(protocol.languages.values())).questions
    columns = {
        name: AnswerColumn(question, wording.get(name)) for name, question in all_questions(protocol).items()
    }
    for question in protocol.questions:
        if not question.is_plain:
            further = _further_columns(question, wording[question.name])
            columns |= {column.question.name: column for column in further}
    return columns


def free_text_names(protocol: Protocol) -> set[str]:
    """Of the study's own."""
    names = {question.name for question in protocol.questions if question.kind == "text"}
    return names | {question.other_name for question in protocol.questions if question.other}

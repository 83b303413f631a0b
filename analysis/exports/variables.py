"""Each exported table with a description of every column, for labels and for the codebook."""

from dataclasses import dataclass, field

import pandas as pd

from analysis.cleaning import STEP_NAMES
from fieldwork.dataset.schema import CLEANING_REASON
from fieldwork.protocol.question_columns import answer_columns
from fieldwork.protocol.questions import NUMBER
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import Schema

YES_NO_LABELS = {"0": "No", "1": "Yes"}
LONGEST_EXACT_NUMBER = 15
LONGEST_CODE = 8  # digits, which Stata's labels can hold


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str
    label: str
    labels: dict[str, str] = field(default_factory=dict)  # by the value as CSV holds it

    @property
    def codes(self) -> dict[str, int]:
        """The numbers that stand for the values in Stata and SPSS, where only numbers can have labels."""
        if self.kind not in ("choice", "yes_no"):
            return {}
        if all(_can_be_its_own_code(value) for value in self.labels):
            return {value: int(value) for value in self.labels}
        return {value: position for position, value in enumerate(self.labels, 1)}


def _can_be_its_own_code(value: str) -> bool:
    return value.isdecimal() and len(value) <= LONGEST_CODE and str(int(value)) == value


@dataclass(frozen=True)
class Exported:
    name: str
    frame: pd.DataFrame
    variables: list[Variable]


def described(schema: Schema, frame: pd.DataFrame, protocol: Protocol) -> Exported:
    fixed = {
        column.name: Variable(
            column.name,
            column.kind,
            column.label,
            YES_NO_LABELS if column.kind == "yes_no" else dict.fromkeys(column.words, ""),
        )
        for column in schema.columns
    }
    fixed[CLEANING_REASON] = Variable(
        CLEANING_REASON, "word", "The cleaning step that would remove this row", STEP_NAMES
    )
    fixed.pop("sex", None)  # a question, with labelled options
    return Exported(
        schema.name, frame, [fixed.get(name) or _question(name, frame[name], protocol) for name in frame]
    )


def _question(name: str, answers: pd.Series, protocol: Protocol) -> Variable:
    """Labelled in the study's first language. Answers that do not fit the question's kind stay text."""
    wording_without_a_question = next(iter(protocol.languages.values())).questions.get(name)
    question, wording = answer_columns(protocol).get(name, (None, wording_without_a_question))
    label = wording.label if wording else f"Imported column {name}"
    given = {answer for answer in answers.unique() if answer}
    if question and wording and question.kind == "choice" and given <= set(question.options):
        return Variable(
            name, "choice", label, {option: wording.options[option] for option in question.options}
        )
    may_be_numeric = question.kind == "number" if question else bool(given)
    is_numeric = may_be_numeric and all(_is_plain_number(answer) for answer in given)
    return Variable(name, "number" if is_numeric else "text", label)


def _is_plain_number(text: str) -> bool:
    """A code with leading zeros, or too long to hold exactly, is not one."""
    has_leading_zero = text.startswith("0") and text[1:2].isdecimal()
    return bool(NUMBER.fullmatch(text)) and len(text) <= LONGEST_EXACT_NUMBER and not has_leading_zero


def _values_in_words(variable: Variable) -> str:
    """Such as `female (1): Woman; male (2): Man`, with the code that Stata and SPSS get if it differs."""
    codes = variable.codes
    described_values = []
    for value, label in variable.labels.items():
        if not label:
            described_values.append(value)
        elif value in codes and str(codes[value]) != value:
            described_values.append(f"{value} ({codes[value]}): {label}")
        else:
            described_values.append(f"{value}: {label}")
    return "; ".join(described_values)


def codebook(tables: list[Exported]) -> pd.DataFrame:
    rows = [
        (table.name, variable.name, variable.kind, variable.label, _values_in_words(variable))
        for table in tables
        for variable in table.variables
    ]
    return pd.DataFrame(rows, columns=["table", "column", "type", "label", "values"], dtype="str")

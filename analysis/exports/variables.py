"""Each exported table with a description of every column, for labels and for the codebook."""

from dataclasses import dataclass, field

import pandas as pd

from analysis.cleaning import STEP_NAMES
from fieldwork.dataset.schema import CLEANING_REASON
from fieldwork.protocol.questions import NUMBER, all_questions
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import Schema

YES_NO_LABELS = {"0": "No", "1": "Yes"}
LONGEST_EXACT_NUMBER = 15


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str
    label: str
    labels: dict[str, str] = field(default_factory=dict)  # by the value as CSV holds it

    @property
    def codes(self) -> dict[str, int]:
        """The numbers that stand for the values in Stata and SPSS, where only numbers can have labels."""
        if self.kind == "choice" and not all(
            value.isdecimal() and len(value) < 9 and str(int(value)) == value for value in self.labels
        ):
            return {value: place for place, value in enumerate(self.labels, 1)}
        return {value: int(value) for value in self.labels} if self.kind in ("choice", "yes_no") else {}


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
    question = all_questions(protocol).get(name)
    wording = next(iter(protocol.languages.values())).questions.get(name)
    label = wording.label if wording else f"Imported column {name}"
    given = {answer for answer in answers.unique() if answer}
    if question and wording and question.kind == "choice" and given <= set(question.options):
        return Variable(
            name, "choice", label, {option: wording.options[option] for option in question.options}
        )
    is_numeric = all(map(_is_plain_number, given)) and (
        question.kind == "number" if question else bool(given)
    )
    return Variable(name, "number" if is_numeric else "text", label)


def _is_plain_number(text: str) -> bool:
    """A code with leading zeros, or too long to hold exactly, is not one."""
    has_leading_zero = text.startswith("0") and text[1:2].isdecimal()
    return bool(NUMBER.fullmatch(text)) and len(text) <= LONGEST_EXACT_NUMBER and not has_leading_zero


def codebook(tables: list[Exported]) -> pd.DataFrame:
    def values(variable: Variable) -> str:
        codes = variable.codes
        named = {v: f"{v} ({codes[v]})" if str(codes.get(v, v)) != v else v for v in variable.labels}
        return "; ".join(f"{named[v]}: {label}" if label else v for v, label in variable.labels.items())

    rows = [(table.name, v.name, v.kind, v.label, values(v)) for table in tables for v in table.variables]
    return pd.DataFrame(rows, columns=["table", "column", "type", "label", "values"], dtype="str")

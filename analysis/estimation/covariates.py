"""What is known about each person, as groups or as columns of a model."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.protocol.question_columns import free_text_names, status_name
from fieldwork.protocol.schema import Protocol
from groundwork.errors import InputError, quoted
from groundwork.phrases import natural_order, words

SMALLEST_GROUP = 2  # a report outlives a withdrawal, so it must not describe one person
MOST_GROUPS = 100
MOST_CODES = 30  # an imported column with more distinct numbers is a measure
UNKNOWN_GROUP = "(unknown)"
_OF_EVERY_STUDY = (
    "interviewer",
    "interview_mode",
    "arm",
    "language",
    "age",
    "sex",
    "own_vas",
    "pages_release",
)


class Columns(NamedTuple):
    names: list[str]
    values: np.ndarray  # a row for each person


class Covariate(NamedTuple):
    """A variable's columns in one of the three places where they can enter a model."""

    variable: str
    prefix: str  # of its terms: none in the cTTO mean, LNSIGMA_ in their spread, and LNTHETA_ in the choices'
    columns: Columns

    @property
    def place(self) -> str:
        return "variance" if self.prefix else "mean"

    @property
    def terms(self) -> list[str]:
        return [self.prefix + name for name in self.columns.names]


def person_variables(people: pd.DataFrame, protocol: Protocol) -> list[str]:
    """Free text is left out: it makes no groups, and may name people. Several answers have a column each."""
    left_out = {*INTERVIEWS.names, *free_text_names(protocol)}
    for question in protocol.questions:
        if not question.is_plain:
            left_out.add(status_name(question))
        if question.kind == "several":
            left_out.add(question.name)
    of_waves = ["design_wave"] if protocol.waves else []
    return [*_OF_EVERY_STUDY, *of_waves, *(name for name in people if name not in left_out)]


def person_variable(dataset: Dataset, name: str) -> pd.Series:
    names = person_variables(dataset.interviews, dataset.protocol)
    known = {"mode": "interview_mode"} | {column.lower(): column for column in names}
    column = known.get(str(name).strip().lower())
    if not column:
        raise InputError(f"The people have no variable {quoted(name)}. They have: {', '.join(names)}.")
    variable = dataset.interviews[column].reset_index(drop=True)
    if column not in dataset.question_columns:
        return variable
    # Answers are held as text. An imported column has no kind, and few distinct numbers are most often codes.
    numbers = pd.to_numeric(variable, errors="coerce").astype(float).where(np.isfinite)
    kinds = {question.name: question.kind for question in dataset.protocol.questions}
    if column in kinds:
        is_a_measure = kinds[column] in ("number", "rating")
    else:
        are_all_numbers = numbers.count() == (variable.fillna("") != "").sum()
        is_a_measure = are_all_numbers and numbers.nunique() > MOST_CODES
    return numbers if is_a_measure else variable


def variable_label(name: str) -> str:
    if name == "own_vas":
        return "Own health, 0 to 100"
    return words(name).replace("Ctto ", "cTTO ").replace("Dce ", "DCE ")


def is_number(variable: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(variable)


def groups_of(variable: pd.Series) -> pd.Series:
    """A number is split at its median."""
    if is_number(variable):
        known = variable.dropna()
        middle = known.median()
        if not middle < known.max():  # nobody would be over it
            middle = known[known < known.max()].max()
        halves = np.where(variable <= middle, f"up to {middle:g}", f"over {middle:g}")
        variable = pd.Series(halves, variable.index, name=variable.name).mask(variable.isna(), "")
    groups = variable.fillna("").replace("", UNKNOWN_GROUP)
    count = groups.nunique()
    if count > MOST_GROUPS:
        raise InputError(f"{variable.name} makes {count:,} groups of people. The most is {MOST_GROUPS}.")
    return groups


def as_columns(variable: pd.Series, weights: np.ndarray, smallest_group: int) -> Columns:
    """Centred, so that the value set is that of the sample's average person. Only people with a weight count.

    A number enters per SD. Each group is set against the largest, which those under `smallest_group` join.
    """
    takes_part = weights > 0
    columns = {}
    if is_number(variable):
        numbers = variable.astype(float)
        sd = numbers[takes_part].std()
        if sd > 0:
            columns[f"{variable.name} per {sd:.3g}"] = ((numbers - numbers[takes_part].mean()) / sd).fillna(0)
        groups = variable.isna().map({True: UNKNOWN_GROUP, False: "known"})
    else:
        groups = groups_of(variable[takes_part]).reindex(variable.index)
    sizes = groups[takes_part].value_counts().iloc[1:]  # all but the largest
    for group in sorted(sizes.index[sizes >= smallest_group], key=natural_order):
        columns[f"{variable.name}={group}"] = groups == group
    values = pd.DataFrame(columns, variable.index).to_numpy(dtype=float)
    return Columns(list(columns), values - weights @ values / weights.sum())

"""What is known about each person, as groups or as columns of a model."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.protocol.schema import Protocol
from groundwork.errors import InputError, quoted
from groundwork.phrases import natural_order, words

MOST_GROUPS, MOST_CODES = 100, 30
UNKNOWN_GROUP = "(unknown)"
_OF_EVERY_STUDY = ("interviewer", "interview_mode", "arm", "language", "age", "sex", "own_vas")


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
    """Free text is left out: it makes no groups, and may name people."""
    free_text = {question.name for question in protocol.questions if question.kind == "text"}
    return [*_OF_EVERY_STUDY, *(name for name in people if name not in (*INTERVIEWS.names, *free_text))]


def person_variable(dataset: Dataset, name: str) -> pd.Series:
    names = person_variables(dataset.interviews, dataset.protocol)
    known = {"mode": "interview_mode"} | {own.lower(): own for own in names}
    if not (column := known.get(str(name).strip().lower())):
        raise InputError(f"The people have no variable {quoted(name)}. They have: {', '.join(names)}.")
    variable = dataset.interviews[column].reset_index(drop=True)
    if column not in dataset.question_columns:
        return variable
    # Answers are held as text. An imported column has no kind, and few distinct numbers are most often codes.
    numbers = pd.to_numeric(variable, errors="coerce").astype(float).where(np.isfinite)
    kinds = {question.name: question.kind for question in dataset.protocol.questions}
    looks_measured = numbers.nunique() > MOST_CODES and numbers.count() == (variable.fillna("") != "").sum()
    return numbers if (kinds[column] == "number" if column in kinds else looks_measured) else variable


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
        middle = known.median() if known.median() < known.max() else known[known < known.max()].max()
        halves = np.where(variable <= middle, f"up to {middle:g}", f"over {middle:g}")
        variable = pd.Series(halves, variable.index, name=variable.name).mask(variable.isna(), "")
    groups = variable.fillna("").replace("", UNKNOWN_GROUP)
    if (count := groups.nunique()) > MOST_GROUPS:
        raise InputError(f"{variable.name} makes {count:,} groups of people. The most is {MOST_GROUPS}.")
    return groups


def as_columns(variable: pd.Series, weights: np.ndarray, smallest_group: int = 1) -> Columns:
    """Centred, so that the value set is that of the sample's average person. Only people with a weight count.

    A number enters per SD. Each group is set against the largest, which those under `smallest_group` join.
    """
    counts, columns = weights > 0, {}
    if is_number(variable):
        numbers = variable.astype(float)
        if (sd := numbers[counts].std()) > 0:
            columns[f"{variable.name} per {sd:.3g}"] = ((numbers - numbers[counts].mean()) / sd).fillna(0)
        groups = variable.isna().map({True: UNKNOWN_GROUP, False: "known"})
    else:
        groups = groups_of(variable[counts]).reindex(variable.index)
    sizes = groups[counts].value_counts().iloc[1:]
    for group in sorted(sizes.index[sizes >= smallest_group], key=natural_order):
        columns[f"{variable.name}={group}"] = groups == group
    values = pd.DataFrame(columns, variable.index).to_numpy(dtype=float)
    return Columns(list(columns), values - weights @ values / weights.sum())

"""The dataset in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from fieldwork.dataset.schema import INTERVIEWS, RESPONSES, Schema
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.schema import Protocol
from groundwork.arrays import equals


@dataclass(frozen=True)
class Dataset:
    """Typed as the schema says. Unknown text is empty, and any other unknown is NA.

    Responses are grouped by interview, in the order of their tasks.
    """

    protocol: Protocol
    interviews: pd.DataFrame
    ctto: pd.DataFrame
    dce: pd.DataFrame
    ranking: pd.DataFrame

    def tasks(self, role: str) -> pd.DataFrame:
        has_role = equals(self.ctto["role"], role)
        return self.ctto if has_role.all() else self.ctto[has_role]

    @property
    def main_tasks(self) -> pd.DataFrame:
        return self.tasks("main")

    @property
    def question_columns(self) -> list[str]:
        return [name for name in self.interviews if name not in INTERVIEWS.names]

    @property
    def is_simulated(self) -> bool:
        return bool(self.interviews["simulated"].any())

    def only(self, wanted: pd.Series) -> "Dataset":
        """The interviews where `wanted` is true, with their responses."""
        if wanted.all():
            return self
        interviews = self.interviews[wanted]
        responses = {schema.name: getattr(self, schema.name) for schema in RESPONSES}
        kept = {
            name: rows[rows["interview"].isin(interviews["interview"])] for name, rows in responses.items()
        }
        return replace(self, interviews=interviews, **kept)


def as_cells(schema: Schema, rows: Sequence[Sequence[Any]]) -> np.ndarray:
    """As np.array, without its slow search of every cell for a further dimension."""
    width = len(schema.columns)
    return np.fromiter(chain.from_iterable(rows), object).reshape(len(rows), width)


def typed_frame(schema: Schema, rows: Sequence[Sequence[Any]] | np.ndarray) -> pd.DataFrame:
    """A frame from rows that hold the schema's columns in order."""
    cells = rows if isinstance(rows, np.ndarray) else as_cells(schema, rows)
    typed = {
        column.name: _typed(column.kind, own) for column, own in zip(schema.columns, cells.T, strict=True)
    }
    return pd.DataFrame(typed, copy=False)


def _typed(kind: str, cells: np.ndarray) -> Any:
    if kind == "time":
        return pd.to_datetime(pd.Series(cells, dtype=object), utc=True).dt.as_unit("us")
    if kind not in ("number", "integer", "yes_no"):
        return pd.array(cells, dtype="str")
    # By way of floats, which NumPy converts far faster than pandas does Python objects.
    numbers = cells.astype(float)
    if kind == "number":
        return numbers
    unknown = np.isnan(numbers)
    numbers[unknown] = 0
    return (
        pd.arrays.BooleanArray(numbers == 1, unknown)
        if kind == "yes_no"
        else pd.arrays.IntegerArray(numbers.astype(np.int64), unknown)
    )


def level_sums(states: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(np.asarray(states))
    return pd.Series(np.array([level_sum(state) for state in distinct], dtype=np.int64)[codes], states.index)

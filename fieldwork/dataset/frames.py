"""The dataset in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fieldwork.dataset.schema import HELD_APART, INTERVIEWS, RESPONSES, Schema
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.schema import Protocol
from groundwork.arrays import equals

_NULLABLE_TYPES = {"integer": pd.Int64Dtype(), "yes_no": pd.BooleanDtype()}
_TEXT = pd.api.types.pandas_dtype("str")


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

    @property
    def is_held_apart(self) -> pd.Series:
        return self.interviews["excluded_reason"].str.startswith(HELD_APART)

    def person_of(self, responses: pd.DataFrame) -> np.ndarray:
        """For each response, the place of its interview in `interviews`."""
        return pd.Index(self.interviews["interview"]).get_indexer(responses["interview"])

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


def typed_frame(schema: Schema, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """A frame from rows that hold the schema's columns in order, with None for what is unknown."""
    cells = pd.DataFrame(rows, columns=schema.names, dtype=object).to_numpy().T
    return pd.DataFrame(
        {column.name: _typed(own, column.kind) for column, own in zip(schema.columns, cells, strict=True)}
    )


def _typed(cells: np.ndarray, kind: str) -> Any:
    """An array, since making a Series of each column would take most of the time of a small study."""
    if kind == "time":
        return pd.to_datetime(cells, utc=True).as_unit("us")
    if kind == "number":
        return cells.astype(float)
    if kind in _NULLABLE_TYPES:
        return pd.array(cells.astype(float), _NULLABLE_TYPES[kind])
    return pd.array(cells, _TEXT)


def level_sums(states: pd.Series) -> pd.Series:
    return states.map({state: level_sum(state) for state in states.unique()}).astype(int)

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

_NUMERIC_TYPES = {"number": "float64", "integer": "Int64", "yes_no": "boolean"}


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
    cells = pd.DataFrame(rows, columns=schema.names, dtype=object)
    return pd.DataFrame({column.name: _typed(cells[column.name], column.kind) for column in schema.columns})


def _typed(cells: pd.Series, kind: str) -> pd.Series:
    if kind == "time":
        return pd.to_datetime(cells, utc=True).dt.as_unit("us")
    if kind in _NUMERIC_TYPES:
        return cells.astype(float).astype(_NUMERIC_TYPES[kind])
    return cells.astype("str")


def level_sums(states: pd.Series) -> pd.Series:
    return states.map({state: level_sum(state) for state in states.unique()}).astype(int)

"""The dataset in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fieldwork.dataset.schema import DTYPES, INTERVIEWS, RESPONSES, Schema
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.schema import Protocol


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

    @property
    def main_tasks(self) -> pd.DataFrame:
        return self.ctto[self.ctto["role"] == "main"]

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


def typed_frame(schema: Schema, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """A frame from rows that hold the schema's columns in order."""
    columns = list(zip(*rows, strict=True)) or [()] * len(schema.columns)
    typed = {}
    for column, values in zip(schema.columns, columns, strict=True):
        if column.kind in ("integer", "number", "yes_no"):
            # By way of floats, which NumPy converts far faster than pandas does Python objects.
            typed[column.name] = pd.Series(np.array(values, dtype=float)).astype(DTYPES[column.kind])
        elif column.kind == "time":
            typed[column.name] = pd.to_datetime(pd.Series(values, dtype=object), utc=True).dt.as_unit("us")
        else:
            typed[column.name] = pd.Series(values, dtype="str")
    return pd.DataFrame(typed)


def level_sums(states: pd.Series) -> pd.Series:
    return states.map({state: level_sum(state) for state in states.unique()}).astype("int64")


def python_rows(frame: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Rows of plain values, with None for what is unknown."""
    columns = [
        np.where(frame[name].isna(), np.array(None), frame[name].to_numpy(dtype=object)).tolist()
        for name in frame
    ]
    return list(zip(*columns, strict=True))

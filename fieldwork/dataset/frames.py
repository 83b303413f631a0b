"""The dataset in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from fieldwork.dataset.excluded_reason import HELD_APART
from fieldwork.dataset.schema import INTERVIEWS, RESPONSES
from fieldwork.protocol.attention import MAIN
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.phases import BEFORE_FIELDWORK
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import ColumnKind, Schema
from groundwork.arrays import equals

_NULLABLE_TYPES = {"integer": pd.Int64Dtype(), "yes_no": pd.BooleanDtype()}
# The tables that the public `Dataset` has as attributes. A new kind of task needs none.
_ATTRIBUTES = ("interviews", "ctto", "dce", "ranking")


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
    _other_tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if "role" not in self.dce:  # a frame that a user made for an earlier release
            object.__setattr__(self, "dce", self.dce.assign(role=MAIN))

    @classmethod
    def of(cls, protocol: Protocol, tables: Mapping[str, pd.DataFrame]) -> "Dataset":
        """From all its tables, by name."""
        attributes = {name: tables[name] for name in _ATTRIBUTES}
        others = {name: frame for name, frame in tables.items() if name not in _ATTRIBUTES}
        return cls(protocol, **attributes, _other_tables=others)

    def table(self, name: str) -> pd.DataFrame:
        if name in _ATTRIBUTES:
            return getattr(self, name)
        if name in self._other_tables:
            return self._other_tables[name]
        schemas = {schema.name: schema for schema in RESPONSES}
        return typed_frame(schemas[name], [])  # the constructor was not given it

    @property
    def responses(self) -> dict[str, pd.DataFrame]:
        """Every table of answers, by name."""
        return {table.name: self.table(table.name) for table in RESPONSES}

    def with_tables(self, tables: Mapping[str, pd.DataFrame]) -> "Dataset":
        return Dataset.of(self.protocol, {INTERVIEWS.name: self.interviews, **self.responses, **tables})

    def tasks(self, role: str) -> pd.DataFrame:
        has_role = equals(self.ctto["role"], role)
        return self.ctto if has_role.all() else self.ctto[has_role]

    @property
    def main_tasks(self) -> pd.DataFrame:
        return self.tasks("main")

    @property
    def main_choices(self) -> pd.DataFrame:
        """Without the practice choice and the dominance checks."""
        is_main = equals(self.dce["role"], MAIN)
        return self.dce if is_main.all() else self.dce[is_main]

    @property
    def question_columns(self) -> list[str]:
        return [name for name in self.interviews if name not in INTERVIEWS.names]

    @property
    def is_simulated(self) -> bool:
        return bool(self.interviews["simulated"].any())

    @property
    def is_self_completed(self) -> pd.Series:
        """Data from another program may not give the mode, and then the arm tells.

        It may also call an interview by video "online", and then names an interviewer.
        `queries.belonging.with_an_interviewer` asks the database the same.
        """
        people = self.interviews
        in_such_an_arm = people["arm"].isin(self.protocol.self_completed_arms)
        if not self.protocol.interviewed_arms:
            in_such_an_arm = pd.Series(True, index=people.index)
        if "interview_mode" not in people:  # a frame that a user made for an earlier release
            return in_such_an_arm
        mode = people["interview_mode"]
        says_so = (mode == ONLINE) & (people["interviewer"] == "")
        return says_so | (in_such_an_arm & mode.isin(["", ONLINE]))

    @property
    def is_held_apart(self) -> pd.Series:
        return self.interviews["excluded_reason"].str.startswith(HELD_APART)

    @property
    def is_of_the_pilot(self) -> pd.Series:
        if "study_phase" not in self.interviews:  # a frame that a user made for an earlier release
            return pd.Series(False, index=self.interviews.index)
        return self.interviews["study_phase"].isin(BEFORE_FIELDWORK) & ~self.interviews["training"]

    @property
    def is_left_out_as_pilot(self) -> pd.Series:
        if self.protocol.cleaning.include_pilot:
            return pd.Series(False, index=self.interviews.index)
        return self.is_of_the_pilot

    def person_of(self, responses: pd.DataFrame) -> np.ndarray:
        """For each response, the place of its interview in `interviews`."""
        return pd.Index(self.interviews["interview"]).get_indexer(responses["interview"])

    def only(self, wanted: pd.Series) -> "Dataset":
        """The interviews where `wanted` is true, with their responses."""
        if wanted.all():
            return self
        interviews = self.interviews[wanted]
        responses = {
            name: rows[rows["interview"].isin(interviews["interview"])]
            for name, rows in self.responses.items()
        }
        return self.with_tables({INTERVIEWS.name: interviews, **responses})


def typed_frame(schema: Schema, rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    """A frame from rows that hold the schema's columns in order, with None for what is unknown."""
    untyped = pd.DataFrame(rows, columns=schema.names, dtype=object)
    return pd.DataFrame(
        {column.name: _typed(untyped[column.name].to_numpy(), column.kind) for column in schema.columns}
    )


def _typed(cells: np.ndarray, kind: ColumnKind) -> np.ndarray | pd.Index | ExtensionArray:
    if kind == "time":
        return pd.to_datetime(cells, utc=True).as_unit("us")
    if kind == "number":
        return cells.astype(float)
    if kind in _NULLABLE_TYPES:
        return pd.array(cells.astype(float), _NULLABLE_TYPES[kind])
    return pd.array(cells, "str")


def level_sums(states: pd.Series) -> pd.Series:
    return states.map({state: level_sum(state) for state in states.unique()}).astype(int)

"""Data on its way in, read and checked but not yet stored."""

from dataclasses import dataclass, field

import pandas as pd

from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.levels import instrument_doubts
from fieldwork.dataset.schema import EVENTS, INTERVIEWS, RESPONSES, SET_ASIDE
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.states import as_levels
from fieldwork.protocol.tables import Schema
from groundwork.errors import InputError
from groundwork.messages import Message
from groundwork.phrases import counted, listed


@dataclass(frozen=True)
class Incoming:
    dataset: Dataset
    events: pd.DataFrame
    set_aside: pd.DataFrame
    notes: list[Message] = field(default_factory=list)

    def summary(self) -> str:
        parts = [counted(len(self.dataset.interviews), "interview")]
        for table in RESPONSES:
            rows = self.dataset.table(table.name)
            if len(rows):
                parts.append(counted(len(rows), table.noun))
        if len(self.events):
            parts.append(counted(len(self.events), "event"))
        return listed(parts)


def bare_interviews(codes: pd.Series) -> pd.DataFrame:
    """Rows for interviews that are known only by their responses."""
    blank = [column.blank for column in INTERVIEWS.columns]
    return typed_frame(INTERVIEWS, [(code, *blank[1:]) for code in codes.unique()])


def assemble(protocol: Protocol, frames: dict[str, pd.DataFrame], notes: list[Message]) -> Incoming:
    """Put checked tables in the dataset's order. Tables that were not given are empty."""
    interviews = frames["interviews"].reset_index(drop=True)
    if interviews.empty:
        raise InputError("There is nothing to import: no row holds an interview.")
    interviews[["training", "simulated"]] = interviews[["training", "simulated"]].fillna(value=False)
    place = pd.Series(interviews.index, index=interviews["interview"])

    def in_order(schema: Schema, *within_interview: str) -> pd.DataFrame:
        if schema.name not in frames:
            return typed_frame(schema, [])
        frame = frames[schema.name][schema.names]
        frame = frame.assign(_place=frame["interview"].map(place))
        frame = frame.sort_values(["_place", *within_interview], kind="stable")
        return frame.drop(columns="_place").reset_index(drop=True)

    responses = {table.name: in_order(table, table.ordered_by) for table in RESPONSES}
    dataset = Dataset.of(protocol, {INTERVIEWS.name: interviews, **responses})
    events = in_order(EVENTS, "seq")
    set_aside = in_order(SET_ASIDE, "copy", "seq")
    shown = _states_valued(dataset)
    doubts = instrument_doubts(
        as_levels(shown.unique(), protocol.instrument), len(shown), protocol.instrument
    )
    return Incoming(dataset, events, set_aside, doubts + notes)


def _states_valued(dataset: Dataset) -> pd.Series:
    """Each state of each main task."""
    states = []
    for table in RESPONSES:
        rows = table.cleaning.main_tasks(dataset.table(table.name))
        states += [rows[column.name] for column in table.columns if column.holds == "state"]
    return pd.concat(states)

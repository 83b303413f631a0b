"""Data on its way in, read and checked but not yet stored."""

from dataclasses import dataclass, field

import pandas as pd

from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.levels import instrument_doubts
from fieldwork.dataset.schema import INTERVIEWS, LOGS, RESPONSES
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.states import as_levels
from groundwork.errors import InputError
from groundwork.phrases import counted, listed


@dataclass(frozen=True)
class Incoming:
    dataset: Dataset
    events: pd.DataFrame
    set_aside: pd.DataFrame
    notes: list[str] = field(default_factory=list)

    def summary(self) -> str:
        parts = [
            (self.dataset.ctto, "cTTO value"),
            (self.dataset.dce, "choice"),
            (self.dataset.ranking, "ranked card"),
            (self.events, "event"),
        ]
        held = [counted(len(rows), noun) for rows, noun in parts if len(rows)]
        return listed([counted(len(self.dataset.interviews), "interview"), *held])


def bare_interviews(codes: pd.Series) -> pd.DataFrame:
    """Rows for interviews that are known only by their responses."""
    blank = [column.blank for column in INTERVIEWS.columns]
    return typed_frame(INTERVIEWS, [(code, *blank[1:]) for code in codes.unique()])


def assemble(protocol: Protocol, frames: dict[str, pd.DataFrame], notes: list[str]) -> Incoming:
    """Put checked tables in the dataset's order. Tables that were not given are empty."""
    interviews = frames["interviews"].reset_index(drop=True)
    if interviews.empty:
        raise InputError("There is nothing to import: no row holds an interview.")
    interviews[["training", "simulated"]] = interviews[["training", "simulated"]].fillna(value=False)
    place = pd.Series(interviews.index, index=interviews["interview"])
    ordered = {}
    for schema in (*RESPONSES, *LOGS):
        frame = frames[schema.name][schema.names] if schema.name in frames else typed_frame(schema, [])
        keys = ["_place", *(name for name in ("position", "rank", "copy", "seq") if name in frame)]
        frame = frame.assign(_place=frame["interview"].map(place)).sort_values(keys, kind="stable")
        ordered[schema.name] = frame.drop(columns="_place").reset_index(drop=True)
    events, set_aside = (ordered.pop(schema.name) for schema in LOGS)
    dataset = Dataset(protocol, interviews, **ordered)
    shown = pd.concat([dataset.main_tasks["state"], dataset.dce["left"], dataset.dce["right"]])
    doubts = instrument_doubts(
        as_levels(shown.unique(), protocol.instrument), len(shown), protocol.instrument
    )
    return Incoming(dataset, events, set_aside, [*map(str, doubts), *notes])

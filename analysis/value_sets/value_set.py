"""A value set: a value for every state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from fieldwork.protocol.states import MOST_STATES, all_states, as_levels, as_states, places_of
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, read_table

EXPERIMENTAL = "This is an experimental 0–100 summary score. It is not a utility, and cannot give QALYs."
LATENT = "is on the latent scale of choices alone. Fit with --anchor, or a hybrid."
# No published set comes near the lowest. A mapped or modelled value can pass 1 by a little.
LOWEST_UTILITY, HIGHEST_UTILITY = -2, 1.2


@dataclass(frozen=True, eq=False)
class ValueSet:
    """A value for every state of an instrument. Get one from `evenpoint.value_set`.

    Users may rely on `name`, `version`, `citation`, and `table`, which has `state` and `value`.
    """

    name: str
    instrument: Instrument
    values: np.ndarray  # in the order of `all_states`
    version: str = ""
    citation: str = ""
    errors: np.ndarray | None = None
    main_effects: Sequence[Sequence[float]] | None = None  # for each dimension, the loss at each level from 1
    is_utility: bool = True
    simulated: bool = False

    @property
    def table(self) -> pd.DataFrame:
        """As a file holds it."""
        table = pd.DataFrame(
            {"state": as_states(all_states(self.instrument)), "value": self.values.round(10)}
        )
        if self.errors is not None:
            table["se"] = self.errors.round(10)
        if not self.is_utility:
            table["scale"] = "score"
        elif self.values.min() < LOWEST_UTILITY:
            table["scale"] = "utility"
        if self.simulated:
            table["simulated"] = True
        return table

    def places(self, states: Sequence[str]) -> np.ndarray:
        return places_of(as_levels(states, self.instrument), self.instrument)

    @property
    def notes(self) -> list[str]:
        notes = [] if self.is_utility else [EXPERIMENTAL]
        if self.simulated:
            notes.append("This value set comes from simulated data.")
        return notes

    @property
    def flaw(self) -> str:
        """Why it cannot serve as utilities, if it claims to and cannot."""
        sums = all_states(self.instrument).sum(axis=1)
        if self.is_utility and (
            self.values[-1] > self.values[0] or (sums - sums.mean()) @ self.values > TOLERANCE
        ):
            return (
                f"{self.name} rises as health gets worse: {self.instrument.best} is {self.values[0]:.3g} and "
                f"{self.instrument.worst} is {self.values[-1]:.3g}. Utilities fall from 1. Are these disutilities?"
            )
        return ""

    def checked(self) -> "ValueSet":
        if self.flaw:
            raise InputError(self.flaw)
        return self


def summed_losses(instrument: Instrument, main_effects: Sequence[Sequence[float]]) -> np.ndarray:
    states = all_states(instrument)
    return np.sum(
        [np.array(losses)[states[:, place] - 1] for place, losses in enumerate(main_effects)], axis=0
    )


def summary_score(
    name: str, instrument: Instrument, decrements: Sequence[Sequence[float]], citation: str = ""
) -> ValueSet:
    values = 100 - summed_losses(instrument, decrements)
    return ValueSet(
        name, instrument, values, "experimental", citation, main_effects=decrements, is_utility=False
    )


def read_value_set(source: Source) -> ValueSet:
    return value_set_in(read_table(source, expected=["state", "value"]))


def value_set_in(table: Table, is_stored: bool = False) -> ValueSet:
    """From `state` and `value`. The states say what the instrument is. A set that was once accepted still opens."""
    cells = Cells(table)
    cells.table.require("state", "value")
    states, values, errors = (
        cells.codes("state", required=True),
        cells.numbers("value", required=True),
        cells.numbers("se"),
    )
    if states.empty:
        raise InputError(f"{table.name} has no rows.")
    scales = set(cells.text("scale").str.lower())
    if "latent" in scales:
        raise InputError(f"{table.name} {LATENT}")
    length = min(max(int(states.str.len().mode()[0]), 2), 12)
    is_a_state = states.str.fullmatch(f"[1-9]{{{length}}}")
    cells.complain("state", ~is_a_state & (states != ""), f"is not a state of {length} levels from 1 to 9")
    cells.complain("state", states.duplicated() & is_a_state, "is there twice")
    simulated = bool(cells.yes_no("simulated").any())
    if "score" not in scales:
        cells.complain(
            "value",
            values > HIGHEST_UTILITY,
            "is too high for a utility; a 0–100 score needs a column scale that says score",
        )
    if not is_stored and not scales & {"score", "utility"} and values.min() < LOWEST_UTILITY:
        cells.complain(
            "value",
            values.index == values.idxmin(),
            "is too low for a utility: it is a missing code, or the set is on a latent scale. "
            "If these really are utilities, add a column scale that says utility",
        )
    if cells.problems:
        raise InputError(*cells.problems)
    instrument = instrument_with_worst("".join(max("2", *digits) for digits in zip(*states, strict=True)))
    if (count := math.prod(instrument.levels)) != len(states):
        absent = (
            sorted(set(as_states(all_states(instrument))) - set(states)) if count <= MOST_STATES else ["many"]
        )
        raise InputError(
            f"{table.name} has {len(states):,} of the {count:,} states from {instrument.best} to {instrument.worst}. "
            f"It lacks {', '.join(absent[:5])}{' and more' if len(absent) > 5 else ''}."
        )
    order = states.argsort().to_numpy()
    known_errors = errors.to_numpy()[order] if errors.notna().all() else None
    is_utility = "score" not in scales
    found = ValueSet(
        table.name,
        instrument,
        values.to_numpy()[order],
        errors=known_errors,
        is_utility=is_utility,
        simulated=simulated,
    )
    return found if is_stored else found.checked()

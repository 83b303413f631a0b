"""A value set: a value for every state, and what is known of it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from analysis.value_sets.formula import Formula
from analysis.value_sets.instruments import marked
from analysis.value_sets.places import IS_DEAD, MISSING, can_be_listed, levels_at, surveyed_places
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import all_states, as_levels, as_states, places_of
from groundwork.arrays import TOLERANCE, in_blocks
from groundwork.errors import InputError
from groundwork.messages import Message, note, sentences
from groundwork.toml import Section

EXPERIMENTAL = note(
    "experimental", "This is an experimental 0–100 summary score. It is not a utility, and cannot give QALYs."
)
LATENT = "is on the latent scale of choices alone. Fit with --anchor, or a hybrid."
# No published set comes near the lowest. A mapped or modelled value can pass 1 by a little.
LOWEST_UTILITY = -2
HIGHEST_UTILITY = 1.2
DECIMALS = 10


class Origin(Section):
    country: str = Field(default="", max_length=100)
    year: int | None = Field(default=None, ge=1900, le=2200)
    method: str = Field(default="", max_length=1000)
    doi: str = Field(default="", max_length=200)
    source: str = Field(default="", max_length=1000)  # where the figures were taken from
    remarks: str = Field(default="", max_length=1000)


@dataclass(frozen=True)
class SecondSource:
    name: str
    differs: str = ""  # in words
    own: "ValueSet | None" = None  # as it has the set, if that differs


@dataclass(frozen=True, eq=False)
class ValueSet:
    """A value for every state of an instrument. Get one from `evenpoint.value_set`.

    Users may rely on `name`, `version`, `citation`, and `table`, which has `state` and `value`.
    """

    name: str
    instrument: Instrument
    rule: Formula | np.ndarray = field(repr=False)  # or the values, in the order of `all_states`
    version: str = ""
    citation: str = ""
    errors: np.ndarray | None = field(default=None, repr=False)
    # For each dimension, its loss at each level from 1.
    main_effects: Sequence[Sequence[float] | np.ndarray] | None = field(default=None, repr=False)
    is_utility: bool = True
    simulated: bool = False
    origin: Origin = field(default_factory=Origin)
    second_source: SecondSource | None = field(default=None, repr=False)
    crosswalk_from: str = ""  # the name of a three-level set
    cautions: Sequence[Message] = ()  # from reading its file
    is_built_in: bool = False
    definition: dict[str, Any] = field(default_factory=dict, repr=False)  # as its file has it, if it has one

    @cached_property
    def values(self) -> np.ndarray:
        """The values at `surveyed_places`, from full health to the worst state."""
        if isinstance(self.rule, Formula):
            return self.rule.at(surveyed_places(self.instrument))
        return self.rule

    def at(self, places: np.ndarray, dead: float = np.nan) -> np.ndarray:
        """NaN where the state is missing."""
        if isinstance(self.rule, Formula) and not can_be_listed(self.instrument):
            values = in_blocks(self.rule.at, places.clip(0)).round(DECIMALS)
            values[places == IS_DEAD] = dead
            values[places == MISSING] = np.nan
            return values
        # IS_DEAD and MISSING are −2 and −1, so they pick the last two.
        return np.append(self.values.round(DECIMALS), [dead, np.nan])[places]

    def of(self, states: Sequence[str]) -> np.ndarray:
        return self.at(places_of(as_levels(states, self.instrument), self.instrument))

    @property
    def table(self) -> pd.DataFrame:
        """As a file holds it."""
        table = pd.DataFrame(
            {"state": as_states(all_states(self.instrument)), "value": self.values.round(DECIMALS)}
        )
        if self.errors is not None:
            table["se"] = self.errors.round(DECIMALS)
        if not self.is_utility:
            table["scale"] = "score"
        elif self.values.min() < LOWEST_UTILITY:
            table["scale"] = "utility"
        if self.simulated:
            table["simulated"] = True
        if self.crosswalk_from:
            table["crosswalk_from"] = self.crosswalk_from
        return marked(table, self.instrument)

    @property
    def signature(self) -> str:
        """What a result records. Many a file is called values.csv, so a user's set also gets a checksum."""
        if self.is_built_in:
            return self.name
        checksum = hashlib.sha256((self.values.round(DECIMALS) + 0.0).astype("<f8").tobytes()).hexdigest()
        version = f"version {self.version}, " if self.version else ""
        return f"{self.name} ({version}checksum {checksum[:8]})"

    @property
    def notes(self) -> list[str]:
        return sentences(self.messages)

    @property
    def messages(self) -> list[Message]:
        notes = list(self.cautions)
        if not self.is_utility:
            notes.append(EXPERIMENTAL)
        if self.crosswalk_from:
            notes.append(
                note(
                    "crosswalk",
                    "This is a crosswalk, not a valuation: each five-level state gets its expected value in "
                    "{name}, a three-level set.",
                    name=self.crosswalk_from,
                )
            )
        if self.simulated:
            notes.append(note("simulated_set", "This value set comes from simulated data."))
        if self.origin.remarks:
            notes.append(note("remarks", "{remarks}", remarks=self.origin.remarks))
        return notes

    def _rises_as_health_gets_worse(self) -> bool:
        level_sums = levels_at(surveyed_places(self.instrument), self.instrument).sum(axis=1)
        covariance = (level_sums - level_sums.mean()) @ self.values
        return bool(self.values[-1] > self.values[0] or covariance > TOLERANCE)

    @property
    def flaw(self) -> str:
        """Why it cannot serve as utilities, if it claims to and cannot."""
        if not self.is_utility or not self._rises_as_health_gets_worse():
            return ""
        cause = "Are these disutilities?"
        if isinstance(self.rule, Formula) and not self.rule.is_product:
            cause = "Write a loss as a positive number."
        return (
            f"{self.name} rises as health gets worse: {self.instrument.best} is {self.values[0]:.3g} and "
            f"{self.instrument.worst} is {self.values[-1]:.3g}. Utilities fall from 1. {cause}"
        )

    def checked(self) -> "ValueSet":
        if self.flaw:
            raise InputError(self.flaw)
        return self


def summary_score(name: str, instrument: Instrument, decrements: Sequence[Sequence[float]]) -> ValueSet:
    return ValueSet(name, instrument, Formula(instrument, decrements, start=100), is_utility=False)

"""Work out a state's value from a value set's coefficients.

Most sets are a sum: each level of each dimension has a loss, and so may further terms.

    value = start − (the sum of the losses / divisor) ^ power

A few are a product, whose figures are factors.

    value = start × the product of the factors
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.value_sets.places import levels_at
from analysis.value_sets.terms import Term
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels, places_of


def neutral_figure(*, is_product: bool) -> int:
    """The figure that changes no value: a factor of 1, or a loss of 0."""
    return 1 if is_product else 0


@dataclass(frozen=True)
class Formula:
    instrument: Instrument
    levels: Sequence[Sequence[float]]  # for each dimension, the figure at each level from 1
    terms: Mapping[Term, float] = field(default_factory=dict)
    start: float = 1
    divisor: float = 1
    power: float = 1
    is_product: bool = False
    states: Mapping[str, float] = field(default_factory=dict)  # whose values stand in for the formula's

    @property
    def neutral_figure(self) -> int:
        return neutral_figure(is_product=self.is_product)

    def at(self, places: np.ndarray) -> np.ndarray:
        """The values of the states at these places (see `places.py`)."""
        states = levels_at(places, self.instrument)
        with np.errstate(all="ignore"):  # a set with a value that is no number is refused as it is read
            values = self._by_product(states) if self.is_product else self._by_sum(states)
        if self.states:
            self._put_in_fixed_values(values, places)
        return values

    def _by_sum(self, states: np.ndarray) -> np.ndarray:
        total = np.zeros(len(states))
        for losses in self._figures_by_dimension(states):
            total += losses
        for term, loss in self.terms.items():
            total += loss * term.of(states)
        return self.start - (total / self.divisor) ** self.power

    def _by_product(self, states: np.ndarray) -> np.ndarray:
        product = np.ones(len(states))
        for factors in self._figures_by_dimension(states):
            product *= factors
        for term, factor in self.terms.items():
            product *= factor ** term.of(states)
        return self.start * product

    def _figures_by_dimension(self, states: np.ndarray) -> Iterator[np.ndarray]:
        """For each dimension in turn, the figure of each state's level."""
        for figures, levels in zip(self.levels, states.T, strict=True):
            by_level = np.array([np.nan, *figures])  # there is no level 0
            yield by_level.take(levels)

    def _put_in_fixed_values(self, values: np.ndarray, places: np.ndarray) -> None:
        fixed_states = sorted(self.states)  # which sorts their places too
        fixed_places = places_of(as_levels(fixed_states, self.instrument), self.instrument)
        fixed_values = np.array([self.states[state] for state in fixed_states])
        is_fixed = np.isin(places, fixed_places)
        values[is_fixed] = fixed_values[fixed_places.searchsorted(places[is_fixed])]

    @property
    def main_effects(self) -> list[np.ndarray] | None:
        """Each level's loss, with the terms that look at its dimension alone. A product has none."""
        if self.is_product:
            return None
        effects = [np.array(losses, dtype=float) for losses in self.levels]
        for term, loss in self.terms.items():
            dimension = term.factors[0].dimension
            if dimension is None or any(factor.dimension != dimension for factor in term.factors):
                continue
            # One state at each level of that dimension. The term ignores the other dimensions.
            states = np.ones((len(effects[dimension]), len(effects)), dtype=int)
            states[:, dimension] = np.arange(1, len(states) + 1)
            effects[dimension] += loss * term.of(states)
        return effects

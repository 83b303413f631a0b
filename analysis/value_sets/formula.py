"""A state's value, from coefficients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.value_sets.places import levels_at
from analysis.value_sets.terms import Term
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels, places_of


@dataclass(frozen=True)
class Formula:
    """value = start − (the sum of the losses / divisor) ^ power, or else start × the product of the factors."""

    instrument: Instrument
    levels: Sequence[Sequence[float]]  # for each dimension, the figure at each level from 1
    terms: Mapping[Term, float] = field(default_factory=dict)
    start: float = 1
    divisor: float = 1
    power: float = 1
    is_product: bool = False
    states: Mapping[str, float] = field(default_factory=dict)  # whose values stand in for the formula's

    def at(self, places: np.ndarray) -> np.ndarray:
        states, total = levels_at(places, self.instrument), np.full(len(places), float(self.is_product))
        join = np.multiply if self.is_product else np.add
        with np.errstate(all="ignore"):  # a set with a value that is no number is refused as it is read
            for figures, levels in zip(self.levels, states.T, strict=True):
                join(total, np.array([np.nan, *figures]).take(levels), out=total)
            for term, figure in self.terms.items():
                join(
                    total,
                    figure ** term.of(states) if self.is_product else figure * term.of(states),
                    out=total,
                )
            values = (
                self.start * total if self.is_product else self.start - (total / self.divisor) ** self.power
            )
        if self.states:
            fixed = sorted(self.states)
            known = places_of(as_levels(fixed, self.instrument), self.instrument)
            is_fixed = np.isin(places, known)
            values[is_fixed] = np.array([self.states[own] for own in fixed])[
                known.searchsorted(places[is_fixed])
            ]
        return values

    @property
    def main_effects(self) -> list[np.ndarray] | None:
        """Each level's loss, with the terms that look at its dimension alone. A product has none."""
        if self.is_product:
            return None
        effects = [np.array(losses, dtype=float) for losses in self.levels]
        for term, loss in self.terms.items():
            only, *others = {factor.dimension for factor in term.factors}
            if only is not None and not others:
                effects[only] += loss * term.of(np.indices((len(effects[only]), len(effects)))[0] + 1)
        return effects

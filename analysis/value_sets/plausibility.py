"""Catch the slips that are made in typing a value set from a paper."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.value_sets.formula import Formula
from analysis.value_sets.places import levels_at, surveyed_places
from analysis.value_sets.value_set import HIGHEST_UTILITY, LOWEST_UTILITY, ValueSet
from fieldwork.protocol.states import as_states, strides
from groundwork.errors import InputError

CLEARLY = 0.05  # of a utility. Smaller inconsistencies are common in real sets
LOWEST_FULL_HEALTH = 0.9


def within_bounds(value_set: ValueSet, file_name: str) -> ValueSet:
    """As a table's values are checked."""
    values, instrument, scale = value_set.values, value_set.instrument, value_set.definition.get("scale")
    faults = {
        "no number: check the power and the factors": ~np.isfinite(values),
        'too high for a utility. Is each loss positive? A 0–100 score needs scale = "score"': (
            values > HIGHEST_UTILITY
        )
        & (scale != "score"),
        'too low for a utility. If the figures are right, and not on a latent scale, add scale = "utility"': (
            (values < LOWEST_UTILITY) & (not scale)
        ),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            (state,) = as_states(levels_at(surveyed_places(instrument)[wrong][-1:], instrument))
            raise InputError(f"{file_name}: {state} comes to {values[wrong][-1]:.3g}, which is {fault}.")
    return value_set


def with_doubts(value_set: ValueSet) -> ValueSet:
    """They go with every result."""
    doubts = _doubts(value_set) if value_set.is_utility else ()
    return replace(value_set, cautions=[f"Warning: in {value_set.name}, {doubt}" for doubt in doubts])


def _doubts(value_set: ValueSet) -> Iterator[str]:
    if not LOWEST_FULL_HEALTH <= (best := value_set.values[0]) <= 1 + CLEARLY:
        yield f"full health is {best:.3g}. A paper's constant usually belongs under [terms], as INTERCEPT."
    rise, pair = max(_largest_rises(value_set), key=lambda own: own[0])
    if rise > CLEARLY:
        worse, milder = as_states(levels_at(pair, value_set.instrument))
        yield f"{worse} scores {rise:.3f} more than the milder {milder}. Check the signs: a loss is positive."
    for code, losses in zip(value_set.instrument.codes, value_set.main_effects or (), strict=False):
        if not np.any(losses):
            yield f"{code} has no loss of its own at any level."
    if isinstance(formula := value_set.rule, Formula):
        for term in formula.terms:
            first, *others = term.factors
            is_a_level = not others and len(first.levels) == 1
            if is_a_level and first.dimension is not None:
                figure = formula.levels[first.dimension][int(first.levels) - 1]
                if figure != formula.is_product:
                    yield f"{term.name} counts twice, as it is under both [levels] and [terms]."


def _largest_rises(value_set: ValueSet) -> Iterator[tuple[float, np.ndarray]]:
    """For each dimension, the most that one level worse gains, with the places of the worse and the milder state."""
    instrument = value_set.instrument
    places = surveyed_places(instrument)
    for levels, top, stride in zip(
        levels_at(places, instrument).T, instrument.levels, strides(instrument), strict=True
    ):
        milder = places[levels < top]
        gains = value_set.at(milder + stride) - value_set.values[levels < top]
        yield gains.max(), milder[gains.argmax()] + np.array([stride, 0])

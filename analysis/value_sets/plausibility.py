"""Catch the slips that are made in typing a value set from a paper."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.value_sets.formula import Formula
from analysis.value_sets.places import levels_at, strides, surveyed_places
from analysis.value_sets.value_set import HIGHEST_UTILITY, LOWEST_UTILITY, ValueSet
from fieldwork.protocol.states import as_states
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
    instrument, values, formula = value_set.instrument, value_set.values, value_set.rule
    if not LOWEST_FULL_HEALTH <= values[0] <= 1 + CLEARLY:
        yield f"full health is {values[0]:.3g}. A paper's constant usually belongs under [terms], as INTERCEPT."
    places, rises = surveyed_places(instrument), []
    for dimension, levels, stride in zip(
        instrument.dimensions, levels_at(places, instrument).T, strides(instrument), strict=True
    ):
        better = places[levels < dimension.levels]
        gains = value_set.at(better + stride) - value_set.at(better)
        rises.append((gains.max(), better[gains.argmax()] + np.array([stride, 0])))
        if value_set.main_effects is not None and not np.any(value_set.main_effects[len(rises) - 1]):
            yield f"{dimension.code} has no loss of its own at any level."
    rise, pair = max(rises, key=lambda own: own[0])
    if rise > CLEARLY:
        worse, milder = as_states(levels_at(pair, instrument))
        yield f"{worse} scores {rise:.3f} more than the milder {milder}. Check the signs: a loss is positive."
    if isinstance(formula, Formula):
        for term in formula.terms:
            first, *others = term.factors
            if not others and first.dimension is not None and len(first.levels) == 1:
                figure = formula.levels[first.dimension][int(first.levels) - 1]
                if figure != formula.is_product:
                    yield f"{term.name} counts twice, as it is under both [levels] and [terms]."

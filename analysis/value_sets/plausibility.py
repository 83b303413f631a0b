"""Catch the slips that are made in typing a value set from a paper."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from analysis.value_sets.formula import Formula
from analysis.value_sets.places import levels_at, surveyed_places
from analysis.value_sets.value_set import HIGHEST_UTILITY, LOWEST_UTILITY, ValueSet
from fieldwork.protocol.states import as_states, strides
from groundwork.errors import InputError
from groundwork.messages import Message, note, warning

CLEARLY = 0.05  # of a utility. Smaller inconsistencies are common in real sets
LOWEST_FULL_HEALTH = 0.9


def within_bounds(value_set: ValueSet, file_name: str) -> ValueSet:
    """As a table's values are checked."""
    values = value_set.values
    scale = value_set.definition.get("scale")

    def refuse(wrong: np.ndarray, fault: str) -> None:
        if wrong.any():
            instrument = value_set.instrument
            last_wrong = np.flatnonzero(wrong)[-1]
            (state,) = as_states(levels_at(surveyed_places(instrument)[[last_wrong]], instrument))
            raise InputError(f"{file_name}: {state} comes to {values[last_wrong]:.3g}, which is {fault}.")

    refuse(~np.isfinite(values), "no number: check the power and the factors")
    if scale != "score":
        refuse(
            values > HIGHEST_UTILITY,
            'too high for a utility. Is each loss positive? A 0–100 score needs scale = "score"',
        )
    if not scale:
        refuse(
            values < LOWEST_UTILITY,
            'too low for a utility. If the figures are right, and not on a latent scale, add scale = "utility"',
        )
    return value_set


def with_doubts(value_set: ValueSet) -> ValueSet:
    """They go with every result."""
    doubts = _doubts(value_set) if value_set.is_utility else ()
    cautions = [
        warning("doubtful_set", "in {name}, {doubt}", name=value_set.name, doubt=doubt) for doubt in doubts
    ]
    return replace(value_set, cautions=cautions)


def _doubts(value_set: ValueSet) -> Iterator[Message]:
    best = value_set.values[0]
    if not LOWEST_FULL_HEALTH <= best <= 1 + CLEARLY:
        yield note(
            "full_health_is_not_one",
            "full health is {value:.3g}. A paper's constant usually belongs under [terms], as INTERCEPT.",
            value=best,
        )
    rise = max(_largest_rises(value_set), key=attrgetter("size"))
    if rise.size > CLEARLY:
        worse, milder = as_states(levels_at(np.array([rise.worse, rise.milder]), value_set.instrument))
        yield note(
            "worse_scores_more",
            "{worse} scores {size:.3f} more than the milder {milder}. Check the signs: a loss is positive.",
            worse=worse,
            milder=milder,
            size=rise.size,
        )
    for code, losses in zip(value_set.instrument.codes, value_set.main_effects or (), strict=False):
        if not np.any(losses):
            yield note("no_loss", "{code} has no loss of its own at any level.", code=code)
    if isinstance(value_set.rule, Formula):
        for name in _counted_twice(value_set.rule):
            yield note(
                "counted_twice", "{term} counts twice, as it is under both [levels] and [terms].", term=name
            )


def _counted_twice(formula: Formula) -> Iterator[str]:
    """The terms that are just one level of one dimension, which has a figure already."""
    for term in formula.terms:
        first, *others = term.factors
        if others or len(first.levels) != 1 or first.dimension is None:
            continue
        if formula.levels[first.dimension][int(first.levels) - 1] != formula.neutral_figure:
            yield term.name


class _Rise(NamedTuple):
    size: float
    milder: int  # the places of the two states
    worse: int


def _largest_rises(value_set: ValueSet) -> Iterator[_Rise]:
    """For each dimension, the most that one level worse gains."""
    instrument = value_set.instrument
    places = surveyed_places(instrument)
    levels = levels_at(places, instrument)
    for dimension, stride in enumerate(strides(instrument)):
        can_worsen = levels[:, dimension] < instrument.levels[dimension]
        milder = places[can_worsen]
        gains = value_set.at(milder + stride) - value_set.values[can_worsen]
        largest = milder[gains.argmax()]
        yield _Rise(gains.max(), milder=largest, worse=largest + stride)

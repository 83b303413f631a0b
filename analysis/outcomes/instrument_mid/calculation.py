"""The instrument-defined minimally important difference: what one-level moves are worth."""

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.value_sets.places import can_be_listed, levels_at, surveyed_places
from analysis.value_sets.provenance import notes_on_use, which_set
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.states import as_states, strides
from groundwork.errors import InputError
from groundwork.messages import note
from groundwork.phrases import counted

VARIANTS = ("all", "without_largest")
DIRECTIONS = {"both": (-1, 1), "improving": (-1,), "worsening": (1,)}  # what a move adds to a level


def largest_steps(value_set: ValueSet) -> list[int]:
    """For each dimension, the level from which the next loses most. Of tied steps, the mildest."""
    if value_set.main_effects is not None:
        steps = [np.diff(losses) for losses in value_set.main_effects]
    else:
        steps = _median_steps(value_set)
    return [int(of_a_dimension.round(9).argmax()) + 1 for of_a_dimension in steps]


def _median_steps(value_set: ValueSet) -> list[np.ndarray]:
    """For each dimension, the median loss from each level to the next. It serves where a set is only a table."""
    instrument = value_set.instrument
    places = surveyed_places(instrument)
    levels = levels_at(places, instrument)
    steps = []
    for dimension, stride in enumerate(strides(instrument)):
        medians = []
        for level in range(1, instrument.levels[dimension]):
            starts = places[levels[:, dimension] == level]
            medians.append(np.median(value_set.at(starts) - value_set.at(starts + stride)))
        steps.append(np.array(medians))
    return steps


def moves(
    value_set: ValueSet, places: np.ndarray, variant: str, direction: str
) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the sum of its moves' absolute changes, and their number."""
    if direction not in DIRECTIONS:
        raise InputError(f"The direction is one of {', '.join(DIRECTIONS)}.")
    instrument = value_set.instrument
    values = value_set.at(places)
    levels = levels_at(places, instrument)
    left_out = None if variant == "all" else largest_steps(value_set)
    summed = np.zeros(len(places))
    count = np.zeros(len(places))
    for dimension, stride in enumerate(strides(instrument)):
        for move in DIRECTIONS[direction]:
            # A step between two levels is known by the better of them.
            step = np.minimum(levels[:, dimension], levels[:, dimension] + move)
            can_move = (step >= 1) & (step < instrument.levels[dimension])
            if left_out:
                can_move &= step != left_out[dimension]
            summed[can_move] += np.abs(value_set.at(places[can_move] + move * stride) - values[can_move])
            count += can_move
    return summed, count


def mid_at(value_set: ValueSet, places: np.ndarray, variant: str, direction: str) -> np.ndarray:
    """NaN for a state with no move, and where there is no state."""
    summed, count = moves(value_set, places.clip(0), variant, direction)
    return summed / np.where((count > 0) & (places >= 0), count, np.nan)


def instrument_mid(
    value_set: ValueSet, direction: str = "both", baselines: np.ndarray | None = None
) -> Outcome:
    """A state's MID is the mean absolute change in value when one dimension moves by one level (McClure 2020).

    It is summarised over all states, or over a cohort's `baselines`, given as places among the states. `direction`
    says which moves count. The variant `without_largest` leaves out each dimension's largest step.
    """
    instrument = value_set.instrument
    places = surveyed_places(instrument) if baselines is None else baselines[baselines >= 0]
    if not len(places):
        raise InputError("The cohort has no complete health state.")
    states, of_row = np.unique(places, return_inverse=True)
    by_state = pd.DataFrame(
        {"state": as_states(levels_at(states, instrument)), "value": value_set.at(states)}
    )
    rows = []
    for variant in VARIANTS:
        summed, count = moves(value_set, states, variant, direction)
        by_state[variant] = summed / np.where(count > 0, count, np.nan)
        mids = by_state[variant].iloc[of_row]
        rows.append(
            {
                "variant": variant,
                "mean": mids.mean(),
                "sd": mids.std(),
                "median": mids.median(),
                "q1": mids.quantile(0.25),
                "q3": mids.quantile(0.75),
                "pooled_mean": summed[of_row].sum() / (count[of_row].sum() or np.nan),
                "direction": direction,
                "states": mids.count(),
                "states_without_a_move": mids.isna().sum(),
            }
        )
    notes = [which_set(value_set), *notes_on_use(value_set, baselines)]
    if baselines is None and not can_be_listed(instrument):
        notes.append(
            note(
                "states_sampled",
                "There are too many states to go through, so this is over a random {count:,} of them.",
                count=len(places),
            )
        )
    if baselines is not None and len(baselines) > len(places):
        missing = counted(len(baselines) - len(places), "baseline")
        notes.append(
            note(
                "baselines_missing", "{baselines} had a missing answer, and were left out.", baselines=missing
            )
        )
    return Outcome({"mid": pd.DataFrame(rows), "mid-by-state": by_state}, notes)

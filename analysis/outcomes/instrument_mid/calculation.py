"""The instrument-defined minimally important difference: what one-level moves are worth."""

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.value_sets.places import can_be_listed, levels_at, surveyed_places
from analysis.value_sets.provenance import notes_on_use
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.states import as_states, strides
from groundwork.errors import InputError
from groundwork.phrases import counted

VARIANTS = ("all", "without_largest")
DIRECTIONS = {"both": (-1, 1), "improving": (-1,), "worsening": (1,)}  # what a move adds to a level


def largest_steps(value_set: ValueSet) -> list[int]:
    """For each dimension, the level from which the next loses most. Of tied steps, the mildest."""
    if value_set.main_effects is not None:
        steps = [np.diff(losses) for losses in value_set.main_effects]
    else:
        places, steps = surveyed_places(value_set.instrument), []
        columns = levels_at(places, value_set.instrument).T
        for levels, count, stride in zip(
            columns, value_set.instrument.levels, strides(value_set.instrument), strict=True
        ):
            starts = (places[levels == level] for level in range(1, count))
            steps.append(
                np.array([np.median(value_set.at(own) - value_set.at(own + stride)) for own in starts])
            )
    return [int(own.round(9).argmax()) + 1 for own in steps]


def moves(
    value_set: ValueSet, places: np.ndarray, variant: str, direction: str
) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the sum of its moves' absolute changes, and their number."""
    if direction not in DIRECTIONS:
        raise InputError(f"The direction is one of {', '.join(DIRECTIONS)}.")
    instrument, values = value_set.instrument, value_set.at(places)
    left_out = [0] * len(instrument.levels) if variant == "all" else largest_steps(value_set)
    summed, count = np.zeros(len(places)), np.zeros(len(places))
    columns = levels_at(places, instrument).T
    for levels, top, stride, skipped in zip(
        columns, instrument.levels, strides(value_set.instrument), left_out, strict=True
    ):
        for move in DIRECTIONS[direction]:
            better = np.minimum(levels, levels + move)
            can = (better >= 1) & (better < top) & (better != skipped)
            summed[can] += np.abs(value_set.at(places[can] + move * stride) - values[can])
            count += can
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
        own = by_state[variant].iloc[of_row]
        rows.append(
            {"variant": variant, "mean": own.mean(), "sd": own.std(), "median": own.median()}
            | {"q1": own.quantile(0.25), "q3": own.quantile(0.75)}
            | {"pooled_mean": summed[of_row].sum() / (count[of_row].sum() or np.nan), "direction": direction}
            | {"states": own.count(), "states_without_a_move": own.isna().sum()}
        )
    notes = [f"The value set is {value_set.signature}.", *notes_on_use(value_set, baselines)]
    if baselines is None and not can_be_listed(instrument):
        notes.append(
            f"There are too many states to go through, so this is over a random {len(places):,} of them."
        )
    if missing := 0 if baselines is None else len(baselines) - len(places):
        notes.append(f"{counted(missing, 'baseline')} had a missing answer, and were left out.")
    return Outcome({"mid": pd.DataFrame(rows), "mid-by-state": by_state}, notes)

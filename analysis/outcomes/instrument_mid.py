"""The instrument-defined minimally important difference: what one-level moves are worth."""

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.value_sets.value_set import ValueSet
from groundwork.errors import InputError
from groundwork.phrases import counted

VARIANTS = ("all", "without_largest")
# Where a move over a step can start: at its better level (0) or its worse one (1).
DIRECTIONS = {"both": (0, 1), "improving": (1,), "worsening": (0,)}


def largest_steps(value_set: ValueSet) -> list[int]:
    """For each dimension, the step with the largest loss, counting from 0. Of tied steps, the mildest."""
    grid = value_set.values.reshape(value_set.instrument.levels)
    if value_set.main_effects is not None:
        steps = [np.diff(losses) for losses in value_set.main_effects]
    else:
        losses = [np.moveaxis(-np.diff(grid, axis=axis), axis, 0) for axis in range(grid.ndim)]
        steps = [np.median(loss.reshape(len(loss), -1), axis=1) for loss in losses]
    return [int(own.round(9).argmax()) for own in steps]


def moves(
    value_set: ValueSet, variant: str = "all", direction: str = "both"
) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the sum of its moves' absolute changes, and their number."""
    if direction not in DIRECTIONS:
        raise InputError(f"The direction is one of {', '.join(DIRECTIONS)}.")
    grid = value_set.values.reshape(value_set.instrument.levels)
    summed, count = np.zeros(grid.shape), np.zeros(grid.shape)
    for axis, largest in enumerate(largest_steps(value_set)):
        values, sums, counts = (np.moveaxis(array, axis, 0) for array in (grid, summed, count))
        for step in range(len(values) - 1):
            if variant == "all" or step != largest:
                for start in (step + end for end in DIRECTIONS[direction]):
                    sums[start] += np.abs(values[step] - values[step + 1])
                    counts[start] += 1
    return summed.ravel(), count.ravel()


def mid_by_state(value_set: ValueSet, variant: str = "all", direction: str = "both") -> np.ndarray:
    """NaN for a state with no move."""
    summed, count = moves(value_set, variant, direction)
    return summed / np.where(count > 0, count, np.nan)


def instrument_mid(
    value_set: ValueSet, direction: str = "both", baselines: np.ndarray | None = None
) -> Outcome:
    """A state's MID is the mean absolute change in value when one dimension moves by one level (McClure 2020).

    It is summarised over all states, or over a cohort's `baselines`, given as places among the states. `direction`
    says which moves count. The variant `without_largest` leaves out each dimension's largest step.
    """
    places = np.arange(len(value_set.values)) if baselines is None else baselines[baselines >= 0]
    if not len(places):
        raise InputError("The cohort has no complete health state.")
    by_state, rows = value_set.table[["state", "value"]], []
    for variant in VARIANTS:
        by_state[variant] = mid_by_state(value_set, variant, direction)
        own, (summed, count) = by_state[variant].iloc[places], moves(value_set, variant, direction)
        rows.append(
            {"variant": variant, "mean": own.mean(), "sd": own.std(), "median": own.median()}
            | {"q1": own.quantile(0.25), "q3": own.quantile(0.75)}
            | {"pooled_mean": summed[places].sum() / (count[places].sum() or np.nan), "direction": direction}
            | {"states": own.count(), "states_without_a_move": own.isna().sum()}
        )
    missing = 0 if baselines is None else len(baselines) - len(places)
    notes = list(value_set.notes)
    if missing:
        notes.append(f"{counted(missing, 'baseline')} had a missing answer, and were left out.")
    return Outcome({"mid": pd.DataFrame(rows), "mid-by-state": by_state.iloc[np.unique(places)]}, notes)

"""The instrument-defined minimally important difference: what one-level moves are worth."""

import numpy as np
import pandas as pd

from analysis.outcomes.inputs import Outcome
from analysis.outcomes.scoring import MISSING
from analysis.outcomes.value_sets import ValueSet
from groundwork.errors import InputError
from groundwork.phrases import counted

VARIANTS = ("all", "without_largest")
DIRECTIONS = ("both", "improving", "worsening")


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
    total, count = np.zeros(grid.shape), np.zeros(grid.shape)
    for axis, largest in enumerate(largest_steps(value_set)):
        values, totals, counts = (np.moveaxis(array, axis, 0) for array in (grid, total, count))
        for step in range(len(values) - 1):
            if variant == "all" or step != largest:
                for start in {"both": (step, step + 1), "worsening": (step,), "improving": (step + 1,)}[
                    direction
                ]:
                    totals[start] += np.abs(values[step] - values[step + 1])
                    counts[start] += 1
    return total.ravel(), count.ravel()


def mid_by_state(value_set: ValueSet, variant: str = "all", direction: str = "both") -> np.ndarray:
    """NaN for a state with no move."""
    total, count = moves(value_set, variant, direction)
    return total / np.where(count > 0, count, np.nan)


def instrument_mid(
    value_set: ValueSet, direction: str = "both", baselines: np.ndarray | None = None
) -> Outcome:
    """Over all states, or over a cohort's `baselines`, given as places among the states."""
    places = np.arange(len(value_set.values)) if baselines is None else baselines[baselines != MISSING]
    if not len(places):
        raise InputError("The cohort has no complete health state.")
    by_state, rows = value_set.table[["state", "value"]], []
    for variant in VARIANTS:
        by_state[variant] = mid_by_state(value_set, variant, direction)
        own, (total, count) = by_state[variant].iloc[places], moves(value_set, variant, direction)
        rows.append(
            {"variant": variant, "mean": own.mean(), "sd": own.std(), "median": own.median()}
            | {"q1": own.quantile(0.25), "q3": own.quantile(0.75)}
            | {"pooled_mean": total[places].sum() / (count[places].sum() or np.nan), "direction": direction}
            | {"states": own.count(), "states_without_a_move": own.isna().sum()}
        )
    missing = 0 if baselines is None else len(baselines) - len(places)
    notes = value_set.notes + [
        f"{counted(missing, 'baseline')} had a missing answer, and were left out."
    ] * bool(missing)
    return Outcome({"mid": pd.DataFrame(rows), "mid-by-state": by_state.iloc[np.unique(places)]}, notes)

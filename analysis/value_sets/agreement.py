"""Measure how closely two sets of values for the same states agree."""

import numpy as np


def agreement(first: np.ndarray, second: np.ndarray) -> dict[str, float]:
    """Mean absolute and squared difference, the root of the latter, and Lin's concordance."""
    difference = first - second
    mean_square = float(np.mean(difference**2))
    # Lin sets the mean square against what it would be if the two sets were unrelated.
    if_unrelated = first.var() + second.var() + difference.mean() ** 2
    concordance = 1 - mean_square / if_unrelated if if_unrelated else 1.0
    return {
        "mae": float(np.abs(difference).mean()),
        "msd": mean_square,
        "rmse": mean_square**0.5,
        "concordance": float(concordance),
    }

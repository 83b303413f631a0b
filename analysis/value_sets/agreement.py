"""How closely two sets of values agree."""

import numpy as np


def agreement(first: np.ndarray, second: np.ndarray) -> dict[str, float]:
    """Mean absolute and squared difference, the root of the latter, and Lin's concordance."""
    difference = first - second
    squared = float(np.mean(difference**2))
    spread = first.var() + second.var() + difference.mean() ** 2
    concordance = 1 - squared / spread if spread else 1.0
    return {
        "mae": float(np.abs(difference).mean()),
        "msd": squared,
        "rmse": squared**0.5,
        "concordance": float(concordance),
    }

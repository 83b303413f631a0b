"""Local quadratic regression, as R's loess has it by default. statsmodels' is only linear."""

import numpy as np

SPAN = 0.75
FEWEST_POINTS = 8


def loess(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The smooth at each x. NaN where y is, and everywhere if too few points are known."""
    known, smooth = np.flatnonzero(~np.isnan(y)), np.full(len(x), np.nan)
    for row in known if len(known) >= FEWEST_POINTS else ():
        offsets = x[known] - x[row]
        offsets /= np.sort(np.abs(offsets))[int(SPAN * len(known) + 1e-5) - 1]
        roots = np.sqrt((1 - np.abs(offsets).clip(max=1) ** 3) ** 3)
        smooth[row] = np.linalg.lstsq(np.vander(offsets, 3) * roots[:, None], y[known] * roots)[0][-1]
    return smooth

"""Smooth a curve by loess, as McClure (2020) smooths the MID along the baseline.

At each point, a quadratic is fitted to the nearest points by weighted least squares, and its height there is the
smooth. These are the defaults of R's `loess`. statsmodels' version fits only straight lines.
"""

import numpy as np

SPAN = 0.75  # the share of the points that each quadratic is fitted to
FEWEST_POINTS = 8


def loess(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The smooth at each x. It is NaN where y is, and everywhere if too few points are known."""
    smooth = np.full(len(x), np.nan)
    known = np.flatnonzero(~np.isnan(y))
    if len(known) < FEWEST_POINTS:
        return smooth
    neighbour_count = int(SPAN * len(known) + 1e-5)  # rounded down, as R does it
    for point in known:
        offsets = x[known] - x[point]
        radius = np.sort(np.abs(offsets))[neighbour_count - 1]
        offsets /= radius
        # Tricube weights, which fall from 1 at the point to 0 at the radius.
        weights = (1 - np.abs(offsets).clip(max=1) ** 3) ** 3
        root_weights = np.sqrt(weights)
        design = np.vander(offsets, 3)  # offset², offset and 1
        coefficients = np.linalg.lstsq(design * root_weights[:, None], y[known] * root_weights)[0]
        smooth[point] = coefficients[-1]  # the height where the offset is 0
    return smooth

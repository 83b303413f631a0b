"""The interval that each cTTO answer stands for."""

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.paths import read_path


def interview_floors(dataset: Dataset) -> np.ndarray:
    """The lowest value that each interview's tasks could give, which depends on its arm."""
    protocol = dataset.protocol
    if not protocol.arms:
        return np.full(len(dataset.interviews), protocol.lowest_value)
    codes, arms = pd.factorize(dataset.interviews["arm"])
    return np.array([protocol.imported_floor or protocol.procedure(arm).lowest_value for arm in arms])[codes]


def stated_bounds(tasks: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Lowest and highest utility. A point has equal bounds; an interval with one end given is open."""
    value, low, high = (tasks[name].to_numpy() for name in ("value", "value_low", "value_high"))
    is_point = np.isnan(low) & np.isnan(high)
    if is_point.all():
        return value, value
    return np.where(is_point, value, np.nan_to_num(low, nan=-np.inf)), np.where(
        is_point, value, np.nan_to_num(high, nan=np.inf)
    )


def path_bounds(tasks: pd.DataFrame, floors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `stated_bounds`, but a point answer to the composite task becomes the interval that its path gives."""
    low, high = stated_bounds(tasks)
    codes, paths = pd.factorize(tasks["path"])
    readings = [reading[1:] if (reading := read_path(path)) else (np.nan, np.nan) for path in paths]
    from_path = np.array(readings, dtype=float).reshape(-1, 2)[codes].T
    usable = (low == high) & (floors == -1) & ~np.isnan(from_path[0])
    return np.where(usable, from_path[0], low), np.where(usable, from_path[1], high)

"""Small helpers for NumPy arrays and pandas columns."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

# Far below any real difference, and far above the error of adding up floats.
TOLERANCE = 1e-9
Z_95 = 1.959964


def floats(column: pd.Series) -> np.ndarray:
    return column.to_numpy() if column.dtype == float else column.to_numpy(dtype=float, na_value=np.nan)


def where_known(fired: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """1 or 0, and NaN for 'not assessed'."""
    return np.where(np.isnan(inputs), np.nan, fired)


def texts(column: pd.Series) -> np.ndarray:
    """As np.asarray, without the Series' own checks."""
    return np.asarray(column.array)


def equals(column: pd.Series, text: str) -> np.ndarray:
    """Text here is never missing, so pandas' check for that is not needed. NumPy would copy a bare str for each row."""
    return texts(column) == np.array(text, dtype=object)


def renumbered(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As np.unique's inverse and values, for whole numbers from 0. Small ones need no sorting or hashing."""
    if keys.max(initial=0) > 20 * len(keys):
        return np.unique(keys, return_inverse=True)[::-1]
    is_used = np.zeros(keys.max(initial=0) + 1, dtype=bool)
    is_used[keys] = True
    used = np.flatnonzero(is_used)
    numbers = np.empty(len(is_used), dtype=np.int64)
    numbers[used] = np.arange(len(used))
    return numbers[keys], used


def python_rows(frame: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """Rows of plain values, with None for what is unknown."""
    for start in range(0, len(frame), 10_000):
        part = frame.iloc[start : start + 10_000]
        columns = [
            np.where(part[name].isna(), np.array(None), part[name].to_numpy(dtype=object)) for name in part
        ]
        yield from zip(*(column.tolist() for column in columns), strict=True)

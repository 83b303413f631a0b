"""Small helpers for NumPy arrays and pandas columns."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

# Far below any real difference, and far above the error of adding up floats.
TOLERANCE = 1e-9
Z_95 = 1.959964


def pairs_within(groups: pd.Series | pd.Index) -> tuple[np.ndarray, np.ndarray]:
    """The places of every two rows of one group, the earlier row first. Neighbours come first."""
    rows = pd.DataFrame({"group": pd.factorize(groups)[0], "place": np.arange(len(groups))})
    pairs = rows.merge(rows, on="group", suffixes=("_earlier", "_later"))
    pairs["apart"] = pairs["place_later"] - pairs["place_earlier"]
    pairs = pairs[pairs["apart"] > 0].sort_values("apart", kind="stable")
    return pairs["place_earlier"].to_numpy(), pairs["place_later"].to_numpy()


def equals(column: pd.Series, text: str) -> np.ndarray:
    """`column == text` without the check for missing cells, which takes as long again and shows in a fit's time."""
    return column.to_numpy() == np.array(text, dtype=object)


def distinct(*codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the combinations of these columns, which hold whole numbers from 0.

    Returns each row's number, and for each number a row that has it. pandas' `groupby().ngroup()` would do, but it
    takes over twice as long, four times in every fit (`estimation` in docs/benchmarks.md).
    """
    keys = codes[0] if len(codes) == 1 else np.ravel_multi_index(codes, [own.max() + 1 for own in codes])
    numbers, seen = pd.factorize(keys)
    examples = np.empty(len(seen), dtype=np.int64)
    examples[numbers] = np.arange(len(numbers))
    return numbers, examples


def python_rows(frame: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """Rows of plain values, with None for what is unknown."""
    for start in range(0, len(frame), 10_000):
        part = frame.iloc[start : start + 10_000]
        columns = [
            np.where(part[name].isna(), np.array(None), part[name].to_numpy(dtype=object)) for name in part
        ]
        yield from zip(*(column.tolist() for column in columns), strict=True)


def in_blocks(work: Callable[[np.ndarray], np.ndarray], rows: np.ndarray) -> np.ndarray:
    """Blocks that fit the processor's cache about halve the time of many small steps."""
    return np.concatenate([work(block) for block in np.array_split(rows, 1 + len(rows) // 50_000)])

"""Scoring a million rows in memory, against reading them with pandas."""

import io
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import evenpoint
from benchmarks.measuring import in_turns, report


def read(content: bytes, dtype: Any) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=dtype)


def main() -> None:
    levels = pd.DataFrame(
        np.random.default_rng(1).integers(1, 6, (1_000_000, 5)), columns=["mo", "sc", "ua", "pd", "ad"]
    )
    states = pd.DataFrame({"state": levels @ [10_000, 1000, 100, 10, 1]})
    for name, table, dtype in (
        ("Five columns", levels, None),
        ("One code", states, None),
        ("One code as text", states, str),
    ):
        content = table.to_csv(index=False).encode()
        scoring = partial(evenpoint.score, read(content, dtype), "spain-2018")
        ours, reading = in_turns(scoring, partial(read, content, dtype), repeats=9)
        ratio = ours / reading
        report(name, f"{ratio:.2f} of the time to read them", "1", ratio < 1)


if __name__ == "__main__":
    main()

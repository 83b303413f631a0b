"""Scoring a million rows in memory, against reading them with pandas."""

import io
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import evenpoint
from benchmarks.measuring import in_turns, report
from fieldwork.protocol.instrument import Instrument

ROWS = 1_000_000
LARGE = (
    'instrument = "Ten dimensions"\n[levels]\n'
    + "".join(f"d{code} = [0, 0.01, 0.03, 0.08, 0.12]\n" for code in "abcdefghij")
    + "[terms]\nINTERCEPT = 0.02\nN45 = 0.05\n"
)


def read(content: bytes, dtype: Any) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=dtype)


def files(instrument: Instrument) -> Iterator[tuple[str, bytes, Any]]:
    count = len(instrument.levels)
    drawn = np.random.default_rng(1).integers(1, np.array(instrument.levels) + 1, (ROWS, count))
    levels = pd.DataFrame(drawn, columns=instrument.codes)
    states = pd.DataFrame({"state": levels @ 10 ** np.arange(count)[::-1]}).to_csv(index=False).encode()
    yield "a column for each dimension", levels.to_csv(index=False).encode(), None
    yield "one code", states, None
    yield "one code as text", states, str


def measure(title: str, names: list[str]) -> None:
    """Every set is timed. The three slowest are timed again beside the reading, and the worst is reported."""
    for layout, content, dtype in files(evenpoint.value_set(names[0]).instrument):
        table = read(content, dtype)
        works = [partial(evenpoint.score, table, name) for name in names]
        first = in_turns(*works, repeats=1)
        slowest = [works[place] for place in np.argsort(first)[-3:]]
        reading, *ours = in_turns(partial(read, content, dtype), *slowest, repeats=9)
        ratio = max(ours) / reading
        report(f"{title}, {layout}", f"at most {ratio:.2f} of the time to read them", "1", ratio < 1)


def main() -> None:
    warnings.filterwarnings("ignore", ".* is disputed|the published crosswalk")
    sets = evenpoint.value_sets()
    for levels, own in sets.groupby(sets["instrument"].str[-2:]):
        measure(f"{len(own)} sets for {levels}", list(own["name"]))
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "large.toml")).write_text(LARGE)
        measure("A set for 9.8 million states", [str(file)])


if __name__ == "__main__":
    main()

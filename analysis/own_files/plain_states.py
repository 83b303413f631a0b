"""Find the cells that are plainly states, such as 21345, all at once.

Reading each distinct cell in turn would give the same. But a large instrument has millions of states, and a million
rows would then take several seconds more (`scoring` in docs/benchmarks.md).
"""

import numpy as np
import pandas as pd

from analysis.value_sets.places import MISSING
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels, places_of


def plain_places(cells: pd.Series, instrument: Instrument) -> np.ndarray:
    """Each cell's place among the states, or MISSING if it is anything else."""
    of_row, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = pd.Series(distinct).astype("str").str.removesuffix(".0")  # numbers are floats if any is missing
    is_a_state = texts.str.fullmatch(instrument.state_pattern).to_numpy(dtype=bool)
    places = np.full(len(distinct), MISSING)
    places[is_a_state] = places_of(as_levels(texts[is_a_state], instrument), instrument)
    return places[of_row]

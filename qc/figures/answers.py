"""Face validity and paths: tables over the answers."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from fieldwork.dataset.frames import level_sums
from fieldwork.protocol.paths import read_path
from fieldwork.protocol.schema import Protocol

SPIKES = (-1, -0.5, 0, 0.5, 1)


def means(column: SeriesGroupBy) -> pd.Series:
    """Added in row order. pandas' own sum would round some exact halves the other way, and change the files."""
    return column.agg(lambda own: np.nancumsum(own.to_numpy())[-1:].sum()).astype(float) / column.count()


def value_grid(protocol: Protocol) -> np.ndarray:
    lowest = min(procedure.lowest_value for procedure in protocol.procedures)
    return np.arange(lowest * 20, 21) / 20


def distribution(values: pd.Series, labels: pd.Series, grid: np.ndarray) -> pd.DataFrame:
    """For each label, the share of values at each point of the grid. One off the grid counts at the nearest."""
    points = ((values - grid[0]) * 20).round().clip(0, len(grid) - 1).astype(int)
    shares = points.groupby(labels.to_numpy()).value_counts(normalize=True).unstack(fill_value=0.0)
    return shares.reindex(columns=range(len(grid)), fill_value=0.0).set_axis(grid, axis="columns")


def value_summary(values: SeriesGroupBy) -> dict[str, pd.Series]:
    def count(holds: Callable[[np.ndarray], np.ndarray]) -> pd.Series:
        return values.agg(lambda own: holds(own.to_numpy()).sum()).fillna(0).astype(int)

    return {
        "responses": values.size(),
        "mean": means(values),
        "sd": values.std(),
        "zero": count(lambda own: own == 0),
        "negative": count(lambda own: own < 0),
        "at_minus_one": count(lambda own: own == -1),
        "at_one": count(lambda own: own == 1),
        "at_spikes": count(lambda own: np.isin(own, SPIKES)),
    }


def choice_shares(choices: pd.DataFrame) -> pd.DataFrame:
    """How often the left state won, by how much higher the right state's level sum is."""
    difference = (level_sums(choices["right"]) - level_sums(choices["left"])).rename("difference")
    went_left = (choices["choice"] == "left").groupby(difference)
    return went_left.agg(choices="size", left_share="mean").reset_index()


def path_classes(main: pd.DataFrame, is_composite: pd.Series) -> pd.Series:
    """Missing for a task that has no path, ended on an interval, or is not composite."""
    kinds = {path: reading.kind for path in main["path"].unique() if (reading := read_path(path))}
    return main["path"].map(kinds).where(is_composite & main["value_low"].isna())

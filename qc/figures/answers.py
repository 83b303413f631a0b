"""Face validity and paths: tables over the answers."""

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import level_sums
from fieldwork.protocol.paths import CLASSES, read_path
from fieldwork.protocol.schema import Protocol

SPIKES = (-1, -0.5, 0, 0.5, 1)  # the values at which answers tend to pile up
STEPS = 20  # in a unit of value, so the grid goes by 0.05


def means(values: pd.Series, group: pd.Categorical) -> np.ndarray:
    """For each category. pandas adds up differently, which would move the files' fifth decimal at exact halves."""
    is_known = values.notna().to_numpy()
    codes = group.codes[is_known]
    counts = np.bincount(codes, minlength=len(group.categories))
    sums = np.bincount(codes, weights=values.to_numpy()[is_known], minlength=len(group.categories))
    return sums / np.where(counts > 0, counts, np.nan)


def value_grid(protocol: Protocol) -> np.ndarray:
    lowest = min(procedure.lowest_value for procedure in protocol.procedures)
    return np.arange(lowest * STEPS, STEPS + 1) / STEPS


def distribution(values: pd.Series, labels: pd.Series, grid: np.ndarray) -> pd.DataFrame:
    """For each label, the share of values at each point of the grid. One off the grid counts at the nearest."""
    points = ((values - grid[0]) * STEPS).round().clip(0, len(grid) - 1).astype(int)
    shares = points.groupby(labels.to_numpy()).value_counts(normalize=True).unstack(fill_value=0.0)
    return shares.reindex(columns=range(len(grid)), fill_value=0.0).set_axis(grid, axis="columns")


def value_summary(values: pd.Series, group: pd.Categorical) -> pd.DataFrame:
    """A row for each category."""
    kinds = {
        "zero": values == 0,
        "negative": values < 0,
        "at_minus_one": values == -1,
        "at_one": values == 1,
        "at_spikes": values.isin(SPIKES),
    }
    grouped = values.groupby(group, observed=False)
    table = pd.DataFrame({"responses": grouped.size(), "mean": means(values, group), "sd": grouped.std()})
    return pd.concat([table, pd.DataFrame(kinds).groupby(group, observed=False).sum()], axis="columns")


def choice_shares(choices: pd.DataFrame) -> pd.DataFrame:
    """How often the left state won, by how much higher the right state's level sum is."""
    difference = (level_sums(choices["right"]) - level_sums(choices["left"])).rename("difference")
    went_left = (choices["choice"] == "left").groupby(difference)
    return went_left.agg(choices="size", left_share="mean").reset_index()


def path_classes(main: pd.DataFrame, is_composite: pd.Series) -> pd.Series:
    """Missing for a task that has no path, ended on an interval, or is not composite."""
    class_of_path = {}
    for path in main["path"].unique():
        reading = read_path(path)
        if reading:
            class_of_path[path] = reading.kind
    classes = main["path"].map(class_of_path).astype(pd.CategoricalDtype(CLASSES))
    return classes.where(is_composite & main["value_low"].isna())

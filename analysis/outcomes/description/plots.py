"""Plots that describe a sample's profiles."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from analysis.outcomes.outcome import Tables
from analysis.value_sets.plots import legend, style
from groundwork.documents.charts import DARK, SOFT, name_rows, panels, percent_ticks, whole_ticks

MOST_LINES = 8


def plots(tables: Tables) -> dict[str, Figure]:
    return {
        "levels": _levels(tables["levels"]),
        "profiles": _profiles(tables["profiles"], tables["level-sums"]),
    }


def _levels(table: pd.DataFrame) -> Figure:
    """A panel for each dimension, with a bar for each group."""
    names = list(table["group"].unique())
    top = table["level"].max()
    figure, row = panels(table["dimension"].nunique(), height=1.0 + 0.2 * len(names))
    shades = colormaps["bone_r"](np.linspace(0.06, 0.95, top))
    handles: dict[str, Any] = {}
    for axes, (code, levels) in zip(row, table.groupby("dimension", sort=False), strict=True):
        shares = levels.pivot(index="group", columns="level", values="share").loc[names].fillna(0)
        starts = shares.cumsum(axis=1) - shares
        for level in shares:
            handles[f"Level {level}"] = axes.barh(
                range(len(names)),
                shares[level],
                left=starts[level],
                color=shades[level - 1],
                edgecolor=SOFT,
                lw=0.3,
                label=f"Level {level}",
            )
        axes.set(title=str(code).upper(), xlim=(0, 1), yticks=[], ylim=(len(names) - 0.4, -0.6))
        axes.set_xticks([0, 0.5], ["0", "50%"])
    name_rows(row[0], names, longest=28)
    figure.legend(handles=list(handles.values()), loc="outside lower center", ncols=top)
    return figure


def _profiles(commonest: pd.DataFrame, sums: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(2, height=2.4)
    of_all = commonest[commonest["group"] == sums["group"].iloc[0]]
    left.barh(range(len(of_all)), of_all["share"], color=DARK)
    name_rows(left, list(of_all["state"]))
    left.set(title="The commonest profiles, of all")
    percent_ticks(left.xaxis)
    groups = list(sums.groupby("group", sort=False))
    for place, (name, of_group) in enumerate(groups if len(groups) <= MOST_LINES else groups[:1]):
        right.plot(of_group["level_sum"], of_group["share"], label=name, **style(place, markersize=2.5))
    right.set(title="Level sums", xlabel="Sum of the levels", ylim=(0, None))
    percent_ticks(right.yaxis)
    whole_ticks(right.xaxis)
    legend(right)
    return figure

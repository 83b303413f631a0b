"""The share of answers at each value. Each row of `shares` is a panel, with the row's name as its title."""

import math
from functools import partial

import numpy as np
import pandas as pd
from django.utils.translation import gettext
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from groundwork.arrays import TOLERANCE
from groundwork.documents.charts import DARK, SOFT, WIDTH, Chart, panels, percent_ticks, set_title, with_fonts
from qc.figures.review import Review

PANELS_PER_PAGE = 36
STEP = 0.05
GREY = "#c5cac9"


def overall(review: Review) -> list[Chart]:
    if review.main.empty:
        return []
    worst = review.protocol.instrument.worst
    by_state = review.distributions("state")
    of_worst = by_state[by_state.index == worst].rename(lambda state: f"The worst state, {state}")
    return [partial(_draw_row, pd.concat([review.distributions().set_axis(["All states"]), of_worst]), None)]


def own_values(review: Review, name: str) -> list[Chart]:
    by_name = review.distributions("interviewer")
    if name not in by_name.index:
        return []
    theirs = by_name.loc[[name]].set_axis([gettext("All states")])
    return [partial(_draw_row, theirs, review.distributions().iloc[0])]


def by_interviewer(review: Review) -> list[Chart]:
    by_name = review.distributions("interviewer")
    in_order = by_name.loc[[name for name in review.names if name in by_name.index]]
    return _small_multiples(in_order, behind=review.distributions().squeeze(axis="index"))


def by_level_sum(review: Review) -> list[Chart]:
    return _small_multiples(review.distributions("level_sum").rename("Level sum {}".format), behind=None)


def by_arm(review: Review) -> list[Chart]:
    if review.arms.empty:
        return []
    return _small_multiples(review.distributions("arm"), behind=review.distributions().squeeze(axis="index"))


def draw_shares(axes: Axes, shares: pd.Series, behind: pd.Series | None) -> None:
    values = shares.index.to_numpy(dtype=float)
    if behind is not None:
        axes.stairs(behind, np.append(values, values[-1] + STEP) - STEP / 2, fill=True, color=GREY)
    # One outline that drops to 0 between the bars, as a page of these has well over a thousand.
    half = STEP * (0.4 if behind is None else 0.275)
    edges = np.column_stack([values - half, values + half]).ravel()
    heights = np.column_stack([shares, np.zeros(len(shares))]).ravel()[:-1]
    axes.stairs(heights, edges, fill=True, color=DARK)
    axes.set_xlim(values[0] - 1.5 * STEP, values[-1] + 1.5 * STEP)


def _draw_row(shares: pd.DataFrame, behind: pd.Series | None) -> Figure:
    figure, row = panels(len(shares), height=1.9)
    for axes, (title, own) in zip(row, shares.iterrows(), strict=True):
        draw_shares(axes, own, behind)
        axes.set(title=title, xlabel=gettext("Value"), xticks=np.arange(own.index[0], 1.1, 0.5))
        percent_ticks(axes.yaxis)
    return with_fonts(figure)


def _small_multiples(shares: pd.DataFrame, behind: pd.Series | None) -> list[Chart]:
    """All to one scale. One extreme spike must not flatten every other panel, so a bar may be cut."""
    if shares.empty:
        return []
    top = max(0.1, math.ceil(20 * shares.max(axis=1).quantile(0.85)) / 20)
    columns = next((across for across in (3, 4) if len(shares) <= across**2), 6)
    return [
        partial(_draw_grid, shares.iloc[start : start + PANELS_PER_PAGE], behind, top, columns)
        for start in range(0, len(shares), PANELS_PER_PAGE)
    ]


def _draw_grid(shares: pd.DataFrame, behind: pd.Series | None, top: float, columns: int) -> Figure:
    rows = math.ceil(len(shares) / columns)
    height = rows * (1.1 if columns == 3 else 0.88)
    figure = Figure(figsize=(WIDTH, height))
    margins = {"left": 0.05, "right": 0.99, "bottom": 0.2 / height, "top": 1 - 0.17 / height}
    grid = figure.add_gridspec(rows, columns, wspace=0.12, hspace=0.55, **margins)
    for place, (title, own) in enumerate(shares.iterrows()):
        axes = figure.add_subplot(grid[place])
        draw_shares(axes, own, behind)
        set_title(axes, title, longest=108 // columns, size=7, weight="bold", pad=3)
        axes.set(ylim=(0, top), xticks=np.arange(own.index[0], 1.1), yticks=[])
        axes.spines["left"].set_visible(False)
        axes.tick_params(length=2, labelsize=6.5, labelbottom=place + columns >= len(shares))
        if place % columns == 0:
            axes.set_yticks([top], [f"{top:.0%}"])
        if own.max() > top + TOLERANCE:
            peak = own.idxmax()
            offset, side = (-STEP, "right") if peak > 0 else (STEP, "left")
            axes.text(peak + offset, top, f"{own.max():.0%}", ha=side, va="top", size=6, color=SOFT)
    return figure

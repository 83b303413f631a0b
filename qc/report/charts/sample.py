"""Who has been interviewed, and when."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from fieldwork.dataset.frames import level_sums
from groundwork.documents.charts import ACCENT, DARK, INK, MID, SOFT, Chart, name_rows, panels, whole_ticks
from qc.figures.progress import Forecast
from qc.figures.review import Review
from qc.figures.sample import by_week

MOST_WEEKS = 30
MOST_DAYS = 730
MOST_CELLS_WITH_NUMBERS = 240


class _Bars(NamedTuple):
    title: str
    counts: pd.Series
    width: float


def progress(review: Review) -> list[Chart]:
    return [partial(_draw_progress, forecast) for forecast in review.forecasts.values()]


def _draw_progress(forecast: Forecast) -> Figure:
    figure, (axes,) = panels(height=1.9)
    so_far = forecast.so_far
    done = so_far.iloc[-1]
    today = pd.Timestamp(forecast.today)
    first = so_far.index[0] - pd.Timedelta(days=1)
    last = today if forecast.per_week else so_far.index[-1] + pd.Timedelta(days=1)
    days = [first, *so_far.index, last]
    counts = [0, *so_far, done]
    axes.fill_between(days, counts, step="post", color=MID, alpha=0.35, linewidth=0)
    axes.plot(days, counts, drawstyle="steps-post", color=DARK, label="Usable interviews")
    axes.axhline(
        forecast.target, color=SOFT, linewidth=0.8, linestyle=":", label=f"Target, {forecast.target:,}"
    )
    if forecast.end:
        name = f"At the recent pace: {forecast.end.day} {forecast.end:%B %Y}"
        axes.plot(
            [today, pd.Timestamp(forecast.end)],
            [done, forecast.target],
            "--D",
            color=ACCENT,
            markevery=[1],
            label=name,
        )
    # A device's clock may be years behind.
    left = max(first, so_far.index[-1] - pd.Timedelta(days=MOST_DAYS))
    right = max(pd.Timestamp(forecast.end or last), left + pd.Timedelta(days=7))
    axes.set(xlim=(left, right + (right - left) / 50), ylim=(0, 1.08 * max(done, forecast.target)))
    locator = AutoDateLocator(minticks=4, maxticks=10)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    whole_ticks(axes.yaxis)
    figure.legend(loc="outside upper left", ncols=3)
    return figure


def weeks(review: Review) -> list[Chart]:
    if not review.has_interviewers:
        return []
    table = by_week(review.interviewed.interviews, review.zone)
    return [] if table.empty else [partial(_draw_weeks, table, review.names)]


def _draw_weeks(table: pd.DataFrame, names: Sequence[str]) -> Figure:
    mondays = pd.date_range(end=table.columns.max(), periods=MOST_WEEKS, freq="7D")
    mondays = mondays[mondays >= table.columns.min()]
    counts = table.reindex(index=names, columns=mondays, fill_value=0).to_numpy()
    figure, (axes,) = panels(height=0.6 + min(0.17 * len(names), 7.5))
    shades = LinearSegmentedColormap.from_list("counts", ["white", MID, DARK])
    edges = np.arange(len(mondays) + 1) - 0.5, np.arange(len(names) + 1) - 0.5
    axes.pcolormesh(*edges, counts, cmap=shades, vmin=0, edgecolors="white", linewidth=0.8)
    if counts.size <= MOST_CELLS_WITH_NUMBERS:
        for (row, column), count in np.ndenumerate(counts):
            colour = "white" if count > 0.65 * counts.max() else INK
            axes.text(column, row, count or "", ha="center", va="center", size=6.5, color=colour)
    for column, in_week in enumerate(counts.sum(axis=0)):
        axes.text(column, -0.7, in_week, ha="center", va="bottom", size=6.5, weight="bold")
    shown = range(0, len(mondays), math.ceil(len(mondays) / 10))
    axes.set_xticks(shown, [f"{mondays[week].day} {mondays[week]:%b}" for week in shown])
    axes.spines[:].set_visible(False)
    name_rows(axes, names)
    return figure


def respondents(review: Review) -> list[Chart]:
    people = review.data.interviews
    own_states = people["own_state"][people["own_state"] != ""]
    return _side_by_side(
        _Bars("Age", (people["age"] // 5 * 5 + 2.5).value_counts(), width=4.4),
        _Bars("Own health, 0 to 100", ((people["own_vas"] / 5).round() * 5).value_counts(), width=4.4),
        _Bars("Own health, level sum", level_sums(own_states).value_counts(), width=0.85),
    )


def blocks(review: Review) -> list[Chart]:
    parts = [
        _Bars("Interviews by cTTO block", review.blocks["ctto"], width=0.8),
        _Bars("Interviews by choice block", review.blocks["dce"], width=0.8),
    ]
    return _side_by_side(*(part for part in parts if len(part.counts) > 1))  # one block needs no balance


def _side_by_side(*parts: _Bars) -> list[Chart]:
    known = [part for part in parts if part.counts.sum()]
    return [partial(_draw_bars, known)] if known else []


def _draw_bars(parts: list[_Bars]) -> Figure:
    figure, row = panels(len(parts), height=1.4)
    for axes, (title, counts, width) in zip(row, parts, strict=True):
        axes.bar(counts.index.astype(float), counts.astype(float), width, color=DARK)
        axes.set_title(title)
        whole_ticks(axes.xaxis, axes.yaxis)
    return figure

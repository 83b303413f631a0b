"""Plots of value sets and fits."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from groundwork.documents.charts import (
    ACCENT,
    DARK,
    INK,
    LIGHT,
    MID,
    SOFT,
    label,
    name_rows,
    panels,
    percent_ticks,
)

# Each differs in colour, dash and marker, so that any one of them tells the lines apart.
STYLES: list[dict[str, Any]] = [
    {"color": colour, "linestyle": dashes, "marker": marker}
    for colour, dashes, marker in zip(
        [DARK, ACCENT, MID, INK, SOFT] * 3, ["-", "--", "-.", ":"] * 4, "os^DvP<X>*phHd8", strict=False
    )
]


def style(place: int, **changes: Any) -> dict[str, Any]:
    return STYLES[place % len(STYLES)] | changes


def legend(axes: Any, **placing: Any) -> None:
    """With users' names as they are, in any script. Unless it is placed, the figure grows to hold it below."""
    lines = [line for line in axes.get_lines() if not line.get_label().startswith("_child")]
    names = [label(line.get_label(), 52) for line in lines]
    families = list(dict.fromkeys(family for name in names for family in name["fontfamily"]))
    entries = [f" {name['s']}" for name in names]  # matplotlib hides an entry that begins with _
    font = {"family": families, "size": 7}
    if placing:
        axes.legend(lines, entries, prop=font, **placing)
        return
    columns = 2 if any(len(name["s"]) > 22 for name in names) else 4
    axes.figure.set_figheight(axes.figure.get_figheight() + 0.08 + 0.16 * math.ceil(len(names) / columns))
    axes.figure.legend(lines, entries, prop=font, loc="outside lower center", ncols=columns)


def _density(axes: Any, sets: Mapping[str, np.ndarray]) -> None:
    everything = np.concatenate(list(sets.values()))
    width = np.ptp(everything) / 40 or 0.01
    at = np.linspace(everything.min() - width, everything.max() + width, 160)
    for place, (name, values) in enumerate(sets.items()):
        counts, edges = np.histogram(values, 400)
        density = np.exp(-0.5 * ((at[:, None] - (edges[:-1] + edges[1:]) / 2) / width) ** 2) @ counts
        axes.plot(
            at, density / (len(values) * width * np.sqrt(2 * np.pi)), label=name, **style(place, marker="")
        )
    axes.set(title="Density over the states", xlabel="Value", ylim=(0, axes.get_ylim()[1] * 1.1))


def distribution(values: np.ndarray) -> Figure:
    figure, (axes,) = panels(height=2.1)
    axes.stairs(*np.histogram(values, 50), fill=True, color=DARK)
    axes.set(xlabel="Value", ylabel="States")
    return figure


def between_sets(sets: Mapping[str, np.ndarray]) -> Figure:
    """Densities, and quantiles against the first set's."""
    figure, (left, right) = panels(2, height=2.6)
    _density(left, sets)
    legend(left)
    shares, (first, *others) = np.linspace(0, 1, 41), sets.values()
    right.axline((first.mean(), first.mean()), slope=1, color=LIGHT)
    for place, values in enumerate(others, 1):
        right.plot(
            np.quantile(first, shares),
            np.quantile(values, shares),
            **style(place, linestyle="", markersize=2.5),
        )
    right.set(title="Q-Q plot", xlabel="Quantile of the first set")
    return figure


def decrements(sets: Mapping[str, pd.Series], levels: list[int]) -> Figure:
    """Each set's loss by term, with a line for each dimension."""
    figure, (axes,) = panels(height=2.7)
    terms = next(iter(sets.values())).index
    breaks = np.cumsum([count - 1 for count in levels[:-1]])
    for place, (name, losses) in enumerate(sets.items()):
        x, y = (
            np.insert(np.asarray(own, dtype=float), breaks, np.nan) for own in (range(len(terms)), losses)
        )
        axes.plot(x, y, label=name, **style(place, markersize=3, linewidth=0.9))
    axes.axhline(0, color=LIGHT, zorder=0)
    axes.set_xticks(range(len(terms)), terms, rotation=0 if len(terms) <= 20 else 90, size=6.5)
    axes.set(ylabel="Loss against level 1")
    legend(axes)
    return figure


def observed_against_predicted(observed: np.ndarray, predicted: Mapping[str, np.ndarray]) -> Figure:
    figure, (axes,) = panels(height=2.7)
    axes.axline((0, 0), slope=1, color=LIGHT)
    for place, (name, values) in enumerate(predicted.items()):
        axes.plot(
            observed,
            values,
            label=name,
            **style(place, linestyle="", markersize=3, markerfacecolor="none", markeredgewidth=0.7),
        )
    axes.set(xlabel="Observed mean of the state", ylabel="Predicted value")
    legend(axes)
    return figure


def _along_states(states: Any) -> tuple[Figure, Any, np.ndarray]:
    figure, (axes,) = panels(height=2.9)
    places, named = np.arange(len(states)), slice(None, None, math.ceil(len(states) / 45))
    axes.axhline(0, color=LIGHT, zorder=0)
    axes.set_xticks(places[named], list(states)[named], rotation=90, size=6)
    axes.set(xlabel="Valued states, from the best", ylabel="Value", xlim=(-1, len(states)))
    return figure, axes, places


def state_intervals(table: pd.DataFrame) -> Figure:
    """Each valued state's two intervals, and its observed mean."""
    table = table.sort_values("value", ascending=False)
    figure, axes, places = _along_states(table["state"])
    axes.vlines(
        places, table["low_with_misfit"], table["high_with_misfit"], color=MID, lw=1, label="With misfit"
    )
    axes.vlines(places, table["low"], table["high"], color=DARK, lw=2.6, label="Sampling error alone")
    axes.plot(places, table["observed"], "o", color=ACCENT, markersize=2.2, label="Observed mean")
    axes.legend(loc="upper right")
    return figure


def answer_intervals(bounds: pd.DataFrame) -> Figure:
    figure, axes, places = _along_states(bounds.index)
    axes.vlines(
        places,
        bounds["low"],
        bounds["high"],
        color=MID,
        lw=2,
        label="From the mean lower to the mean upper end",
    )
    axes.plot(places, bounds["value"], "o", color=INK, markersize=2.2, label="Mean value")
    axes.legend(loc="upper right")
    return figure


def estimates_with_intervals(names: list[str], estimates: Any, low: Any, high: Any, what: str) -> Figure:
    figure, (axes,) = panels(height=0.8 + min(0.17, 7.5 / len(names)) * len(names))
    rows = np.arange(len(names))
    axes.hlines(rows, low, high, color=MID)
    axes.plot(estimates, rows, "o", color=DARK)
    axes.set_xlabel(what)
    name_rows(axes, names)
    return figure


def among_published(own: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """A row for each set, by its lowest value: its range, its share below 0, and the ranks of its dimensions."""
    sets = pd.concat([own, published]).sort_values("lowest", kind="stable")
    rows, place = np.arange(len(sets)), sets.index.get_loc(own.index[0])
    colours = [ACCENT if row == place else MID for row in rows]
    figure, (ranges, shares, order) = panels(3, height=0.7 + 0.128 * len(sets))
    ranges.get_gridspec().set_width_ratios([5, 3, 2.4])
    ranges.hlines(rows, sets["lowest"], sets["highest"], colors=colours, linewidth=4)
    ranges.axvline(0, color=SOFT, linewidth=0.6)
    ranges.set(title="Range of values")
    name_rows(ranges, list(sets["name"]), longest=32)
    ranges.get_yticklabels()[place].set(fontweight="bold", color=ACCENT)
    shares.hlines(rows, 0, sets["share_below_zero"], colors=colours, linewidth=4)
    shares.set(title="States below 0", xlim=(0, None))
    percent_ticks(shares.xaxis)
    ranks = sets.filter(like="rank_")
    order.pcolormesh(
        np.arange(ranks.shape[1]), rows, ranks, cmap="bone", vmin=0, vmax=5.3, edgecolors="white", lw=0.5
    )
    order.set_xticks(range(ranks.shape[1]), ranks.columns.str.removeprefix("rank_").str.upper())
    order.set(title="Order, darkest first")
    order.spines[:].set_visible(False)
    for axes in shares, order:
        axes.set(yticks=[], ylim=ranges.get_ylim())
    for axes in ranges, shares, order:
        axes.axhspan(place - 0.5, place + 0.5, facecolor="none", edgecolor=ACCENT, linewidth=0.9, zorder=3)
    return figure

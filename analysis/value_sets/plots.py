"""Draw value sets and fits, and give the plots of `analysis` their line styles and legends.

Each plot is a function that takes figures and returns a matplotlib `Figure`. Sizes are in inches.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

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

# Neighbouring lines differ in colour, dash and marker, so that any one of these tells them apart.
COLOURS = [DARK, ACCENT, MID, INK, SOFT]
DASHES = ["-", "--", "-.", ":"]
MARKERS = "os^DvP<X>*phHd8"

LONGEST_LEGEND_ENTRY = 52  # characters
LONGEST_IN_FOUR_COLUMNS = 22
LEGEND_MARGIN = 0.08
LEGEND_ROW_HEIGHT = 0.16
MOST_UPRIGHT_LABELS = 20  # more are turned on their side
MOST_STATES_NAMED = 45


def style(place: int, **changes: object) -> dict[str, Any]:
    """The arguments of `Axes.plot` for the line at this place. The styles repeat when the markers run out."""
    place %= len(MARKERS)
    return {
        "color": COLOURS[place % len(COLOURS)],
        "linestyle": DASHES[place % len(DASHES)],
        "marker": MARKERS[place],
        **changes,
    }


def legend(axes: Axes, loc: Literal["center right"] | None = None) -> None:
    """Name the lines as the user did, in any script. Without a `loc`, the figure grows to hold the legend below."""
    # matplotlib labels a line that was given no name as _child0, _child1 and so on.
    lines = [line for line in axes.get_lines() if not str(line.get_label()).startswith("_child")]
    names = []
    font_families = []
    for line in lines:
        shown = label(str(line.get_label()), LONGEST_LEGEND_ENTRY)
        names.append(shown["s"])
        font_families += shown["fontfamily"]
    entries = [f" {name}" for name in names]  # matplotlib hides an entry that begins with _
    font = {"family": list(dict.fromkeys(font_families)), "size": 7}
    if loc:
        axes.legend(lines, entries, prop=font, loc=loc)
        return
    columns = 2 if any(len(name) > LONGEST_IN_FOUR_COLUMNS for name in names) else 4
    rows = math.ceil(len(names) / columns)
    figure = axes.figure.figure
    figure.set_figheight(figure.get_figheight() + LEGEND_MARGIN + LEGEND_ROW_HEIGHT * rows)
    figure.legend(lines, entries, prop=font, loc="outside lower center", ncols=columns)


def _draw_densities(axes: Axes, sets: Mapping[str, np.ndarray]) -> None:
    """Gaussian kernel estimates, with one bandwidth for all the sets."""
    all_values = np.concatenate(list(sets.values()))
    spread = np.ptp(all_values)
    bandwidth = spread / 40 if spread else 0.01
    grid = np.linspace(all_values.min() - bandwidth, all_values.max() + bandwidth, 160)
    for place, (name, values) in enumerate(sets.items()):
        # A kernel for each narrow bin looks the same as one for each state, of which there may be millions.
        counts, edges = np.histogram(values, bins=400)
        centres = (edges[:-1] + edges[1:]) / 2
        kernels = np.exp(-0.5 * ((grid[:, None] - centres) / bandwidth) ** 2)
        density = kernels @ counts / (len(values) * bandwidth * np.sqrt(2 * np.pi))
        axes.plot(grid, density, label=name, **style(place, marker=""))
    axes.set(title="Density over the states", xlabel="Value", ylim=(0, axes.get_ylim()[1] * 1.1))


def distribution(values: np.ndarray) -> Figure:
    figure, (axes,) = panels(height=2.1)
    counts, edges = np.histogram(values, bins=50)
    axes.stairs(counts, edges, fill=True, color=DARK)
    axes.set(xlabel="Value", ylabel="States")
    return figure


def between_sets(sets: Mapping[str, np.ndarray]) -> Figure:
    """Densities, and quantiles against the first set's."""
    figure, (left, right) = panels(2, height=2.6)
    _draw_densities(left, sets)
    legend(left)
    first, *others = sets.values()
    shares = np.linspace(0, 1, 41)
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
    # A NaN between two dimensions breaks the line there.
    breaks = np.cumsum([count - 1 for count in levels[:-1]])
    x = np.insert(np.arange(len(terms), dtype=float), breaks, np.nan)
    for place, (name, losses) in enumerate(sets.items()):
        y = np.insert(losses.to_numpy(dtype=float), breaks, np.nan)
        axes.plot(x, y, label=name, **style(place, markersize=3, linewidth=0.9))
    axes.axhline(0, color=LIGHT, zorder=0)
    rotation = 0 if len(terms) <= MOST_UPRIGHT_LABELS else 90
    axes.set_xticks(range(len(terms)), terms, rotation=rotation, size=6.5)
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


def _along_states(states: Collection[str]) -> tuple[Figure, Axes]:
    """An empty plot of values, on which the states stand at 0, 1, 2 and so on."""
    figure, (axes,) = panels(height=2.9)
    step = math.ceil(len(states) / MOST_STATES_NAMED)
    axes.axhline(0, color=LIGHT, zorder=0)
    axes.set_xticks(range(0, len(states), step), list(states)[::step], rotation=90, size=6)
    axes.set(xlabel="Valued states, from the best", ylabel="Value", xlim=(-1, len(states)))
    return figure, axes


def state_intervals(table: pd.DataFrame) -> Figure:
    """Each valued state's two intervals, and its observed mean."""
    table = table.sort_values("value", ascending=False)
    figure, axes = _along_states(table["state"])
    places = np.arange(len(table))
    axes.vlines(
        places, table["low_with_misfit"], table["high_with_misfit"], color=MID, lw=1, label="With misfit"
    )
    axes.vlines(places, table["low"], table["high"], color=DARK, lw=2.6, label="Sampling error alone")
    axes.plot(places, table["observed"], "o", color=ACCENT, markersize=2.2, label="Observed mean")
    axes.legend(loc="upper right")
    return figure


def answer_intervals(bounds: pd.DataFrame) -> Figure:
    """Each valued state's mean value, within the mean interval that people's paths to their answers imply."""
    figure, axes = _along_states(bounds.index)
    places = np.arange(len(bounds))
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


def estimates_with_intervals(
    names: list[str], estimates: ArrayLike, low: ArrayLike, high: ArrayLike, what: str
) -> Figure:
    """A row for each name. `what` labels the axis."""
    row_height = min(0.17, 7.5 / len(names))  # many rows are squeezed, to stay on one page
    figure, (axes,) = panels(height=0.8 + row_height * len(names))
    rows = np.arange(len(names))
    axes.hlines(rows, low, high, color=MID)
    axes.plot(estimates, rows, "o", color=DARK)
    axes.set_xlabel(what)
    name_rows(axes, names)
    return figure


def among_published(itself: pd.DataFrame, published: pd.DataFrame) -> Figure:
    """A row for each set, by its lowest value: its range, its share below 0, and the ranks of its dimensions."""
    sets = pd.concat([itself, published]).sort_values("lowest", kind="stable")
    rows = np.arange(len(sets))
    its_row = sets.index.get_loc(itself.index[0])
    colours = [ACCENT if row == its_row else MID for row in rows]
    figure, (ranges, shares, order) = panels(3, height=0.7 + 0.128 * len(sets))
    grid = ranges.get_gridspec()
    assert grid
    grid.set_width_ratios([5, 3, 2.4])

    ranges.hlines(rows, sets["lowest"], sets["highest"], colors=colours, linewidth=4)
    ranges.axvline(0, color=SOFT, linewidth=0.6)
    ranges.set(title="Range of values")
    name_rows(ranges, list(sets["name"]), longest=32)
    ranges.get_yticklabels()[its_row].set(fontweight="bold", color=ACCENT)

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
        axes.axhspan(
            its_row - 0.5, its_row + 0.5, facecolor="none", edgecolor=ACCENT, linewidth=0.9, zorder=3
        )
    return figure

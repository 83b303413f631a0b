"""The report's charts. Each returns an address for <img>, or nothing where there is nothing to draw."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fieldwork.dataset.frames import level_sums
from fieldwork.protocol.paths import CLASSES
from groundwork.documents.charts import (
    ACCENT,
    DARK,
    DPI,
    INK,
    LIGHT,
    MID,
    SOFT,
    WIDTH,
    as_address,
    label,
    name_rows,
    panels,
)
from groundwork.phrases import number
from qc.figures.review import Review

MOST_WEEKS = 30
PANELS_PER_IMAGE = 36


def _rectangles(x: np.ndarray, y: Any, width: Any, height: Any) -> Any:
    left, bottom, right, top = np.broadcast_arrays(x, y, x + width, y + height)
    return np.stack([np.stack([left, left, right, right], -1), np.stack([bottom, top, top, bottom], -1)], -1)


def _bars(axes: Any, x: Any, heights: Any, width: float, colour: str = DARK) -> None:
    """One collection, which draws much faster than a patch for each bar."""
    corners = _rectangles(np.asarray(x, dtype=float) - width / 2, 0, width, np.asarray(heights, dtype=float))
    axes.add_collection(PolyCollection(corners, facecolors=colour, linewidths=0))
    axes.autoscale_view()
    axes.set_ylim(bottom=0)


def _whole_ticks(*scales: Any) -> None:
    for scale in scales:
        scale.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def _percent_ticks(scale: Any) -> None:
    scale.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    scale.set_major_formatter(PercentFormatter(1, decimals=0))


def weeks(table: pd.DataFrame, names: Sequence[str]) -> str:
    if table.empty:
        return ""
    mondays = pd.date_range(end=table.columns.max(), periods=MOST_WEEKS, freq="7D")
    mondays = mondays[mondays >= table.columns.min()]
    counts = table.reindex(index=names, columns=mondays, fill_value=0).to_numpy()
    figure, (axes,) = panels(height=0.75 + min(0.17, 7.5 / len(names)) * len(names), left=1.15, bottom=0.3)
    shades = LinearSegmentedColormap.from_list("counts", ["white", MID, DARK])
    edges = np.arange(len(mondays) + 1) - 0.5, np.arange(len(names) + 1) - 0.5
    axes.pcolormesh(*edges, counts, cmap=shades, vmin=0, edgecolors="white", linewidth=0.8)
    if counts.size <= 240:
        for (row, column), count in np.ndenumerate(counts):
            colour = "white" if count > 0.65 * counts.max() else INK
            axes.text(column, row, count or "", ha="center", va="center", size=6.5, color=colour)
    for column, total in enumerate(counts.sum(axis=0)):
        axes.text(column, -0.7, total, ha="center", va="bottom", size=6.5, weight="bold")
    shown = range(0, len(mondays), math.ceil(len(mondays) / 10))
    axes.set_xticks(shown, [f"{mondays[week].day} {mondays[week]:%b}" for week in shown])
    axes.spines[:].set_visible(False)
    name_rows(axes, names)
    return as_address(figure)


def _counts_side_by_side(parts: dict[str, tuple[pd.Series, float]], height: float) -> str:
    """Each part is a title, with counts by a number and the width of a bar."""
    parts = {title: part for title, part in parts.items() if part[0].sum()}
    if not parts:
        return ""
    figure, row = panels(len(parts), height=height, left=0.42, bottom=0.25)
    for axes, (title, (counts, width)) in zip(row, parts.items(), strict=True):
        _bars(axes, counts.index, counts, width)
        axes.set_title(title)
        _whole_ticks(axes.xaxis, axes.yaxis)
    return as_address(figure)


def respondents(interviews: pd.DataFrame) -> str:
    own_states = interviews["own_state"][interviews["own_state"] != ""]
    parts = {
        "Age": ((interviews["age"] // 5 * 5 + 2.5).value_counts(), 4.4),
        "Own health, 0 to 100": (((interviews["own_vas"] / 5).round() * 5).value_counts(), 4.4),
        "Own health, level sum": (level_sums(own_states).value_counts(), 0.85),
    }
    return _counts_side_by_side(parts, height=1.5)


def blocks(ctto: pd.DataFrame, dce: pd.DataFrame) -> str:
    parts = {
        "Interviews by cTTO block": (ctto["count"], 0.8),
        "Interviews by choice block": (dce["count"], 0.8),
    }
    return _counts_side_by_side(parts, height=1.35)


def values_side_by_side(parts: dict[str, pd.Series], behind: pd.Series | None = None) -> str:
    if not parts:
        return ""
    figure, row = panels(len(parts), height=1.9, left=0.45)
    for axes, (title, shares) in zip(row, parts.items(), strict=True):
        if behind is not None:
            _bars(axes, behind.index, behind, 0.05, "#c5cac9")
        _bars(axes, shares.index, shares, 0.04 if behind is None else 0.024)
        axes.set_ylim(0, 1.08 * max(shares.max(), 0 if behind is None else behind.max()))
        axes.set(title=title, xlabel="Value", xticks=np.arange(shares.index[0], 1.1, 0.5))
        _percent_ticks(axes.yaxis)
    return as_address(figure)


def small_multiples(
    shares: pd.DataFrame, titles: Sequence[str], behind: pd.Series | None = None
) -> list[str]:
    """A distribution for each row, all to one scale. Several images where one would not fit a page."""
    if shares.empty:
        return []
    # One extreme spike must not flatten every other panel; a bar that is cut says its height.
    top = max(0.1, math.ceil(20 * np.quantile(shares.max(axis=1), 0.85)) / 20)
    columns = 3 if len(shares) <= 9 else 4 if len(shares) <= 16 else 6
    return [
        _grid(shares.iloc[start : start + PANELS_PER_IMAGE], titles[start:], behind, top, columns)
        for start in range(0, len(shares), PANELS_PER_IMAGE)
    ]


def _grid(
    shares: pd.DataFrame, titles: Sequence[str], behind: pd.Series | None, top: float, columns: int
) -> str:
    """All panels are drawn in one Axes, in which a panel is one unit square."""
    rows, grid = math.ceil(len(shares) / columns), shares.columns.to_numpy(dtype=float)
    figure = Figure(figsize=(WIDTH, rows * (1.1 if columns == 3 else 0.88)), dpi=DPI)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.3, columns), ylim=(0, rows))
    axes.set_axis_off()
    step, tall = 0.86 / len(grid), 0.6
    offsets = 0.05 + step * np.arange(len(grid))
    own, pooled, baselines = [], [], []
    for panel, heights in enumerate(shares.to_numpy()):
        x, y = panel % columns, rows - 1 - panel // columns + 0.18
        inset = 0.08 if behind is None else 0.2
        own.append(
            _rectangles(
                x + offsets + inset * step, y, (1 - 2 * inset) * step, tall * np.minimum(heights / top, 1)
            )
        )
        if behind is not None:
            pooled.append(_rectangles(x + offsets, y, step, tall * np.minimum(behind.to_numpy() / top, 1)))
        baselines.append([(x + 0.05, y), (x + 0.91, y)])
        axes.text(x + 0.05, y + tall + 0.04, **label(titles[panel], 108 // columns), size=7, weight="bold")
        if heights.max() > top + 1e-9:
            place = offsets[heights.argmax()]
            side = (
                {"x": x + place - 0.01, "ha": "right"}
                if place > 0.5
                else {"x": x + place + 0.04, "ha": "left"}
            )
            axes.text(**side, y=y + tall, s=f"{heights.max():.0%}", va="top", size=6, color=SOFT)
        if panel + columns >= len(shares):
            for point in np.flatnonzero(grid == grid.round()):
                axes.text(
                    x + offsets[point] + step / 2,
                    y - 0.03,
                    number(grid[point]),
                    ha="center",
                    va="top",
                    size=6.5,
                    color=SOFT,
                )
        if x == 0:
            axes.text(0, y + tall, f"{top:.0%}", ha="right", va="top", size=6.5, color=SOFT)
    for corners, colour in ((pooled, "#c5cac9"), (own, DARK)):
        if corners:
            axes.add_collection(
                PolyCollection(list(np.concatenate(corners)), facecolors=colour, linewidths=0), autolim=False
            )
    axes.add_collection(LineCollection(baselines, colors=SOFT, linewidths=0.5), autolim=False)
    return as_address(figure)


def funnel(review: Review) -> str:
    team = review.interviewers[review.interviewers["valuers"] > 0]
    deviations = review.interviews["deviation"]
    if len(team) < 2 or not deviations.std() > 0:
        return ""
    figure, (axes,) = panels(height=2.7, left=0.6)
    people = np.linspace(max(1, team["valuers"].min() * 0.6), team["valuers"].max() * 1.15, 80)
    for z, style, name in ((1.96, "--", "95%"), (3.09, ":", "99.8%")):
        reach = z * deviations.std() / np.sqrt(people)
        axes.plot(
            people,
            deviations.mean() + reach,
            style,
            color=SOFT,
            linewidth=0.8,
            label=f"{name} of chance variation",
        )
        axes.plot(people, deviations.mean() - reach, style, color=SOFT, linewidth=0.8)
    axes.axhline(deviations.mean(), color=LIGHT, zorder=0)
    calm, alerted = team[~team["value_alert"]], team[team["value_alert"]]
    axes.plot(
        calm["valuers"],
        calm["deviation"],
        "o",
        color=DARK,
        markerfacecolor="white",
        markersize=4.5,
        label="Interviewer",
    )
    axes.plot(
        alerted["valuers"],
        alerted["deviation"],
        "D",
        color=ACCENT,
        markersize=4.5,
        label="With a value alert",
    )
    span = people[-1] - people[0]
    for place, row in enumerate(alerted.sort_values("deviation").itertuples()):
        side = 1 if place % 2 else -1  # neighbours' names go to opposite sides
        axes.text(
            row.valuers + side * span * 0.01,
            row.deviation,
            **label(row.interviewer),
            ha="left" if side > 0 else "right",
            va="center",
            size=7,
        )
    axes.set(xlabel="Respondents", ylabel="Mean difference from the state means")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0)
    _whole_ticks(axes.xaxis)
    return as_address(figure)


def severity(by_level_sum: pd.DataFrame, choices: pd.DataFrame, distances: pd.DataFrame) -> str:
    count = sum(not table.empty for table in (by_level_sum, choices, distances))
    if not count:
        return ""
    figure, row = panels(count, height=2.1, left=0.48)
    remaining = iter(row)
    if not by_level_sum.empty:
        axes = next(remaining)
        spread = by_level_sum["sd"].fillna(0)
        axes.errorbar(
            by_level_sum["level_sum"], by_level_sum["mean"], spread, fmt="o", color=DARK, ecolor=MID
        )
        axes.set(title="Mean value, ± 1 SD", xlabel="Level sum")
    if not distances.empty:
        axes = next(remaining)
        for name, style, colour in (("tied", "s--", SOFT), ("inconsistent", "o-", ACCENT)):
            axes.plot(
                distances["distance"],
                distances[name] / distances["pairs"],
                style,
                color=colour,
                markersize=2.5,
                label=name.title(),
            )
        axes.set(
            title="Dominance pairs",
            xlabel="Difference in level sum",
            ylim=(0, max(0.05, 1.25 * axes.get_ylim()[1])),
        )
        axes.legend(loc="upper right", borderaxespad=0)
        _percent_ticks(axes.yaxis)
    if not choices.empty:
        axes = next(remaining)
        sizes = 3 + 25 * choices["choices"] / choices["choices"].max()
        axes.scatter(
            choices["difference"], choices["left_share"], sizes, color=DARK, linewidths=0, clip_on=False
        )
        axes.set(title="Left state chosen", xlabel="Level sum, right less left", ylim=(0, 1))
        _percent_ticks(axes.yaxis)
    _whole_ticks(*(axes.xaxis for axes in row))
    return as_address(figure)


def sequence(ctto: pd.DataFrame, dce: pd.DataFrame) -> str:
    titles = {
        "median_seconds": "Median seconds",
        "changed_risk": "Changed answer, relative risk",
        "modal_risk": "Modal answer, relative risk",
    }
    titles = {
        name: title for name, title in titles.items() if ctto[name].notna().any() or dce[name].notna().any()
    }
    if not titles:
        return ""
    figure, row = panels(len(titles), height=1.8, left=0.42)
    for axes, (name, title) in zip(row, titles.items(), strict=True):
        for table, style, colour, task in ((ctto, "o-", DARK, "cTTO"), (dce, "s--", ACCENT, "Choices")):
            if table[name].notna().any():
                axes.plot(table["position"], table[name], style, color=colour, markersize=2.5, label=task)
        if name.endswith("risk"):
            axes.axhline(1, color=LIGHT, zorder=0)
        axes.set(title=title, xlabel="Position", ylim=(0, axes.get_ylim()[1] * 1.15))
        axes.locator_params("y", nbins=4)
        _whole_ticks(axes.xaxis)
    row[0].legend(loc="lower left", ncols=2, borderaxespad=0.2, columnspacing=1)
    return as_address(figure)


def paths(review: Review) -> str:
    columns = [f"{kind}_share" for kind in CLASSES]
    team = review.interviewers.dropna(subset=columns)
    if team.empty:
        return ""
    shares = np.vstack([[review.overall[name] for name in columns], team[columns].to_numpy()])
    figure, (axes,) = panels(height=0.7 + min(0.16, 7.8 / len(shares)) * len(shares), left=1.15, bottom=0.25)
    starts = shares.cumsum(axis=1) - shares
    for place, (kind, colour) in enumerate(zip(CLASSES, (INK, MID, LIGHT, ACCENT), strict=True)):
        corners = _rectangles(starts[:, place], np.arange(len(shares)) - 0.4, shares[:, place], 0.8)
        axes.add_collection(
            PolyCollection(
                corners, facecolors=colour, linewidths=0, label=kind.replace("_", "-").capitalize()
            )
        )
    axes.set_xlim(0, 1.02)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0)
    _percent_ticks(axes.xaxis)
    name_rows(axes, ["All", *team["interviewer"]])
    return as_address(figure)


def own_times(review: Review, name: str) -> str:
    """One interviewer's times, interview by interview, against the team's median."""
    own = review.interviews[review.interviews["interviewer"] == name].sort_values(
        "started_utc", kind="stable"
    )
    titles = {"example_seconds": "Minutes on the examples", "ctto_seconds": "Minutes on the main tasks"}
    titles = {column: title for column, title in titles.items() if own[column].notna().any()}
    if not titles:
        return ""
    figure, row = panels(len(titles), height=1.9, left=0.42)
    for axes, (column, title) in zip(row, titles.items(), strict=True):
        axes.plot(np.arange(1, len(own) + 1), own[column] / 60, "o-", color=DARK)
        axes.axhline(
            review.interviews[column].median() / 60,
            color=SOFT,
            linestyle="--",
            linewidth=0.8,
            label="Team's median",
        )
        axes.set(title=title, xlabel="Interview, in start order", ylim=(0, axes.get_ylim()[1] * 1.25))
        _whole_ticks(axes.xaxis, axes.yaxis)
    row[-1].legend(loc="upper right", borderaxespad=0)
    return as_address(figure)

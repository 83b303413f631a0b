"""Answers against the severity of the states, and against their place in the interview."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from groundwork.documents.charts import (
    ACCENT,
    DARK,
    LIGHT,
    MID,
    SOFT,
    Chart,
    panels,
    percent_ticks,
    whole_ticks,
)
from qc.figures.answers import choice_shares
from qc.figures.review import Review
from qc.indicators.dominance import tally

SEQUENCE_TITLES = {
    "median_seconds": "Median seconds",
    "changed_risk": "Changed answer, relative risk",
    "modal_risk": "Modal answer, relative risk",
}


def severity(review: Review) -> list[Chart]:
    parts = [
        (_mean_values, review.by_level_sum),
        (_dominance, tally(review.pairs, ["distance"])),
        (_left_chosen, choice_shares(review.data.main_choices)),
    ]
    known = [partial(plot, table) for plot, table in parts if not table.empty]
    return [partial(_draw_severity, known)] if known else []


def _draw_severity(plots: Sequence[Callable[[Axes], None]]) -> Figure:
    figure, row = panels(len(plots), height=2.1)
    for axes, plot in zip(row, plots, strict=True):
        plot(axes)
        whole_ticks(axes.xaxis)
    return figure


def _mean_values(table: pd.DataFrame, axes: Axes) -> None:
    axes.errorbar(table["level_sum"], table["mean"], table["sd"].fillna(0), fmt="o", color=DARK, ecolor=MID)
    axes.set(title="Mean value, ± 1 SD", xlabel="Level sum")


def _dominance(table: pd.DataFrame, axes: Axes) -> None:
    for name, line, colour in (("tied", "s--", SOFT), ("inconsistent", "o-", ACCENT)):
        share = table[name] / table["pairs"]
        axes.plot(table["distance"], share, line, color=colour, markersize=2.5, label=name.title())
    axes.set(title="Dominance pairs", xlabel="Difference in level sum")
    axes.set_ylim(0, max(0.05, 1.25 * axes.get_ylim()[1]))
    axes.legend(loc="upper right", borderaxespad=0)
    percent_ticks(axes.yaxis)


def _left_chosen(table: pd.DataFrame, axes: Axes) -> None:
    sizes = 3 + 25 * table["choices"] / table["choices"].max()
    axes.scatter(table["difference"], table["left_share"], sizes, color=DARK, linewidths=0, clip_on=False)
    axes.set(title="Left state chosen", xlabel="Level sum, right less left", ylim=(0, 1))
    percent_ticks(axes.yaxis)


def sequence(review: Review) -> list[Chart]:
    ctto = review.ctto_sequence
    dce = review.dce_sequence
    known = [name for name in SEQUENCE_TITLES if ctto[name].notna().any() or dce[name].notna().any()]
    return [partial(_draw_sequence, ctto, dce, known)] if known else []


def _draw_sequence(ctto: pd.DataFrame, dce: pd.DataFrame, measures: list[str]) -> Figure:
    figure, row = panels(len(measures), height=1.8)
    for axes, name in zip(row, measures, strict=True):
        for table, line, colour, task in ((ctto, "o-", DARK, "cTTO"), (dce, "s--", ACCENT, "Choices")):
            if table[name].notna().any():
                axes.plot(table["position"], table[name], line, color=colour, markersize=2.5, label=task)
        if name.endswith("risk"):
            axes.axhline(1, color=LIGHT, zorder=0)
        axes.set(title=SEQUENCE_TITLES[name], xlabel="Position", ylim=(0, axes.get_ylim()[1] * 1.15))
        axes.locator_params("y", nbins=4)
        whole_ticks(axes.xaxis)
    row[0].legend(loc="lower left", ncols=2, borderaxespad=0.2, columnspacing=1)
    return figure

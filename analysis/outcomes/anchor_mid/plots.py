"""The changes in each class of each anchor, and how the MID varies with baseline and by group."""

import pandas as pd
from matplotlib.figure import Figure

from analysis.outcomes.anchor_mid.changes import CLASS_NAMES
from analysis.outcomes.outcome import Tables
from analysis.value_sets.plots import estimates_with_intervals, legend, style
from groundwork.documents.charts import panels, set_title


def plots(tables: Tables) -> dict[str, Figure]:
    figures = {}
    for number, (anchor, changes) in enumerate(tables["changes"].groupby("anchor", sort=False), 1):
        figures[f"ecdf-{number}"] = _changes_by_class(anchor, changes)
    figures["along-baseline"] = _along_baseline(tables["along-baseline"])
    if tables["by-group"].empty:
        return figures
    overall = tables["by-group"].query("direction == 'overall'").dropna()
    for by, groups in overall.groupby("by"):
        what = f"Pooled mean change by {by}, with 95% interval"
        figures[f"by-{by}"] = estimates_with_intervals(
            list(groups["group"]), groups["estimate"], groups["low"], groups["high"], what
        )
    return figures


def _changes_by_class(anchor: str, changes: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=2.5)
    for place, name in enumerate(CLASS_NAMES.values()):
        in_class = changes["change"][changes["class"] == name]
        if len(in_class):
            axes.ecdf(in_class, label=f"{name.capitalize()} ({len(in_class):,})", **style(place, marker=""))
    set_title(axes, f"By the change in {anchor}", longest=70)
    axes.set(xlabel="Improvement in the score", ylabel="Cumulative share")
    legend(axes)
    return figure


def _along_baseline(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=2.4)
    pooled = table[table["anchor"] == "pooled"]
    for place, (direction, windows) in enumerate(pooled.groupby("direction", sort=False)):
        dots = style(place, linestyle="", markersize=1.5, alpha=0.5)
        axes.plot(windows["baseline"], windows["estimate"], **dots)
        axes.plot(windows["baseline"], windows["loess"], label=direction.title(), **style(place, marker=""))
    axes.set(
        title="McClure's moving window, with loess", xlabel="Mean baseline score", ylabel="Pooled mean change"
    )
    legend(axes)
    return figure

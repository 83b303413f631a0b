"""How the chance that people agree with a value set grows with its difference between two states."""

import pandas as pd
from matplotlib.figure import Figure

from analysis.outcomes.outcome import Tables
from analysis.outcomes.threshold.comparisons import OUTCOMES
from analysis.outcomes.threshold.mcclure_models import WITHOUT_TIES
from analysis.value_sets.plots import legend, style
from groundwork.documents.charts import LIGHT, panels

SOURCES = {"ctto": "Pairs of cTTO tasks", "dce": "Choices", "both": "Both"}
CURVES = {"fitted": "Ours, pooled", "random_intercept": "McClure's"}  # by their column of the agreement table


def plots(tables: Tables) -> dict[str, Figure]:
    modelled = tables["random-intercept-chances"]
    figures = {
        "chances": _chances(tables["chances"], "ours, pooled"),
        "random-intercept-chances": _chances(modelled[modelled["source"].isin(SOURCES)], "McClure's"),
    }
    if "agreement" in tables:
        figures["agreement"] = _agreement(tables["agreement"])
    if "ctto-against-choices" in tables:
        figures["ctto-against-choices"] = _ctto_against_choices(modelled)
    return figures


def _chances(table: pd.DataFrame, whose: str) -> Figure:
    by_source = table.groupby("source")
    figure, row = panels(len(by_source), height=2.3)
    for axes, (source, chances) in zip(row, by_source, strict=True):
        for place, outcome in enumerate(OUTCOMES):
            if (chances[outcome] == 0).all():  # a choice is never a tie
                continue
            axes.plot(
                chances["difference"], chances[outcome], label=outcome.title(), **style(place, marker="")
            )
        axes.set(
            title=f"{SOURCES[source]}: {whose}",
            xlabel="Difference in the value set",
            ylabel="Chance",
            ylim=(0, 1),
        )
        legend(axes, loc="center right")
    return figure


def _agreement(table: pd.DataFrame) -> Figure:
    figure, row = panels(2, height=2.3)
    for axes, (curve, title) in zip(row, CURVES.items(), strict=True):
        axes.axhline(0.5, color=LIGHT)
        for place, (source, shares) in enumerate(table.groupby("source")):
            axes.plot(shares["reach"], shares["share"], **style(place, linestyle="", markersize=2))
            axes.plot(shares["reach"], shares[curve], label=SOURCES[source], **style(place, marker=""))
        axes.set(title=title, xlabel="Differences up to", ylabel="Share who mostly agree", ylim=(0, 1))
        axes.locator_params("x", nbins=5)
    legend(row[0])
    return figure


def _ctto_against_choices(modelled: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=2.4)
    better = modelled.pivot(index="difference", columns="source", values="better")
    axes.axline((0, 0), slope=1, color=LIGHT)
    axes.plot(better["dce"], better["ctto"], label="With ties", **style(0, marker=""))
    axes.plot(better["dce"], better[WITHOUT_TIES], label="Without ties", **style(1, marker=""))
    axes.set(xlabel="Chance of better, from choices", ylabel="From cTTO values", xlim=(0, 1), ylim=(0, 1))
    legend(axes)
    return figure

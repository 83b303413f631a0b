"""A plot or two for each outcome method, drawn from its tables."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from statsmodels.nonparametric.smoothers_lowess import lowess

from analysis.outcomes.anchor_mid.changes import CLASS_NAMES
from analysis.outcomes.instrument_mid.calculation import VARIANTS
from analysis.outcomes.norms.calculation import BANDS
from analysis.outcomes.threshold.comparisons import OUTCOMES
from analysis.outcomes.threshold.mcclure_models import WITHOUT_TIES
from analysis.value_sets.plots import estimates_with_intervals, legend, style
from groundwork.documents.charts import ACCENT, DARK, LIGHT, MID, panels, set_title

Tables = dict[str, pd.DataFrame]
MOST_POINTS = 5000
SOURCES = {"ctto": "Pairs of cTTO tasks", "dce": "Choices", "both": "Both"}


def mid(tables: Tables) -> dict[str, Figure]:
    figure, row = panels(2, height=2.4)
    states = tables["mid-by-state"]
    states = states.sample(MOST_POINTS, random_state=1) if len(states) > MOST_POINTS else states
    top = np.nan_to_num(states[list(VARIANTS)].max(axis=None)) * 1.08 or 1
    for axes, variant, title in zip(
        row, VARIANTS, ("All moves", "Without each dimension's largest step"), strict=True
    ):
        known = states.dropna(subset=variant)
        axes.plot(known["value"], known[variant], ".", color=MID, markersize=2, alpha=0.6, markeredgewidth=0)
        if known["value"].nunique() > 10:
            reach = 0.01 * np.ptp(known["value"])
            axes.plot(
                *lowess(known[variant], known["value"], frac=0.5, it=0, delta=reach).T,
                color=DARK,
                linewidth=1.6,
            )
        axes.set(title=title, xlabel="Value of the state", ylabel="MID", ylim=(0, top))
    return {"mid": figure}


def norms(tables: Tables) -> dict[str, Figure]:
    figure, (axes,) = panels(height=2.5)
    table = tables["norms"]
    bands = [band for band in BANDS if band in set(table["age"])] or ["All"]
    for place, (sex, own) in enumerate(table[table["age"].isin(bands)].groupby("sex")):
        x = own["age"].map(bands.index).to_numpy(dtype=float) + 0.06 * place
        axes.vlines(x, own["mean"] - 1.96 * own["se"], own["mean"] + 1.96 * own["se"], color=LIGHT)
        axes.plot(x, own["mean"], label=sex, **style(place))
    axes.set_xticks(range(len(bands)), bands)
    axes.set(xlabel="Age", ylabel="Mean value, with 95% interval")
    legend(axes)
    return {"norms": figure}


def known_groups(tables: Tables) -> dict[str, Figure]:
    groups = tables["groups"]
    mean, reach = groups["mean"], 1.96 * groups["se"]
    return {
        "groups": estimates_with_intervals(
            list(groups["group"]), mean, mean - reach, mean + reach, "Mean value, with 95% interval"
        )
    }


def anchor_mid(tables: Tables) -> dict[str, Figure]:
    figures = {}
    for number, (anchor, changes) in enumerate(tables["changes"].groupby("anchor", sort=False), 1):
        figures[f"ecdf-{number}"], (axes,) = panels(height=2.5)
        for place, name in enumerate(CLASS_NAMES.values()):
            if len(own := changes["change"][changes["class"] == name]):
                axes.ecdf(own, label=f"{name.capitalize()} ({len(own):,})", **style(place, marker=""))
        set_title(axes, f"By the change in {anchor}", longest=70)
        axes.set(xlabel="Improvement in the score", ylabel="Cumulative share")
        legend(axes)
    figures["along-baseline"] = _along_baseline(tables["along-baseline"])
    if tables["by-group"].empty:
        return figures
    for by, groups in tables["by-group"].query("direction == 'overall'").dropna().groupby("by"):
        what = f"Pooled mean change by {by}, with 95% interval"
        figures[f"by-{by}"] = estimates_with_intervals(
            list(groups["group"]), groups["estimate"], groups["low"], groups["high"], what
        )
    return figures


def _along_baseline(table: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=2.4)
    for place, (direction, own) in enumerate(
        table[table["anchor"] == "pooled"].groupby("direction", sort=False)
    ):
        axes.plot(own["baseline"], own["estimate"], **style(place, linestyle="", markersize=1.5, alpha=0.5))
        axes.plot(own["baseline"], own["loess"], label=direction.title(), **style(place, marker=""))
    axes.set(
        title="McClure's moving window, with loess", xlabel="Mean baseline score", ylabel="Pooled mean change"
    )
    legend(axes)
    return figure


def threshold(tables: Tables) -> dict[str, Figure]:
    modelled = tables["random-intercept-chances"]
    figures = {
        "chances": _chances(tables["chances"], "ours, pooled"),
        "random-intercept-chances": _chances(modelled[modelled["source"].isin(SOURCES)], "McClure's"),
    }
    if "agreement" in tables:
        figures["agreement"], (ours, his) = panels(2, height=2.3)
        for axes, curve, title in ((ours, "fitted", "Ours, pooled"), (his, "random_intercept", "McClure's")):
            axes.axhline(0.5, color=LIGHT)
            for place, (source, own) in enumerate(tables["agreement"].groupby("source")):
                axes.plot(own["reach"], own["share"], **style(place, linestyle="", markersize=2))
                axes.plot(own["reach"], own[curve], label=SOURCES[source], **style(place, marker=""))
            axes.set(title=title, xlabel="Differences up to", ylabel="Share who mostly agree", ylim=(0, 1))
            axes.locator_params("x", nbins=5)
        legend(ours)
    if "ctto-against-choices" in tables:
        figures["ctto-against-choices"], (axes,) = panels(height=2.4)
        better = modelled.pivot(index="difference", columns="source", values="better")
        axes.axline((0, 0), slope=1, color=LIGHT)
        for place, (source, name) in enumerate((("ctto", "With ties"), (WITHOUT_TIES, "Without ties"))):
            axes.plot(better["dce"], better[source], label=name, **style(place, marker=""))
        axes.set(xlabel="Chance of better, from choices", ylabel="From cTTO values", xlim=(0, 1), ylim=(0, 1))
        legend(axes)
    return figures


def _chances(table: pd.DataFrame, whose: str) -> Figure:
    by_source = table.groupby("source")
    figure, row = panels(len(by_source), height=2.3)
    for axes, (source, own) in zip(row, by_source, strict=True):
        for place, outcome in enumerate(OUTCOMES):
            if not (own[outcome] == 0).all():
                axes.plot(own["difference"], own[outcome], label=outcome.title(), **style(place, marker=""))
        axes.set(
            title=f"{SOURCES[source]}: {whose}",
            xlabel="Difference in the value set",
            ylabel="Chance",
            ylim=(0, 1),
        )
        legend(axes, loc="center right")
    return figure


def qalys(tables: Tables) -> dict[str, Figure]:
    figure, (left, right) = panels(2, height=2.4)
    people = tables["qalys"].dropna(subset="cfb")
    for place, (arm, own) in enumerate(tables["course"].groupby("arm")):
        left.plot(own["years"], own["mean"], label=arm or "All", **style(place))
        if len(changes := people["cfb"][people["arm"] == arm]):
            right.ecdf(changes, **style(place, marker=""))
    left.set(title="Mean value at each visit", xlabel="Years")
    right.set(title="Cumulative share of people", xlabel="QALYs gained over baseline")
    legend(left)
    return {"qalys": figure}


def summary_score(tables: Tables) -> dict[str, Figure]:
    table = tables["decrements"].drop(columns="mean_rating", errors="ignore")
    figure, row = panels(table["dimension"].nunique(), height=2.0)
    for axes, (code, own) in zip(row, table.groupby("dimension", sort=False), strict=True):
        for scheme, look in zip(
            table.columns[2:], ({"color": DARK}, {"color": ACCENT, "linestyle": "--"}), strict=False
        ):
            axes.plot(own["level"], own[scheme], marker="o", label=scheme.replace("_", " "), **look)
        axes.set(
            title=code.upper(),
            xlabel="Level",
            xticks=own["level"],
            ylim=(0, 1.08 * table.iloc[:, 2:].max(axis=None)),
        )
    row[0].set_ylabel("Points lost")
    legend(row[0])
    return {"decrements": figure}

"""One interviewer's interviews against the team's: for an alert, for a batch, and for their pace."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from django.utils.translation import gettext
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groundwork.documents.charts import (
    ACCENT,
    DARK,
    LIGHT,
    SOFT,
    Chart,
    panels,
    percent_ticks,
    whole_ticks,
    with_fonts,
)
from groundwork.phrases import duration, number
from qc.figures.cycle import Batch
from qc.figures.review import Review
from qc.indicators.watch import Alert
from qc.report.charts.distributions import GREY, draw_shares
from qc.report.charts.times import duration_ticks

UNCLIPPED: dict[str, Any] = {"clip_on": False, "in_layout": False}


class _Panel(NamedTuple):
    title: str
    own: pd.Series  # in start order
    others: pd.Series
    show: Callable[[float], str] = duration
    limit: float | None = None


def _in_order(axes: Axes, panel: _Panel, marked: Collection[str], marked_as: str) -> None:
    turns = np.arange(1, len(panel.own) + 1)
    is_marked = panel.own.index.isin(marked)
    if panel.others.notna().any():
        low, middle, high = panel.others.quantile([0.1, 0.5, 0.9])
        axes.axhspan(
            low, high, color=LIGHT, alpha=0.6, linewidth=0, label=gettext("Middle 80% of the team's")
        )
        axes.axhline(middle, color=SOFT, linewidth=0.7, label=gettext("Team's median"))
    if panel.limit:
        axes.axhline(panel.limit, color=ACCENT, linestyle="--", linewidth=0.9, label="Limit")
    axes.plot(turns[~is_marked], panel.own[~is_marked], "o", color=DARK, markersize=2.5, **UNCLIPPED)
    if is_marked.any():
        axes.plot(turns[is_marked], panel.own[is_marked], "D", color=ACCENT, label=marked_as, **UNCLIPPED)
    axes.set(title=panel.title, xlabel=gettext("Interview, in start order"), xlim=(0, len(turns) + 1))
    whole_ticks(axes.xaxis)
    _scale(axes.yaxis, panel)
    if panel.show is duration:
        axes.set_ylim(bottom=0)


def _scale(scale: Axis, panel: _Panel) -> None:
    if panel.show is duration:
        duration_ticks(scale)
    else:
        scale.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=panel.show is number))
        scale.set_major_formatter(lambda value, _: panel.show(value))


def _with_legend(figure: Figure) -> Figure:
    entries = {
        name: handle
        for axes in figure.axes
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=4)
    return figure


def for_alert(review: Review, alert: Alert) -> Chart:
    return partial(_draw_alert, review.so_far, alert)


def _draw_alert(review: Review, alert: Alert) -> Figure:
    track = alert.track
    team = alert.team
    measure = pd.Series(track.measure, review.interviews.index)
    who = team.interviewer[alert.run[0]]
    own = measure[team.interviewer == who].iloc[np.argsort(team.done_before[team.interviewer == who])]
    panel = _Panel(track.label, own, measure[team.others(who)], track.show)
    figure, (left, right) = panels(2, height=2.0)
    _in_order(left, panel, alert.behind, "Behind the alert")
    theirs = measure.iloc[alert.run]
    if alert.alarm.is_about_values:
        draw_shares(right, review.shares_of_values(theirs.index), review.shares_of_values(panel.others.index))
        right.set(xlabel="Value", xticks=np.arange(np.ceil(right.get_xlim()[0] * 2) / 2, 1.1, 0.5))
    else:
        _histograms(right, theirs, panel)
    right.set_title("Since it began (dark), over the team's (grey)")
    percent_ticks(right.yaxis)
    return _with_legend(figure)


def _histograms(axes: Axes, theirs: pd.Series, panel: _Panel) -> None:
    """The last bar takes in the few that lie far out."""
    everything = pd.concat([theirs, panel.others]).dropna()
    top = max(everything.quantile(0.98), theirs.median())
    edges = np.histogram_bin_edges(everything.clip(upper=top), 24)
    for values, colour, width in ((panel.others.dropna(), GREY, 1.0), (theirs.dropna(), DARK, 0.6)):
        shares = np.histogram(values.clip(upper=top), edges)[0] / max(1, len(values))
        axes.bar((edges[1:] + edges[:-1]) / 2, shares, width * np.diff(edges), color=colour)
    axes.set_xlabel(panel.title)
    _scale(axes.xaxis, panel)


def _flag_panels(review: Review, name: str) -> list[_Panel]:
    own = review.flags_of(name)
    others = review.flags[review.flags["interviewer"] != name]
    return [
        _Panel(title, own[column], others[column], show, limit)
        for title, column, show, limit in (
            (
                gettext("Time on the examples"),
                "example_seconds",
                duration,
                review.drawn_limit("example_seconds"),
            ),
            (
                gettext("Time on the main tasks"),
                "ctto_seconds",
                duration,
                review.drawn_limit("ctto_seconds"),
            ),
            ("Time in the examples' lead-time frame", "example_lead_seconds", duration, None),
            (
                "Worst state's value above the lowest",
                "worst_above_lowest",
                partial(number, decimals=2),
                review.drawn_limit("inconsistency"),
            ),
        )
    ]


def _rows(all_panels: list[_Panel], marked: Collection[str], marked_as: str) -> list[Chart]:
    known = [panel for panel in all_panels if panel.own.notna().any()]
    return [
        partial(_draw_row, known[first : first + 2], marked, marked_as) for first in range(0, len(known), 2)
    ]


def _draw_row(row: list[_Panel], marked: Collection[str], marked_as: str) -> Figure:
    figure, all_axes = panels(len(row), height=2.0)
    for axes, panel in zip(all_axes, row, strict=True):
        _in_order(axes, panel, marked, marked_as)
    return with_fonts(_with_legend(figure))


def for_batch(review: Review, name: str, batch: Batch) -> list[Chart]:
    """What each of the four flags looks at."""
    return _rows(_flag_panels(review, name), batch.interviews, f"In batch {batch.number}")


def own_times(review: Review, name: str, *, with_limits: bool) -> list[Chart]:
    times = _flag_panels(review, name)[:2]
    if not with_limits:
        times = [panel._replace(limit=None) for panel in times]
    theirs = review.flags_of(name)
    return _rows(times, theirs.index[theirs["flagged"] == 1], gettext("Flagged"))

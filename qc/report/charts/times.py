"""Each interviewer's times, as distributions against the limits."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import Locator

from groundwork.documents.charts import ACCENT, INK, LIGHT, MID, SOFT, Chart, name_rows, panels
from groundwork.phrases import duration
from qc.figures.review import Review

TITLES = {
    "example_seconds": "Examples",
    "ctto_seconds": "Main tasks",
    "choice_seconds": "A choice",
    "seconds": "Interview",
}
ROWS_PER_PAGE = 45
STEPS = np.array([1, 2, 5, 10, 15, 30, 60, 120, 180, 300, 600, 900, 1200, 1800, 3600])


class _RoundDurations(Locator):
    def __call__(self) -> Any:
        assert self.axis
        low, high = self.axis.get_view_interval()
        least = (high - low) / 4
        step = STEPS[least <= STEPS][0] if least <= STEPS[-1] else 3600 * np.ceil(least / 3600)
        return np.arange(max(0, np.ceil(low / step)) * step, high, step)


def duration_ticks(scale: Axis) -> None:
    scale.set_major_locator(_RoundDurations())
    scale.set_major_formatter(lambda seconds, _: duration(seconds))


def by_interviewer(review: Review) -> list[Chart]:
    known = [column for column in TITLES if review.interviews[column].notna().any()]
    starts = range(0, len(review.names) if known else 0, ROWS_PER_PAGE)
    return [partial(_draw, review, known, review.names[first : first + ROWS_PER_PAGE]) for first in starts]


def _draw(review: Review, columns: list[str], names: list[str]) -> Figure:
    limits = {name: review.drawn_limit(name) for name in ("example_seconds", "ctto_seconds")}
    figure, row = panels(len(columns), height=0.75 + 0.16 * len(names))
    places = np.arange(len(names))
    for axes, column in zip(row, columns, strict=True):
        times: pd.Series = review.interviews[column]
        every = (
            times.groupby(review.interviews["interviewer"]).quantile([0.05, 0.25, 0.5, 0.75, 0.95]).unstack()
        )
        own = every.reindex(names)
        axes.axvline(times.median(), color=LIGHT, zorder=0)
        axes.hlines(places, own[0.05], own[0.95], color=SOFT, linewidth=0.7)
        axes.hlines(places, own[0.25], own[0.75], color=MID, linewidth=6)
        axes.plot(own[0.5], places, "|", color=INK, markersize=6, markeredgewidth=1.2)
        limit = limits.get(column)
        if limit:
            axes.axvline(limit, color=ACCENT, linestyle="--", linewidth=0.9)
        # One interview that was left open overnight must not squeeze the rest.
        reach = max(min(every[0.95].max(), 4 * times.median()), every[0.5].max(), limit or 0, 1)
        axes.set(title=TITLES[column], xlim=(0, 1.05 * reach), ylim=(len(names) - 0.4, -0.6), yticks=[])
        duration_ticks(axes.xaxis)
    name_rows(row[0], names)
    return figure

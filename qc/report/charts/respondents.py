"""How long people took over their choices, against the limit for a speeder."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fieldwork.protocol.attention import SPEEDER
from groundwork.documents.charts import ACCENT, DARK, INK, Chart, panels, whole_ticks
from groundwork.phrases import duration
from qc.figures.review import Review

MOST_BARS = 48
NARROWEST_BAR = 10  # seconds
SHARE_ON_THE_AXIS = 0.97  # someone who left the page open for an hour must not squeeze everyone else


def choice_times(review: Review) -> list[Chart]:
    if not review.judges_respondents:
        return []
    timed = review.respondents_not_excluded.dropna(subset="seconds")
    if timed.empty:
        return []
    limits = {review.protocol.limits(arm).speeder_seconds for arm in timed["arm"].unique()}
    return [partial(_draw, timed, sorted(limits - {0}))]


def _draw(timed: pd.DataFrame, limits: list[float]) -> Figure:
    longest = max([timed["seconds"].quantile(SHARE_ON_THE_AXIS), *limits, NARROWEST_BAR])
    bar = NARROWEST_BAR * math.ceil(longest / MOST_BARS / NARROWEST_BAR)
    edges = np.arange(0, longest + 2 * bar, bar) / 60
    minutes = (timed["seconds"] / 60).clip(upper=edges[-1])
    is_speeder = timed[SPEEDER] == 1

    figure, (axes,) = panels(height=1.9)
    axes.hist(
        [minutes[is_speeder], minutes[~is_speeder]],
        edges.tolist(),
        stacked=True,
        rwidth=0.9,
        color=[ACCENT, DARK],
        label=["Speeders", "Others"],
    )
    for limit in limits:
        axes.axvline(limit / 60, color=INK, linewidth=0.8, linestyle="--", label=f"Limit, {duration(limit)}")
    axes.set(xlabel="Minutes over the choices; the last bar holds all who took longer", ylabel="People")
    whole_ticks(axes.yaxis)
    figure.legend(loc="outside upper left", ncols=4)
    return figure

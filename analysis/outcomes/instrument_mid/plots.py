"""Each state's MID against its value, with a smooth curve through them."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from statsmodels.nonparametric.smoothers_lowess import lowess

from analysis.outcomes.outcome import Tables
from groundwork.documents.charts import DARK, MID, panels

TITLES = {"all": "All moves", "without_largest": "Without each dimension's largest step"}  # by variant
MOST_POINTS = 5000
TOO_FEW_TO_SMOOTH = 10  # distinct values
HEADROOM = 1.08


def plots(tables: Tables) -> dict[str, Figure]:
    return {"mid": mid_by_value(tables["mid-by-state"])}


def mid_by_value(states: pd.DataFrame) -> Figure:
    if len(states) > MOST_POINTS:
        states = states.sample(MOST_POINTS, random_state=1)
    largest = states[list(TITLES)].max(axis=None)
    top = HEADROOM * largest if largest > 0 else 1
    figure, row = panels(2, height=2.4)
    for axes, (variant, title) in zip(row, TITLES.items(), strict=True):
        known = states.dropna(subset=variant)
        axes.plot(known["value"], known[variant], ".", color=MID, markersize=2, alpha=0.6, markeredgewidth=0)
        if known["value"].nunique() > TOO_FEW_TO_SMOOTH:
            step = 0.01 * np.ptp(known["value"])  # between fits this far apart, lowess interpolates
            curve = lowess(known[variant], known["value"], frac=0.5, it=0, delta=step)
            axes.plot(curve[:, 0], curve[:, 1], color=DARK, linewidth=1.6)
        axes.set(title=title, xlabel="Value of the state", ylabel="MID", ylim=(0, top))
    return figure

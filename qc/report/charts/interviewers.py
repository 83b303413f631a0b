"""Interviewers against each other."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fieldwork.protocol.paths import CLASSES
from groundwork.documents.charts import (
    ACCENT,
    DARK,
    INK,
    LIGHT,
    MID,
    SOFT,
    Chart,
    label,
    name_rows,
    panels,
    percent_ticks,
    whole_ticks,
)
from qc.figures.review import Review


def funnel(review: Review) -> list[Chart]:
    team = review.interviewers[review.interviewers["valuers"] > 0]
    deviations = review.interviews["deviation"]
    return [partial(_draw_funnel, team, deviations)] if len(team) > 1 and deviations.std() > 0 else []


def _draw_funnel(team: pd.DataFrame, deviations: pd.Series) -> Figure:
    figure, (axes,) = panels(height=2.7)
    people = np.linspace(max(1, team["valuers"].min() * 0.6), team["valuers"].max() * 1.15, 80)
    mean = deviations.mean()
    for z, dashes, share in ((1.96, "--", "95%"), (3.09, ":", "99.8%")):
        reach = z * deviations.std() / np.sqrt(people)
        axes.plot(
            people, mean + reach, dashes, color=SOFT, linewidth=0.8, label=f"{share} of chance variation"
        )
        axes.plot(people, mean - reach, dashes, color=SOFT, linewidth=0.8)
    axes.axhline(mean, color=LIGHT, zorder=0)
    calm = team[~team["value_alert"]]
    alerted = team[team["value_alert"]]
    axes.scatter(calm["valuers"], calm["deviation"], 20, "white", edgecolors=DARK, label="Interviewer")
    axes.scatter(
        alerted["valuers"], alerted["deviation"], 20, ACCENT, marker="D", label="Differs in the rank test"
    )
    gap = 0.01 * np.ptp(people)
    for place, row in enumerate(alerted.sort_values("deviation").itertuples()):
        offset, side = (gap, "left") if place % 2 else (-gap, "right")  # neighbours go to opposite sides
        axes.text(row.valuers + offset, row.deviation, **label(row.interviewer), ha=side, va="center", size=7)
    axes.set(xlabel="Respondents", ylabel="Mean difference from the state means")
    figure.legend(loc="outside upper right", ncols=4)
    whole_ticks(axes.xaxis)
    return figure


def paths(review: Review) -> list[Chart]:
    columns = [f"{kind}_share" for kind in CLASSES]
    team = review.interviewers.set_index("interviewer")[columns].dropna()
    if team.empty:
        return []
    return [partial(_draw_paths, pd.concat([pd.DataFrame([review.overall], ["All"])[columns], team]))]


def _draw_paths(shares: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=0.6 + min(0.16 * len(shares), 7.8))
    starts = shares.cumsum(axis=1) - shares
    for kind, column, colour in zip(CLASSES, shares, (INK, MID, LIGHT, ACCENT), strict=True):
        name = kind.replace("_", "-").capitalize()
        axes.barh(range(len(shares)), shares[column], left=starts[column], color=colour, label=name)
    axes.set_xlim(0, 1)
    figure.legend(loc="outside upper center", ncols=4)
    percent_ticks(axes.xaxis)
    name_rows(axes, list(shares.index))
    return figure

"""Each arm's mean value over time, and the spread of its people's gains."""

from matplotlib.figure import Figure

from analysis.outcomes.outcome import Tables
from analysis.value_sets.plots import legend, style
from groundwork.documents.charts import panels


def plots(tables: Tables) -> dict[str, Figure]:
    figure, (left, right) = panels(2, height=2.4)
    people = tables["qalys"].dropna(subset="cfb")
    for place, (arm, course) in enumerate(tables["course"].groupby("arm")):
        left.plot(course["years"], course["mean"], label=arm or "All", **style(place))
        gains = people["cfb"][people["arm"] == arm]
        if len(gains):
            right.ecdf(gains, **style(place, marker=""))
    left.set(title="Mean value at each visit", xlabel="Years")
    right.set(title="Cumulative share of people", xlabel="QALYs gained over baseline")
    legend(left)
    return {"qalys": figure}

"""Each group's mean value, with its interval."""

from matplotlib.figure import Figure

from analysis.outcomes.outcome import ROUNDED_Z_95, Tables
from analysis.value_sets.plots import estimates_with_intervals


def plots(tables: Tables) -> dict[str, Figure]:
    groups = tables["groups"]
    mean = groups["mean"]
    margin = ROUNDED_Z_95 * groups["se"]
    figure = estimates_with_intervals(
        list(groups["group"]), mean, mean - margin, mean + margin, "Mean value, with 95% interval"
    )
    return {"groups": figure}

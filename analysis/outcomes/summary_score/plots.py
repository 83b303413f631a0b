"""The points lost at each level, with a panel for each dimension and a line for each scheme of weights."""

from matplotlib.figure import Figure

from analysis.outcomes.outcome import Tables
from analysis.value_sets.plots import legend
from groundwork.documents.charts import ACCENT, DARK, panels

LOOKS = ((DARK, "-"), (ACCENT, "--"))  # a method gives one scheme or two
HEADROOM = 1.08


def plots(tables: Tables) -> dict[str, Figure]:
    table = tables["decrements"]
    schemes = [name for name in table if name not in ("dimension", "level", "mean_rating")]
    top = HEADROOM * table[schemes].max(axis=None)
    figure, row = panels(table["dimension"].nunique(), height=2.0)
    for axes, (code, levels) in zip(row, table.groupby("dimension", sort=False), strict=True):
        for scheme, (colour, line) in zip(schemes, LOOKS, strict=False):
            axes.plot(
                levels["level"],
                levels[scheme],
                marker="o",
                label=scheme.replace("_", " "),
                color=colour,
                linestyle=line,
            )
        axes.set(title=code.upper(), xlabel="Level", xticks=levels["level"], ylim=(0, top))
    row[0].set_ylabel("Points lost")
    legend(row[0])
    return {"decrements": figure}

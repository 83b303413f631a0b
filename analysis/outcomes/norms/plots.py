"""The mean value across the age bands, with a line for each sex."""

from matplotlib.figure import Figure

from analysis.outcomes.norms.calculation import BANDS
from analysis.outcomes.outcome import ROUNDED_Z_95, Tables
from analysis.value_sets.plots import legend, style
from groundwork.documents.charts import LIGHT, panels

SIDEWAYS = 0.06  # of a band's width: each sex is shifted, so that the intervals do not overlap


def plots(tables: Tables) -> dict[str, Figure]:
    figure, (axes,) = panels(height=2.5)
    table = tables["norms"]
    bands = [band for band in BANDS if band in set(table["age"])]
    if not bands:  # nobody's age is known
        bands = ["All"]
    for place, (sex, rows) in enumerate(table[table["age"].isin(bands)].groupby("sex")):
        x = rows["age"].map(bands.index).to_numpy(dtype=float) + SIDEWAYS * place
        margin = ROUNDED_Z_95 * rows["se"]
        axes.vlines(x, rows["mean"] - margin, rows["mean"] + margin, color=LIGHT)
        axes.plot(x, rows["mean"], label=sex, **style(place))
    axes.set_xticks(range(len(bands)), bands)
    axes.set(xlabel="Age", ylabel="Mean value, with 95% interval")
    legend(axes)
    return {"norms": figure}

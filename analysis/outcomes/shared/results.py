"""A method's tables, plots and notes as files."""

from pathlib import Path

from matplotlib.figure import Figure

from analysis.outcomes.outcome import Outcome
from groundwork.documents.charts import as_png
from groundwork.messages import AS_TYPED, Naming, sentences
from groundwork.tables.writer import write_csv


def write_results(
    outcome: Outcome, plots: dict[str, Figure], folder: Path, naming: Naming = AS_TYPED
) -> None:
    for name, table in outcome.tables.items():
        write_csv(table.round(10), folder / f"{name}.csv")
    for name, figure in plots.items():
        (folder / f"{name}.png").write_bytes(as_png(figure))
    lines = sentences(outcome.notes, naming) or ["Nothing was left out."]
    (folder / "notes.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")

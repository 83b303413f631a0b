"""The participant flow, as a table to print and as a diagram."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from groundwork.documents.charts import ACCENT, DARK, DPI, SOFT, WIDTH
from groundwork.documents.printed import Column, Printed, Row, number_column, printed, text_column
from groundwork.phrases import counted, number

_COLUMNS = [
    text_column("Step", "description"),
    Column("People affected", lambda row: "" if row["step"] == "started" else number(row["people_affected"])),
    number_column("Interviews left", "interviews_left"),
    number_column("cTTO values left", "ctto_left"),
    number_column("Choices left", "dce_left"),
]


def flow_table(flow: pd.DataFrame) -> Printed | None:
    return printed(flow.to_dict("records"), _COLUMNS)


def _remaining(row: Row, title: str) -> str:
    return (
        f"{title}: {row['interviews_left']:,}\n"
        f"{counted(row['ctto_left'], 'cTTO value')} from {counted(row['ctto_people_left'], 'person', 'people')}\n"
        f"{counted(row['dce_left'], 'choice')} from {counted(row['dce_people_left'], 'person', 'people')}"
    )


def flow_diagram(flow: pd.DataFrame, is_simulated: bool) -> Figure:
    first, *steps = flow.to_dict("records")
    height = 1.9 + 0.55 * len(steps)
    figure = Figure(figsize=(WIDTH, height), dpi=DPI)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    arrow = {"arrowstyle": "-|>", "color": SOFT, "shrinkA": 0, "shrinkB": 0}

    def box(x: float, y: float, text: str, edge: str, **placing: Any) -> None:
        frame = {"boxstyle": "round,pad=0.6", "facecolor": "white", "edgecolor": edge}
        axes.text(x, y, text, va="center", size=8.5, bbox=frame, **placing)

    axes.annotate("", (1.6, height - 0.8), (1.6, 0.7), arrowprops=arrow)
    box(1.6, 0.5, _remaining(first, "Interviews started"), DARK, ha="center")
    box(1.6, height - 0.5, _remaining(steps[-1], "Interviews kept"), DARK, ha="center")
    for place, step in enumerate(steps):
        y = 1.2 + 0.55 * place
        removed = f"{counted(step['ctto_removed'], 'cTTO value')} and {counted(step['dce_removed'], 'choice')} removed"
        axes.annotate("", (2.92, y), (1.6, y), arrowprops=arrow)
        box(
            3,
            y,
            f"{step['description']}: {counted(step['people_affected'], 'person', 'people')}\n{removed}",
            SOFT,
        )
    if is_simulated:
        axes.text(WIDTH - 0.1, 0.2, "SIMULATED DATA", ha="right", color=ACCENT, weight="bold")
    return figure

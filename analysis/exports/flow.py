"""The participant flow, as a table to print and as a diagram."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fieldwork.sampling.sample import ATTEMPT_OUTCOMES, Response
from groundwork.documents.charts import ACCENT, DARK, DPI, SOFT, WIDTH
from groundwork.documents.printed import Column, Printed, Row, number_column, printed, text_column
from groundwork.phrases import counted, counted_people, number

STARTS = ("approached", "started")
JOINED = "joined_online"  # the one step that adds people
_COLUMNS = [
    text_column("Step", "description"),
    Column("People affected", lambda row: "" if row["step"] in STARTS else number(row["people_affected"])),
    number_column("People left", "people_left"),
    number_column("Interviews left", "interviews_left"),
    number_column("cTTO values left", "ctto_left"),
    number_column("Choices left", "dce_left"),
]


def from_first_approach(flow: pd.DataFrame, response: Response | None, online: int = 0) -> pd.DataFrame:
    """With a sample list, the steps before any interview come first. They count people, in `people_left`.

    Nobody on the list approached the `online` people who began by themselves, so those join last.
    """
    if not response:
        return flow
    left = response.approached
    rows = [("approached", "People approached", left, left)]
    for outcome, label in (ATTEMPT_OUTCOMES | {"appointment": "Appointment still to come"}).items():
        left -= response.unstarted[outcome]
        rows.append((outcome, label, response.unstarted[outcome], left))
    if online:
        rows.append((JOINED, "Joined online, with no interviewer", online, left + online))
    first = pd.DataFrame(rows, columns=["step", "description", "people_affected", "people_left"])
    return pd.concat([first.convert_dtypes(), flow.convert_dtypes()], ignore_index=True)[
        [*flow, "people_left"]
    ]


def flow_table(flow: pd.DataFrame) -> Printed | None:
    return printed(flow.to_dict("records"), _COLUMNS)


def _remaining(row: Row, title: str) -> str:
    return (
        f"{title}: {row['interviews_left']:,}\n"
        f"{counted(row['ctto_left'], 'cTTO value')} from {counted_people(row['ctto_people_left'])}\n"
        f"{counted(row['dce_left'], 'choice')} from {counted_people(row['dce_people_left'])}"
    )


def flow_diagram(flow: pd.DataFrame, is_simulated: bool) -> Figure:
    """Boxes down a line, with a branch to the right for each step that removes people. Lengths are in inches."""
    rows = flow.to_dict("records")
    start = [row["step"] for row in rows].index("started")
    approaches = rows[:start]
    first, *steps = rows[start:]
    top = 0.3 + 0.42 * len(approaches) if approaches else 0
    height = top + 1.9 + 0.55 * len(steps)
    figure = Figure(figsize=(WIDTH, height), dpi=DPI)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    arrow = {"arrowstyle": "-|>", "color": SOFT, "shrinkA": 0, "shrinkB": 0}

    def box(x: float, y: float, text: str, edge: str, **placing: Any) -> None:
        frame = {"boxstyle": "round,pad=0.6", "facecolor": "white", "edgecolor": edge}
        axes.text(x, y, text, va="center", size=8.5, bbox=frame, **placing)

    def branch(y: float, step: Row, more: str = "") -> None:
        head, tail = (2.92, y), (1.6, y)
        if step["step"] == JOINED:
            head, tail = tail, head
        axes.annotate("", head, tail, arrowprops=arrow)
        box(3, y, f"{step['description']}: {counted_people(step['people_affected'])}{more}", SOFT)

    if approaches:
        axes.annotate("", (1.6, top + 0.2), (1.6, 0.3), arrowprops=arrow)
        box(1.6, 0.3, f"People approached: {approaches[0]['people_left']:,}", DARK, ha="center")
    for place, step in enumerate(approaches[1:]):
        branch(0.8 + 0.42 * place, step)
    axes.annotate("", (1.6, height - 0.8), (1.6, top + 0.7), arrowprops=arrow)
    box(1.6, top + 0.5, _remaining(first, "Interviews started"), DARK, ha="center")
    box(1.6, height - 0.5, _remaining(steps[-1], "Interviews kept"), DARK, ha="center")
    for place, step in enumerate(steps):
        removed = f"{counted(step['ctto_removed'], 'cTTO value')} and {counted(step['dce_removed'], 'choice')} removed"
        branch(top + 1.2 + 0.55 * place, step, f"\n{removed}")
    if is_simulated:
        axes.text(WIDTH - 0.1, 0.2, "SIMULATED DATA", ha="right", color=ACCENT, weight="bold")
    return figure

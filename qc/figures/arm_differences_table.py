"""The differences between arms, as the QC report, a fit's report and the study report all print them."""

import pandas as pd

from groundwork.documents.model import Layout, Table, listing
from groundwork.documents.printed import Column, Row, number_column, text_column
from groundwork.phrases import number, p_value
from qc.figures.arm_differences import ALL_STATES


def _states(row: Row) -> str:
    return "All" if row["severity"] == ALL_STATES else row["severity"].capitalize()


COLUMNS = [
    text_column("Arm", "arm"),
    Column("States", lambda row: f"{_states(row)} ({row['states']:,})", is_text=True),
    Column("People", lambda row: f"{row['people']:,} and {row['people_against']:,}"),
    number_column("Difference", "difference", 3),
    number_column("Standard error", "se", 3),
    Column("95% interval", lambda row: f"{number(row['low'], 3)} to {number(row['high'], 3)}"),
    Column("p", lambda row: p_value(row["p"])),
]


def differences_table(differences: pd.DataFrame, caveat: str = "") -> Table:
    """Of a frame that has rows."""
    how = (
        f"An arm's mean value less that of the arm {differences['against'].iloc[0]}, for the states that both valued. "
        "Mild, moderate and severe are thirds of the range of level sums. People are the unit, and are compared "
        "within interviewers. No p is corrected for the number of rows."
    )
    if (differences["unit"] == "interviewer").any():
        how += " Where interviewers had in effect one arm each, they are the unit, and the interval is wide."
    return listing(
        differences, COLUMNS, "The difference between the arms", f"{how} {caveat}".strip(), Layout.BY_CONTENT
    )

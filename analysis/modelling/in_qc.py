"""The section that models add to quality control. QC finds it through the QC_EXTRAS setting."""

from typing import Any

import pandas as pd

from analysis.modelling.influence import influence
from groundwork.documents.printed import number_column, printed, text_column
from groundwork.errors import InputError
from qc.figures.review import Review

INTERVIEWERS_LISTED = 10
COLUMNS = [
    text_column("Left out", "interviewer"),
    number_column("Interviews", "interviews"),
    number_column("Mean change in value", "mean_shift", 3),
    number_column("Largest change", "largest_shift", 3),
    number_column("Change in the worst state", "worst_state_shift", 3),
]


def value_set_so_far(review: Review) -> dict[str, Any]:
    section: dict[str, Any] = {
        "title": "The value set so far",
        "template": "analysis/influence.html",
        "tables": {},
    }
    if review.main.empty:
        return section | {"why_not": "Choices alone give no value set on the QALY scale."}
    try:
        found = influence(review.data)
    except InputError as error:
        return section | {"why_not": str(error)}
    target = review.protocol.qc.value_margin
    precision = {
        "people": found.people,
        "margin": found.margin,
        "target": target,
        "people_needed": found.people_needed,
    }
    largest = found.shifts.sort_values("largest_shift", ascending=False).head(INTERVIEWERS_LISTED)
    return section | {
        "found": found,
        "target": target,
        "still_needed": max(found.people_needed - found.people, 0),
        "shifts": printed(largest.to_dict("records"), COLUMNS),
        "tables": {"influence": found.shifts, "precision": pd.DataFrame([precision])},
    }

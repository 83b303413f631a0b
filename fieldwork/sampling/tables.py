"""The sample as tables, for files, pages and reports."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fieldwork.sampling.categories import joint_parts
from fieldwork.sampling.population import Margin, against_population
from fieldwork.sampling.sample import ATTEMPT_OUTCOMES, Response, Sample
from groundwork.documents.printed import (
    Column,
    Printed,
    Row,
    number_column,
    percent_column,
    printed,
    text_column,
)
from groundwork.phrases import natural_order, number, words

STRATUM = "stratum_"
# Passed over when the file is loaded again.
STANDING_COLUMNS = ("listed", "outcome", "outcome_by", "attempts")
_COLUMNS = [
    text_column("Interviewer", "interviewer"),
    number_column("Not yet approached", "waiting"),
    number_column("Approached", "approached"),
    *(number_column(label, outcome) for outcome, label in ATTEMPT_OUTCOMES.items()),
    number_column("Not finished", "unfinished"),
    number_column("Complete", "complete"),
    percent_column("Response rate", "response_rate"),
]


def people_table(sample: Sample) -> pd.DataFrame:
    names = sorted({name for person in sample.people for name in person.strata})
    rows = [
        (
            one.code,
            one.assigned_to,
            bool(one.entry),
            one.outcome,
            one.by,
            one.attempts,
            *(one.strata.get(name, "") for name in names),
        )
        for one in sample.people
        if one.code
    ]
    return pd.DataFrame(
        rows, columns=["code", "interviewer", *STANDING_COLUMNS, *(STRATUM + name for name in names)]
    )


def _group(row: Row) -> str:
    pairs = joint_parts(row["variable"], row["category"])
    return ", ".join(f"{words(variable)}: {category}" for variable, category in pairs)


def population_table(of: Sequence[Margin], weights: np.ndarray | None = None) -> Printed | None:
    columns = [
        Column("Group", _group, is_text=True),
        number_column("People", "people"),
        percent_column("Sample", "sample", 1),
        percent_column("Population", "population", 1),
        Column("Difference, in points", lambda row: number(100 * (row["sample"] - row["population"]), 1)),
        percent_column("Weighted", "weighted", 1),
    ]
    return printed(against_population(of, weights).to_dict("records"), columns)


def _figures(name: str, response: Response) -> dict[str, Any]:
    outcomes = response.outcomes
    return {
        "interviewer": name,
        "waiting": outcomes[""],
        "approached": response.approached,
        **{outcome: outcomes[outcome] for outcome in ATTEMPT_OUTCOMES},
        "unfinished": outcomes["in_progress"] + outcomes["abandoned"] + outcomes["withdrawn"],
        "complete": outcomes["complete"],
        "response_rate": response.rate,
    }


def response_by_interviewer(sample: Sample) -> list[dict[str, Any]]:
    """An outcome counts for whoever came to it, and a code that has none for whoever holds it."""
    people = defaultdict(list)
    for person in sample.people:
        people[person.by if person.outcome else person.assigned_to].append(person)
    return [
        _figures(name or "Nobody", Response.of(people[name])) for name in sorted(people, key=natural_order)
    ]


def response_table(sample: Sample) -> Printed | None:
    if not sample.response:
        return None
    return printed(response_by_interviewer(sample), _COLUMNS, _figures("All", sample.response))

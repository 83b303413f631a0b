"""An import that names interviews which the study already holds.

What is stored never changes. An interview that was itself imported may gain a table or a detail that it lacked;
one that was conducted here may gain nothing. Anything else is a conflict, and refuses the whole import.
"""

from collections import defaultdict
from typing import Any

import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import INTERVIEWS, RESPONSES
from fieldwork.loading import load_dataset
from fieldwork.models import Study
from groundwork.arrays import python_rows
from groundwork.errors import InputError, quoted

CONFLICTS_LISTED = 20
OWN_COLUMNS = [name for name in INTERVIEWS.names if name not in ("interview", "excluded_reason")]
Details = dict[str, Any]


def merge(study: Study, again: Dataset) -> dict[str, pd.DataFrame]:
    """Store the details that these interviews gain, and return the responses that they gain, by table."""
    stored = load_dataset(study)
    imported = set(study.interviews.filter(slot=None).values_list("code", flat=True))
    conflicts, gained_rows = [], {}

    for table in (schema.name for schema in RESPONSES):
        rows, held = getattr(again, table), _rows_by_interview(getattr(stored, table))
        for code, given in _rows_by_interview(rows).items():
            is_the_same = given == held.get(code)
            fills_a_gap = code not in held and code in imported
            if not (is_the_same or fills_a_gap):
                conflicts.append(
                    f"Interview {quoted(code)} is already in the study, with other {table} rows."
                )
        gained_rows[table] = rows[~rows["interview"].isin(held)]

    held_details = _known_details(stored)
    for code, details in _known_details(again).items():
        before = held_details.get(code, {})
        new = {name: value for name, value in details.items() if value != before.get(name)}
        refused = [name for name in new if name in before or code not in imported]
        if refused:
            conflicts.append(f"Interview {quoted(code)} is already in the study, with another {refused[0]}.")
        elif new:
            _add_details(study, code, new)

    if conflicts:
        listed = conflicts[:CONFLICTS_LISTED]
        if len(conflicts) > CONFLICTS_LISTED:
            listed.append(f"… and {len(conflicts) - CONFLICTS_LISTED:,} more.")
        raise InputError(*listed, "Nothing was imported. Use new ids, or a new study.")
    return gained_rows


def _rows_by_interview(responses: pd.DataFrame) -> dict[str, list[tuple[Any, ...]]]:
    grouped = defaultdict(list)
    for row in python_rows(responses):
        grouped[row[0]].append(row)
    return grouped


def _known_details(dataset: Dataset) -> dict[str, Details]:
    """By interview, the cells of its own row that are not blank."""
    names = [*OWN_COLUMNS, *dataset.question_columns]
    return {
        code: {name: value for name, value in zip(names, values, strict=True) if value not in (None, "")}
        for code, *values in python_rows(dataset.interviews[["interview", *names]])
    }


def _add_details(study: Study, code: str, details: Details) -> None:
    interview = study.interviews.get(code=code)
    columns = {name: value for name, value in details.items() if name in OWN_COLUMNS}
    answers = {name: value for name, value in details.items() if name not in OWN_COLUMNS}
    study.interviews.filter(id=interview.id).update(answers=interview.answers | answers, **columns)

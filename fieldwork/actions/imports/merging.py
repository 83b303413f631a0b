"""Compare a file with the interviews that the study already holds.

What is stored never changes. An interview that was itself imported may gain a table or a detail that it lacked.
Any other difference is a conflict.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from fieldwork.actions.imports.rows import OWN_COLUMNS, insert_frame
from fieldwork.dataset.frames import Dataset
from fieldwork.models import Import
from fieldwork.models.responses import RESPONSE_MODELS
from groundwork.arrays import python_rows

Details = dict[str, object]  # cells of an interview's own row, by column


class Conflict(NamedTuple):
    interview: str
    difference: str  # in words


@dataclass(frozen=True)
class Merge:
    rows: dict[str, pd.DataFrame] = field(default_factory=dict)  # gained, by table
    details: dict[str, Details] = field(default_factory=dict)  # gained, by interview
    conflicts: list[Conflict] = field(default_factory=list)


def compared(stored: Dataset, again: Dataset, imported: Collection[str]) -> Merge:
    merge = Merge()
    for table, rows in again.responses.items():
        held = _rows_by_interview(stored.table(table))
        gaining = []
        for code, given in _rows_by_interview(rows).items():
            if code not in held and code in imported:
                gaining.append(code)
            elif given != held.get(code):
                merge.conflicts.append(Conflict(code, f"other {table} rows"))
        if gaining:
            merge.rows[table] = rows[rows["interview"].isin(gaining)]

    held_details = _known_details(stored)
    for code, details in _known_details(again).items():
        before = held_details.get(code, {})
        new = {name: value for name, value in details.items() if value != before.get(name)}
        refused = [name for name in new if name in before or code not in imported]
        if refused:
            merge.conflicts.append(Conflict(code, f"another {refused[0]}"))
        elif new:
            merge.details[code] = new
    return merge


def _rows_by_interview(responses: pd.DataFrame) -> dict[str, list[tuple[object, ...]]]:
    grouped: dict[str, list[tuple[object, ...]]] = defaultdict(list)
    for row in python_rows(responses):
        grouped[row[0]].append(row)
    return grouped


def _known_details(dataset: Dataset) -> dict[str, Details]:
    """By interview, the cells of its own row that are not blank."""
    names = [*OWN_COLUMNS, *dataset.question_columns]
    details = {}
    for code, *values in python_rows(dataset.interviews[["interview", *names]]):
        cells = zip(names, values, strict=True)
        details[code] = {name: value for name, value in cells if value not in (None, "")}
    return details


def store_gains(record: Import, merge: Merge, ids: dict[str, int]) -> None:
    for table, rows in merge.rows.items():
        insert_frame(RESPONSE_MODELS[table], rows, ids)
        record.tables[table] = [ids[code] for code in rows["interview"].unique()]
    for code, details in merge.details.items():
        interview = record.study.interviews.filter(id=ids[code])
        columns = {name: value for name, value in details.items() if name in OWN_COLUMNS}
        answers = {name: value for name, value in details.items() if name not in OWN_COLUMNS}
        interview.update(answers=interview.values_list("answers", flat=True).get() | answers, **columns)
        record.details.append([ids[code], list(details)])

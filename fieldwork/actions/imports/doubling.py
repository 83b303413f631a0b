"""A de-identified export has other ids, so its own study would take everyone in it for new."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.pseudonyms import PERSON, pseudonyms
from fieldwork.dataset.schema import RESPONSES
from fieldwork.models import Study
from fieldwork.protocol.tables import AnswerTable
from fieldwork.queries.loading import load_dataset
from groundwork.arrays import python_rows
from groundwork.errors import InputError
from groundwork.phrases import counted

Answers = frozenset[tuple[object, ...]]  # one interview's rows in one table


def refuse_own_pseudonyms(study: Study, held: Iterable[str], new: Dataset) -> None:
    in_exports = {name.lower() for name in pseudonyms(held, PERSON, study.seed).values()}
    count = new.interviews["interview"].str.lower().isin(in_exports).sum()
    if count:
        raise InputError(
            f"This is the study's own de-identified export: it holds {counted(count, 'interview')} of the study's "
            "under other ids. Importing it would count them twice, and bring back anyone who has withdrawn since."
        )


def doubling_doubts(study: Study, new: Dataset) -> list[str]:
    """Version 0.1.0 numbered each export afresh, and a copy of a study has another secret. Only the answers tell."""
    if not new.interviews["interview"].str.fullmatch("P[0-9a-f]+", case=False).all():
        return []
    given = _answers(new)
    if not given:
        return []
    held: set[Answers] = set()
    for answers in _answers(load_dataset(study)).values():
        held |= answers
    twins = sum(not held.isdisjoint(answers) for answers in given.values())
    if twins <= len(given) / 2:
        return []
    return [
        f"This looks like a de-identified export of this study: {counted(twins, 'interview')} in it "
        "would repeat, under a new id, the answers of one that the study holds."
    ]


def _answers(dataset: Dataset) -> dict[str, set[Answers]]:
    """By interview, its answers in each table, as a cleaned export would keep them."""
    by_interview = defaultdict(set)
    for table in RESPONSES:
        if not table.stands_alone:
            continue
        rows = defaultdict(list)
        kept = _always_kept(table, dataset.table(table.name))
        for code, *answer in python_rows(kept[["interview", *_telling_columns(table)]]):
            rows[code].append(tuple(answer))
        for code, answers in rows.items():
            by_interview[code].add(frozenset(answers))
    return by_interview


def _always_kept(table: AnswerTable, rows: pd.DataFrame) -> pd.DataFrame:
    rows = table.cleaning.main_tasks(rows)
    for rule in table.cleaning.always:
        rows = rows[~rule.removes(rows)]
    return rows


def _telling_columns(table: AnswerTable) -> list[str]:
    """Two people may give the same answers, but hardly in the same times."""
    columns = [*table.state_columns, table.answer]
    if "seconds" in table.names:
        columns.append("seconds")
    return columns

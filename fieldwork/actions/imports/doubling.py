"""A de-identified export has other ids, so its own study would take everyone in it for new."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.pseudonyms import PERSON, pseudonyms
from fieldwork.models import Study
from fieldwork.queries.loading import load_dataset
from groundwork.arrays import python_rows
from groundwork.errors import InputError
from groundwork.phrases import counted


def refuse_own_pseudonyms(study: Study, held: Iterable[str], new: Dataset) -> None:
    own = {name.lower() for name in pseudonyms(held, PERSON, study.seed).values()}
    if own and (count := new.interviews["interview"].str.lower().isin(own).sum()):
        raise InputError(
            f"This is the study's own de-identified export: it holds {counted(count, 'interview')} of the study's "
            "under other ids. Importing it would count them twice, and bring back anyone who has withdrawn since."
        )


def doubling_doubts(study: Study, new: Dataset) -> list[str]:
    """Version 0.1.0 numbered each export afresh, and a copy of a study has another secret. Only the answers tell."""
    if not new.interviews["interview"].str.fullmatch("P[0-9a-f]+", case=False).all():
        return []
    given = _answers(new)
    held = set().union(*_answers(load_dataset(study)).values()) if given else set()
    twins = sum(bool(own & held) for own in given.values())
    if twins <= len(given) / 2:
        return []
    return [
        f"This looks like a de-identified export of this study: {counted(twins, 'interview')} in it "
        "would repeat, under a new id, the answers of one that the study holds."
    ]


def _answers(dataset: Dataset) -> dict[str, set[frozenset[Any]]]:
    """By interview, its trade-offs and its choices, as a cleaned export would keep them."""
    main = dataset.main_tasks
    tables = (
        main.loc[~main["feedback_flagged"].fillna(value=False), ["interview", "state", "value", "seconds"]],
        dataset.dce[["interview", "left", "right", "choice", "seconds"]],
    )
    found = defaultdict(set)
    for table in tables:
        rows = defaultdict(list)
        for code, *answer in python_rows(table):
            rows[code].append(tuple(answer))
        for code, answers in rows.items():
            found[code].add(frozenset(answers))
    return found

"""Store imported data, all or nothing. What the study already holds is never doubled or replaced."""

from collections import defaultdict
from typing import Any

import pandas as pd
from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.polarity import polarity_doubts
from fieldwork.dataset.schema import EVENTS, INTERVIEWS, RESPONSES
from fieldwork.loading import load_dataset
from fieldwork.models import Exclusion, Interview, LoggedEvent, Study, User
from fieldwork.models.responses import RESPONSE_MODELS
from groundwork.arrays import python_rows
from groundwork.database import insert_rows
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted

CONFLICTS_LISTED = 20
ROWS_PER_INSERT = 50_000
_OWN_COLUMNS = [name for name in INTERVIEWS.names if name not in ("interview", "excluded_reason")]


@transaction.atomic
def import_data(*, study: Study, incoming: Incoming, name: str, insist: bool, by: User | None) -> str:
    """Returns what was done, in words."""
    dataset = incoming.dataset
    if (doubts := polarity_doubts(dataset)) and not insist:
        raise InputError(*doubts, "If the data is right as it is, insist (--insist) to import it anyway.")
    study.lock()
    if dataset.protocol.instrument != study.protocol.instrument:
        raise InputError("The study's instrument changed while the file was being read. Import it again.")
    _label_if_simulated(study, dataset)
    statuses = dict(study.interviews.values_list("code", "status"))
    known = dataset.interviews["interview"].isin(statuses)
    withdrawn = dataset.interviews["status"] == "withdrawn"
    if left := [
        code for code in dataset.interviews["interview"][known & withdrawn] if statuses[code] != "withdrawn"
    ]:
        raise InputError(
            *(f"Interview {quoted(code)} has withdrawn: erase it on its page first." for code in left)
        )
    withdrawn |= dataset.interviews["interview"].isin(
        [code for code, was in statuses.items() if was == "withdrawn"]
    )
    tables = {schema.name: getattr(dataset.only(~withdrawn), schema.name) for schema in RESPONSES}
    if (known & ~withdrawn).any():
        tables = _merge_with_known(study, dataset.only(known & ~withdrawn), tables)
    _insert_interviews(study, dataset.only(~known))

    ids = dict(study.interviews.values_list("code", "id"))
    _exclude(study, dataset.interviews[~withdrawn], ids, by)
    for table, rows in tables.items():
        _insert(RESPONSE_MODELS[table], rows, ids)
    new_codes = dataset.interviews["interview"][~known & ~withdrawn]
    _insert(LoggedEvent, incoming.events[incoming.events["interview"].isin(new_codes)][EVENTS.names], ids)

    outcome = f"Imported {incoming.summary()}."
    if known.any():
        added = sum(map(len, tables.values()))
        outcome = (
            f"Imported {counted((~known).sum(), 'new interview')} and {counted(added, 'new response')}; "
            f"{counted(known.sum(), 'interview')} had been stored before."
        )
    insisted = " Insisted, against the check of scale and polarity." if doubts else ""
    audit(study=study, by=by, action="Imported data", detail=f"{name}: {outcome}{insisted}")
    return outcome


def _label_if_simulated(study: Study, dataset: Dataset) -> None:
    if dataset.is_simulated and not study.simulated:
        if study.interviews.exists():
            raise InputError(
                f"This data is simulated, and '{study.slug}' is a real study. Use another study."
            )
        study.simulated = True
        study.save(update_fields=["simulated"])


def _insert(model: Any, frame: pd.DataFrame, ids: dict[str, int]) -> None:
    for start in range(0, len(frame), ROWS_PER_INSERT):
        part = frame.iloc[start : start + ROWS_PER_INSERT]
        insert_rows(model, list(part), python_rows(part.assign(interview=part["interview"].map(ids))))


def _insert_interviews(study: Study, new: Dataset) -> None:
    """Of someone who has withdrawn, only that is kept."""
    questions, people = new.question_columns, new.interviews.copy()
    for name in people.columns.difference(["interview", "interviewer", "status", "training", "simulated"]):
        people[name] = people[name].mask(
            people["status"] == "withdrawn", "" if people[name].dtype == "str" else None
        )
    answers = people[questions].to_numpy(dtype=object).tolist()
    rows = [
        (study.id, "", False, {name: a for name, a in zip(questions, given, strict=True) if a}, *row)
        for row, given in zip(python_rows(people[["interview", *_OWN_COLUMNS]]), answers, strict=True)
    ]
    insert_rows(Interview, ["study", "device", "holds_slot", "answers", "code", *_OWN_COLUMNS], rows)


def _exclude(study: Study, people: pd.DataFrame, ids: dict[str, int], by: User | None) -> None:
    """An interview that has been excluded here before stays as its managers left it."""
    decided = set(Exclusion.objects.filter(interview__study=study).values_list("interview_id", flat=True))
    Exclusion.objects.bulk_create(
        Exclusion(interview_id=ids[code], reason=reason, by=by)
        for code, reason in python_rows(people[["interview", "excluded_reason"]])
        if reason and ids[code] not in decided
    )


def _by_interview(frame: pd.DataFrame) -> dict[str, list[tuple[Any, ...]]]:
    grouped = defaultdict(list)
    for row in python_rows(frame):
        grouped[row[0]].append(row)
    return grouped


def _merge_with_known(
    study: Study, again: Dataset, tables: dict[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """An imported interview may gain a table or a detail that it lacked. Returns the responses that are new."""
    stored = load_dataset(study)
    imported = set(study.interviews.filter(slot=None).values_list("code", flat=True))
    conflicts = []
    new = {}
    for table, rows in tables.items():
        held = _by_interview(getattr(stored, table))
        for code, given in _by_interview(getattr(again, table)).items():
            if given != held.get(code, given if code in imported else None):
                conflicts.append(
                    f"Interview {quoted(code)} is already in the study, with other {table} rows."
                )
        new[table] = rows[~rows["interview"].isin(held)]

    names = [*_OWN_COLUMNS, *again.question_columns]
    before = _by_interview(stored.interviews.reindex(columns=["interview", *names]))
    for code, *values in python_rows(again.interviews[["interview", *names]]):
        was = dict(zip(names, before[code][0][1:], strict=True)) if code in before else {}
        changes = {
            name: v for name, v in zip(names, values, strict=True) if v not in (None, "", was.get(name))
        }
        clashes = [name for name in changes if was.get(name) not in (None, "") or code not in imported]
        if clashes:
            conflicts.append(f"Interview {quoted(code)} is already in the study, with another {clashes[0]}.")
        elif changes:
            interview = study.interviews.get(code=code)
            answers = interview.answers | {
                name: changes.pop(name) for name in again.question_columns if name in changes
            }
            study.interviews.filter(id=interview.id).update(answers=answers, **changes)
    if conflicts:
        more = (
            [f"… and {len(conflicts) - CONFLICTS_LISTED:,} more."]
            if len(conflicts) > CONFLICTS_LISTED
            else []
        )
        raise InputError(
            *conflicts[:CONFLICTS_LISTED], *more, "Nothing was imported. Use new ids, or a new study."
        )
    return new

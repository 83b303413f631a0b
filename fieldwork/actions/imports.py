"""Store imported data, all or nothing. What the study already holds is never doubled or replaced."""

from itertools import groupby
from operator import itemgetter
from typing import Any

import pandas as pd
from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.merging import OWN_COLUMNS, merge
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.polarity import polarity_doubts
from fieldwork.dataset.schema import EVENTS, RESPONSES
from fieldwork.models import Exclusion, Interview, LoggedEvent, SetAsideEvent, Study, User
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import Event, as_text
from groundwork.arrays import python_rows
from groundwork.database import insert_rows
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted

ROWS_PER_INSERT = 50_000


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
    codes = dataset.interviews["interview"]
    known = codes.isin(list(study.interviews.values_list("code", flat=True)))
    withdrawn = _withdrawn(study, dataset, known)
    gained = merge(study, dataset.only(known & ~withdrawn)) if (known & ~withdrawn).any() else {}
    new = dataset.only(~known & ~withdrawn)
    events = incoming.events.loc[incoming.events["interview"].isin(new.interviews["interview"]), EVENTS.names]
    _insert_interviews(study, dataset.only(~known), _activities(events))

    ids = dict(study.interviews.values_list("code", "id"))
    _exclude(study, dataset.interviews[~withdrawn], ids, by)
    tables = [*gained.items(), *((schema.name, getattr(new, schema.name)) for schema in RESPONSES)]
    for table, rows in tables:
        _insert(RESPONSE_MODELS[table], rows, ids)
    _insert(LoggedEvent, events, ids)
    set_aside = incoming.set_aside[incoming.set_aside["interview"].isin(new.interviews["interview"])]
    SetAsideEvent.objects.bulk_create(
        SetAsideEvent(
            interview_id=ids[code],
            writer=copy,
            seq=event[0],
            content=as_text(Event._make(event)),
            reason=reason,
            reviewed=True,
        )
        for code, copy, *event, reason in python_rows(set_aside)
    )

    outcome = f"Imported {incoming.summary()}."
    if known.any():
        added = sum(len(rows) for _, rows in tables)
        outcome = (
            f"Imported {counted((~known).sum(), 'new interview')} and {counted(added, 'new response')}; "
            f"{counted(known.sum(), 'interview')} had been stored before."
        )
    insisted = " Insisted, against the check of scale and polarity." if doubts else ""
    audit(study=study, by=by, action="Imported data", detail=f"{name}: {outcome}{insisted}")
    return outcome


def _withdrawn(study: Study, dataset: Dataset, known: pd.Series) -> pd.Series:
    """Who has withdrawn, here or by the file's word. A file cannot erase someone whom the study holds."""
    codes = dataset.interviews["interview"]
    here = codes.isin(list(study.interviews.filter(status="withdrawn").values_list("code", flat=True)))
    in_file = dataset.interviews["status"] == "withdrawn"
    if len(held := codes[known & in_file & ~here]):
        raise InputError(
            *(f"Interview {quoted(code)} has withdrawn: erase it on its page first." for code in held)
        )
    return here | in_file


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


def _activities(events: pd.DataFrame) -> dict[str, dict[str, Any]]:
    logs = groupby(python_rows(events[["interview", *Event._fields]]), itemgetter(0))
    return {code: activity_of([Event._make(row[1:]) for row in rows]) for code, rows in logs}


def _insert_interviews(study: Study, new: Dataset, activities: dict[str, dict[str, Any]]) -> None:
    """Of someone who has withdrawn, only that is kept."""
    questions, people = new.question_columns, new.interviews.copy()
    is_withdrawn = people["status"] == "withdrawn"
    for name in people.columns.difference(["interview", "interviewer", "status", "training", "simulated"]):
        people[name] = people[name].mask(is_withdrawn, "" if people[name].dtype == "str" else None)
    answers = [
        {name: answer for name, answer in zip(questions, given, strict=True) if answer}
        for given in people[questions].to_numpy(dtype=object)
    ]
    details = python_rows(people[["interview", *OWN_COLUMNS]])
    Interview.objects.bulk_create(
        (
            Interview(
                study=study,
                code=code,
                answers=own,
                activity=activities.get(code),
                **dict(zip(OWN_COLUMNS, values, strict=True)),
            )
            for (code, *values), own in zip(details, answers, strict=True)
        ),
        batch_size=1000,
    )


def _exclude(study: Study, people: pd.DataFrame, ids: dict[str, int], by: User | None) -> None:
    """An interview that has been excluded here before stays as its managers left it."""
    decided = set(Exclusion.objects.filter(interview__study=study).values_list("interview_id", flat=True))
    Exclusion.objects.bulk_create(
        Exclusion(interview_id=ids[code], reason=reason, by=by)
        for code, reason in python_rows(people[["interview", "excluded_reason"]])
        if reason and ids[code] not in decided
    )

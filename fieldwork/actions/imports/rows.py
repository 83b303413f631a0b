"""Write a file's rows to the database."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, Study
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import Event, as_text
from groundwork.arrays import python_rows
from groundwork.database import in_turns, insert_rows, parts_of

OWN_COLUMNS = [name for name in INTERVIEWS.names if name not in ("interview", "excluded_reason")]
KEPT_OF_THE_WITHDRAWN = ["interview", "interviewer", "status", "training", "simulated"]
INTERVIEWS_AT_ONCE, ROWS_AT_ONCE = 500, 10_000


def logs_in(events: pd.DataFrame) -> Iterator[tuple[str, list[Event]]]:
    for code, rows in groupby(python_rows(events[["interview", *Event._fields]]), itemgetter(0)):
        yield code, [Event._make(row[1:]) for row in rows]


def fields_of(dataset: Dataset) -> dict[str, dict[str, Any]]:
    """By interview, the fields of its own row."""
    questions, people = dataset.question_columns, dataset.interviews.copy()
    if (is_withdrawn := people["status"] == "withdrawn").any():
        for name in people.columns.difference(KEPT_OF_THE_WITHDRAWN):
            people[name] = people[name].mask(is_withdrawn, "" if people[name].dtype == "str" else None)
    answers = (
        {name: answer for name, answer in zip(questions, given, strict=True) if answer}
        for given in people[questions].to_numpy(dtype=object)
    )
    return {
        code: dict(zip(OWN_COLUMNS, values, strict=True), answers=own)
        for (code, *values), own in zip(
            python_rows(people[["interview", *OWN_COLUMNS]]), answers, strict=True
        )
    }


def insert_frame(model: Any, frame: pd.DataFrame, ids: dict[str, int]) -> None:
    insert_rows(model, list(frame), python_rows(frame.assign(interview=frame["interview"].map(ids))))


def write_to_stage(stage: Study, incoming: Incoming, new: Dataset) -> None:
    """Of someone who has withdrawn, only that is kept."""
    present = new.only(new.interviews["status"] != "withdrawn")
    events, set_aside = (
        log[log["interview"].isin(present.interviews["interview"])]
        for log in (incoming.events, incoming.set_aside)
    )
    activities = {code: activity_of(log) for code, log in logs_in(events)}
    people = [
        Interview(study=stage, code=code, activity=activities.get(code), **fields)
        for code, fields in fields_of(new).items()
    ]
    in_turns(parts_of(people, INTERVIEWS_AT_ONCE), Interview.objects.bulk_create)

    ids = {person.code: person.id for person in people}
    tables = [
        *((model, getattr(present, name)) for name, model in RESPONSE_MODELS.items()),
        (LoggedEvent, events),
    ]
    parts = ((model, part) for model, rows in tables for part in parts_of(rows, ROWS_AT_ONCE))
    in_turns(parts, lambda part: insert_frame(*part, ids))
    in_turns(parts_of(_set_aside(set_aside, ids), INTERVIEWS_AT_ONCE), SetAsideEvent.objects.bulk_create)


def _set_aside(rows: pd.DataFrame, ids: dict[str, int]) -> list[SetAsideEvent]:
    """Without a plan there is no version to choose, so they await no review."""
    return [
        SetAsideEvent(
            interview_id=ids[code],
            writer=copy,
            seq=event[0],
            content=as_text(Event._make(event)),
            reason=reason,
            reviewed=True,
        )
        for code, copy, *event, reason in python_rows(rows)
    ]

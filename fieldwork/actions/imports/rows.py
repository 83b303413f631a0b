"""Write a file's rows to the database."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import itemgetter

import pandas as pd
from django.db.models import Model

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, Study
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import Event, as_text
from fieldwork.protocol.interviews_table import ONLINE
from groundwork.arrays import python_rows
from groundwork.database import in_turns, insert_rows, parts_of

OWN_COLUMNS = [name for name in INTERVIEWS.names if name not in ("interview", "excluded_reason")]
KEPT_OF_THE_WITHDRAWN = ["interview", "interviewer", "status", "training", "simulated", "study_phase"]
INTERVIEWS_AT_ONCE = 500
ROWS_AT_ONCE = 10_000


def logs_in(events: pd.DataFrame) -> Iterator[tuple[str, list[Event]]]:
    for code, rows in groupby(python_rows(events[["interview", *Event._fields]]), itemgetter(0)):
        yield code, [Event._make(row[1:]) for row in rows]


def fields_of(dataset: Dataset) -> dict[str, dict[str, object]]:
    """By interview, the fields of its own row."""
    people = _without_the_withdrawns_details(dataset.interviews)
    questions = dataset.question_columns
    fields = {}
    for row in python_rows(people):
        cells = dict(zip(people.columns, row, strict=True))
        answers = {name: cells[name] for name in questions if cells[name]}
        fields[cells["interview"]] = {name: cells[name] for name in OWN_COLUMNS} | {"answers": answers}
    return fields


def _without_the_withdrawns_details(people: pd.DataFrame) -> pd.DataFrame:
    is_withdrawn = people["status"] == "withdrawn"
    is_online = people["interview_mode"] == ONLINE
    people = people.copy()
    for name in people.columns.difference(KEPT_OF_THE_WITHDRAWN):
        blank = "" if people[name].dtype == "str" else None
        people[name] = people[name].mask(is_withdrawn, blank)
    people.loc[is_online, "interview_mode"] = ONLINE  # as an erasure here keeps it
    return people


def insert_frame(model: type[Model], frame: pd.DataFrame, ids: dict[str, int]) -> None:
    insert_rows(model, list(frame), python_rows(frame.assign(interview=frame["interview"].map(ids))))


def write_to_stage(stage: Study, incoming: Incoming, new: Dataset) -> None:
    """Of someone who has withdrawn, only that is kept."""
    present = new.only(new.interviews["status"] != "withdrawn")
    codes = present.interviews["interview"]
    events = incoming.events[incoming.events["interview"].isin(codes)]
    set_aside = incoming.set_aside[incoming.set_aside["interview"].isin(codes)]
    activities = {code: activity_of(log) for code, log in logs_in(events)}
    people = [
        Interview(study=stage, code=code, activity=activities.get(code), **fields)
        for code, fields in fields_of(new).items()
    ]
    in_turns(parts_of(people, INTERVIEWS_AT_ONCE), Interview.objects.bulk_create)

    ids = {person.code: person.id for person in people}
    frames = {RESPONSE_MODELS[name]: rows for name, rows in present.responses.items()}
    frames[LoggedEvent] = events
    for model, rows in frames.items():
        in_turns(parts_of(rows, ROWS_AT_ONCE), partial(insert_frame, model, ids=ids))
    in_turns(parts_of(_set_aside(set_aside, ids), INTERVIEWS_AT_ONCE), SetAsideEvent.objects.bulk_create)


def _set_aside(rows: pd.DataFrame, ids: dict[str, int]) -> list[SetAsideEvent]:
    """Without a plan there is no version to choose, so they await no review."""
    set_aside = []
    for code, copy, *fields, reason in python_rows(rows):
        event = Event._make(fields)
        set_aside.append(
            SetAsideEvent(
                interview_id=ids[code],
                writer=copy,
                seq=event.seq,
                content=as_text(event),
                reason=reason,
                reviewed=True,
            )
        )
    return set_aside

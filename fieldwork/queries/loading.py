"""Read a study's dataset from the database, with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any

import pandas as pd
from django.db.models import QuerySet, Value

from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.schema import EVENTS, INTERVIEWS, RESPONSES, SET_ASIDE, Schema
from fieldwork.models import Exclusion, Interview, LoggedEvent, SetAsideEvent, Study
from fieldwork.models.interviews import UNSTARTED
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.events import from_text
from fieldwork.queries.belonging import answers_fit, other_methods, why_held_apart
from groundwork.database import snapshot

ROWS_AT_ONCE = 20_000  # as Python objects, rows take several times the memory of a frame
INTERVIEWS_PER_EVENT_CHUNK = 100


def load_dataset(study: Study, only: QuerySet[Interview] | None = None) -> Dataset:
    interviews = (study.interviews.all() if only is None else only).exclude(status__in=UNSTARTED)
    with snapshot():
        frame, codes = _interviews(study, interviews), dict(interviews.values_list("id", "code"))
        fitting = interviews.exclude(drawn_from__in=_mark_other_methods(study, interviews, frame))
        return Dataset(
            study.protocol, frame, **{schema.name: _responses(schema, fitting, codes) for schema in RESPONSES}
        )


def load_usable_people(study: Study) -> pd.DataFrame:
    """The rows of `interviews` that cleaned data keeps."""
    interviews = study.interviews.filter(status="complete", training=False)
    with snapshot():
        frame = _interviews(study, interviews)
        _mark_other_methods(study, interviews, frame)
    return frame[frame["excluded_reason"] == ""]


def _mark_other_methods(study: Study, interviews: QuerySet[Interview], frame: pd.DataFrame) -> list[int]:
    """Returns the versions whose answers mean nothing in the study as it is now."""
    unfit = []
    for version, then in other_methods(study).items():
        apart = interviews.filter(drawn_from=version)
        if answers_fit(then, study.protocol):
            apart = apart.filter(training=False, admitted=False)
        else:
            unfit.append(version)
        rows = frame["interview"].isin(list(apart.values_list("code", flat=True)))
        reasons = why_held_apart(then, study.protocol) + "; " + frame.loc[rows, "excluded_reason"]
        frame.loc[rows, "excluded_reason"] = reasons.str.removesuffix("; ")
        if then.instrument.dimensions != study.protocol.instrument.dimensions:
            frame.loc[rows, "own_state"] = ""
    return unfit


def _responses(schema: Schema, interviews: QuerySet[Interview], codes: dict[int, str]) -> pd.DataFrame:
    found = (
        RESPONSE_MODELS[schema.name].objects.filter(interview__in=interviews).order_by("interview_id", "id")
    )
    rows = found.values_list("interview_id", *schema.names[1:]).iterator(ROWS_AT_ONCE)
    frames = []
    while chunk := [(codes[row[0]], *row[1:]) for row in islice(rows, ROWS_AT_ONCE)]:
        frames.append(typed_frame(schema, chunk))
    return pd.concat(frames, ignore_index=True) if frames else _no_rows(schema).copy()


@cache
def _no_rows(schema: Schema) -> pd.DataFrame:
    """Most studies lack one kind of response, and typing an empty frame takes as long as a small one."""
    return typed_frame(schema, [])


def _interviews(study: Study, interviews: QuerySet[Interview]) -> pd.DataFrame:
    in_place = {"interview": "code"} | ({"weight": "own_weight__value"} if study.weighting else {})
    fields = [*(in_place.get(name, name) for name in INTERVIEWS.names), "answers"]
    rows = list(interviews.annotate(excluded_reason=Value("")).order_by("id").values_list(*fields))
    frame = typed_frame(INTERVIEWS, [row[:-1] for row in rows])
    reasons = defaultdict(list)
    in_force = Exclusion.objects.filter(interview__in=interviews, lifted_at=None).order_by("id")
    for code, reason in in_force.values_list("interview__code", "reason"):
        reasons[code].append(reason)
    frame["excluded_reason"] = pd.Series(["; ".join(reasons[row[0]]) for row in rows], dtype="str")

    answers = [row[-1] for row in rows]
    own = [question.name for question in study.protocol.questions]
    names = [*sorted({name for given in answers for name in given}.difference(own)), *own]
    columns = {name: pd.Series([given.get(name, "") for given in answers], dtype="str") for name in names}
    if (asked := columns.pop("interview_mode", None)) is not None:  # a question older than the column
        frame["interview_mode"] = asked.where(asked != "", frame["interview_mode"])
    return pd.concat([frame, pd.DataFrame(columns, index=frame.index)], axis="columns")


def event_chunks(study: Study, codes: Sequence[str]) -> Iterator[pd.DataFrame]:
    """The events of these interviews, in their order, a few interviews at a time. Yields at least once."""
    ids = dict(study.interviews.values_list("code", "id"))
    for start in range(0, max(len(codes), 1), INTERVIEWS_PER_EVENT_CHUNK):
        chunk = [ids[code] for code in codes[start : start + INTERVIEWS_PER_EVENT_CHUNK]]
        events = LoggedEvent.objects.filter(interview_id__in=chunk).order_by("interview_id", "seq")
        rows: list[Any] = list(events.values_list("interview__code", *EVENTS.names[1:]))
        yield typed_frame(EVENTS, rows)


def set_aside_events(interviews: QuerySet[Interview]) -> pd.DataFrame:
    rows = SetAsideEvent.objects.filter(interview__in=interviews).values_list(
        "interview_id", "writer", "seq", "id", "interview__code", "content", "reason"
    )
    # Sorted here, as databases differ on the order of text.
    return typed_frame(
        SET_ASIDE,
        [(code, writer, *from_text(text), reason) for _, writer, _, _, code, text, reason in sorted(rows)],
    )

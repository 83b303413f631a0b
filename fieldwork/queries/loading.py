"""Read a study's dataset from the database, with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import pandas as pd
from django.db.models import QuerySet, Value

from fieldwork.dataset import excluded_reason
from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.schema import EVENTS, INTERVIEWS, RESPONSES, SET_ASIDE
from fieldwork.models import Exclusion, Interview, LoggedEvent, SetAsideEvent, Study
from fieldwork.models.interviews import UNSTARTED
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.events import Event, from_text
from fieldwork.protocol.interviews_table import NEWER_COLUMNS
from fieldwork.protocol.panels import without_secrets
from fieldwork.protocol.question_columns import column_names
from fieldwork.protocol.tables import Schema
from fieldwork.queries.belonging import answers_fit, other_methods, real_interviews, why_held_apart
from groundwork.database import snapshot

ROWS_AT_ONCE = 20_000  # as Python objects, rows take several times the memory of a frame
INTERVIEWS_PER_EVENT_CHUNK = 100


def load_dataset(study: Study, only: QuerySet[Interview] | None = None) -> Dataset:
    interviews = (study.interviews.all() if only is None else only).exclude(status__in=UNSTARTED)
    with snapshot():
        people = _interviews(study, interviews)
        unfit_versions = _mark_other_methods(study, interviews, people)
        fitting = interviews.exclude(drawn_from__in=unfit_versions)
        codes = dict(interviews.values_list("id", "code"))
        responses = {table.name: _responses(table, fitting, codes) for table in RESPONSES}
    return Dataset.of(without_secrets(study.protocol), {INTERVIEWS.name: people, **responses})


def load_usable_people(study: Study) -> pd.DataFrame:
    """The rows of `interviews` that cleaned data keeps."""
    interviews = real_interviews(study).filter(status="complete")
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
            apart = apart.filter(id__in=real_interviews(study), admitted=False)
        else:
            unfit.append(version)
        rows = frame["interview"].isin(list(apart.values_list("code", flat=True)))
        why = why_held_apart(then, study.protocol)
        frame.loc[rows, "excluded_reason"] = [
            excluded_reason.with_held_apart(why, reasons) for reasons in frame.loc[rows, "excluded_reason"]
        ]
        if then.instrument.dimensions != study.protocol.instrument.dimensions:
            frame.loc[rows, "own_state"] = ""
    return unfit


def _responses(schema: Schema, interviews: QuerySet[Interview], codes: dict[int, str]) -> pd.DataFrame:
    stored = RESPONSE_MODELS[schema.name]._default_manager.filter(interview__in=interviews)
    rows = stored.order_by("interview_id", "id").values_list(*schema.names).iterator(ROWS_AT_ONCE)
    with_codes = ((codes[row[0]], *row[1:]) for row in rows)  # the first column is the interview
    frames = []
    while chunk := list(islice(with_codes, ROWS_AT_ONCE)):
        frames.append(typed_frame(schema, chunk))
    if not frames:
        return typed_frame(schema, [])
    return pd.concat(frames, ignore_index=True)


def _interviews(study: Study, interviews: QuerySet[Interview]) -> pd.DataFrame:
    field_of = {"interview": "code"}
    if study.weighting:
        field_of["weight"] = "own_weight__value"
    fields = [field_of.get(name, name) for name in INTERVIEWS.names]
    rows = list(interviews.annotate(excluded_reason=Value("")).order_by("id").values_list(*fields, "answers"))
    frame = typed_frame(INTERVIEWS, [row[:-1] for row in rows])
    frame["excluded_reason"] = _managers_reasons(interviews, frame["interview"])
    answers = _answer_columns(study, [row[-1] for row in rows])
    for name in answers.keys() & NEWER_COLUMNS:
        asked = answers.pop(name)
        frame[name] = asked.where(asked != "", frame[name])
    return pd.concat([frame, pd.DataFrame(answers, index=frame.index)], axis="columns")


def _managers_reasons(interviews: QuerySet[Interview], codes: pd.Series) -> pd.Series:
    reasons = defaultdict(list)
    in_force = Exclusion.objects.filter(interview__in=interviews, lifted_at=None).order_by("id")
    for code, reason in in_force.values_list("interview__code", "reason"):
        reasons[code].append(reason)
    return pd.Series([excluded_reason.joined(reasons[code]) for code in codes], dtype="str")


def _answer_columns(study: Study, answers: list[dict[str, str]]) -> dict[str, pd.Series]:
    """The study's own questions come last, in their order, even if nobody has answered them."""
    studys_own = [name for question in study.protocol.questions for name in column_names(question)]
    others = set[str]().union(*answers).difference(studys_own)
    return {
        name: pd.Series([given.get(name, "") for given in answers], dtype="str")
        for name in [*sorted(others), *studys_own]
    }


def event_chunks(study: Study, codes: Sequence[str]) -> Iterator[pd.DataFrame]:
    """The events of these interviews, in their order, a few interviews at a time. Yields at least once."""
    ids = dict(study.interviews.values_list("code", "id"))
    for start in range(0, max(len(codes), 1), INTERVIEWS_PER_EVENT_CHUNK):
        chunk = [ids[code] for code in codes[start : start + INTERVIEWS_PER_EVENT_CHUNK]]
        events = LoggedEvent.objects.filter(interview_id__in=chunk).order_by("interview_id", "seq")
        yield typed_frame(EVENTS, list(events.values_list("interview__code", *Event._fields)))


def set_aside_events(interviews: QuerySet[Interview]) -> pd.DataFrame:
    stored = SetAsideEvent.objects.filter(interview__in=interviews).values_list(
        "interview_id", "writer", "seq", "id", "interview__code", "content", "reason", named=True
    )
    in_order = sorted(stored)  # here, as databases differ on the order of text
    rows = [(row.interview__code, row.writer, *from_text(row.content), row.reason) for row in in_order]
    return typed_frame(SET_ASIDE, rows)

"""Read a study's dataset from the database, with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import QuerySet, Value

from fieldwork.dataset.frames import Dataset, as_cells, typed_frame
from fieldwork.dataset.schema import EVENTS, INTERVIEWS, RESPONSES, Schema
from fieldwork.models import Exclusion, Interview, LoggedEvent, Study
from fieldwork.models.interviews import UNSTARTED
from fieldwork.models.responses import RESPONSE_MODELS
from groundwork.database import plain_rows, snapshot
from groundwork.memory import without_garbage_collection

INTERVIEWS_PER_EVENT_CHUNK = 100


@without_garbage_collection()
def load_dataset(study: Study, only: QuerySet[Interview] | None = None) -> Dataset:
    interviews = (study.interviews.all() if only is None else only).exclude(status__in=UNSTARTED)
    with snapshot():
        fields = ["id", "code", *INTERVIEWS.names[1:], "answers"]
        rows = list(interviews.annotate(excluded_reason=Value("")).order_by("id").values_list(*fields))
        ids, codes = (
            np.array([row[place] for row in rows], dtype=kind) for place, kind in ((0, int), (1, object))
        )
        # Training, or stock that was released, can predate a change of instrument. Its states mean nothing now.
        levels = study.protocol.instrument.levels
        outdated = [
            version.id for version in study.versions.all() if version.protocol.instrument.levels != levels
        ]
        current = interviews.exclude(drawn_from__in=outdated)
        responses = {schema.name: _responses(schema, current, ids, codes) for schema in RESPONSES}
        frame = _interviews(study, interviews, [row[1:] for row in rows])
        if outdated:
            is_outdated = np.isin(
                ids, list(interviews.filter(drawn_from__in=outdated).values_list("id", flat=True))
            )
            frame.loc[is_outdated, ["own_state", "excluded_reason"]] = [
                "",
                "Conducted with another instrument",
            ]
        return Dataset(study.protocol, frame, **responses)


def _responses(
    schema: Schema, interviews: QuerySet[Interview], ids: np.ndarray, codes: np.ndarray
) -> pd.DataFrame:
    rows = (
        RESPONSE_MODELS[schema.name].objects.filter(interview__in=interviews).order_by("interview_id", "id")
    )
    frames = []
    for chunk in plain_rows(rows.values_list("interview_id", *schema.names[1:])):
        cells = as_cells(schema, chunk)
        # Every row shares its interview's one string, which saves memory and makes look-ups quick.
        cells[:, 0] = codes[np.searchsorted(ids, cells[:, 0].astype(int))]
        frames.append(typed_frame(schema, cells))
    return pd.concat(frames, ignore_index=True) if frames else typed_frame(schema, [])


def _interviews(study: Study, interviews: QuerySet[Interview], rows: list[Any]) -> pd.DataFrame:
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
    return pd.concat([frame, pd.DataFrame(columns, index=frame.index)], axis="columns")


def event_chunks(study: Study, codes: Sequence[str]) -> Iterator[pd.DataFrame]:
    """The events of these interviews, in their order, a few interviews at a time. Yields at least once."""
    ids = dict(study.interviews.values_list("code", "id"))
    for start in range(0, max(len(codes), 1), INTERVIEWS_PER_EVENT_CHUNK):
        chunk = [ids[code] for code in codes[start : start + INTERVIEWS_PER_EVENT_CHUNK]]
        events = LoggedEvent.objects.filter(interview_id__in=chunk).order_by("interview_id", "seq")
        rows: list[Any] = list(events.values_list("interview__code", *EVENTS.names[1:]))
        yield typed_frame(EVENTS, rows)

"""Simulated studies without a database: the same events and the same replay, straight into a review."""

import random
from datetime import UTC, datetime
from typing import NamedTuple

from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.schema import TABLES
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.files import example
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.replay import Replay
from fieldwork.simulation.team import simulate_fieldwork
from qc.figures.review import Review
from qc.indicators.measures import logs_frame


class Conducted(NamedTuple):
    code: str
    rows: dict  # by table
    activity: dict


def conducted(code, interviewer, plan, replay, events):
    own = {"interviewer": interviewer, "arm": plan["arm"], "excluded_reason": ""}
    derived = replay.responses() | {
        "interviews": [replay.summary() | own | {"training": False, "simulated": True}]
    }
    rows = {
        schema.name: [[code, *map(row.get, schema.names[1:])] for row in derived[schema.name]]
        for schema in TABLES
    }
    return Conducted(code, rows, activity_of(events))


def review_of(protocol, interviews, **how):
    tables = (
        typed_frame(schema, [row for own in interviews for row in own.rows[schema.name]]) for schema in TABLES
    )
    logs = logs_frame([(own.code, own.activity, None) for own in interviews])
    return Review(Dataset(protocol, *tables), logs=logs, **how)


def simulated_review(team, each, seed, protocol=None):
    protocol = protocol or example("standard")
    plans = [draw_plan(protocol, str(seed), slot) for slot in range(len(team) * each)]
    fieldwork = simulate_fieldwork(
        protocol, plans, team, random.Random(seed), datetime(2026, 6, 1, tzinfo=UTC)
    )
    interviews = [
        conducted(str(number), interviewer, plan, Replay(protocol, plan, events), events)
        for number, (plan, (interviewer, events)) in enumerate(zip(plans, fieldwork, strict=True))
    ]
    return review_of(protocol, interviews)


def simulated_dataset(team, each, seed, protocol=None):
    return simulated_review(team, each, seed, protocol).whole

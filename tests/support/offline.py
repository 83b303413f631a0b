"""Simulated studies without a database: the same events and the same replay, straight into a dataset."""

import random
from datetime import UTC, datetime

from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.schema import CTTO, DCE, INTERVIEWS, RANKING
from fieldwork.protocol.files import example
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.replay import Replay
from fieldwork.simulation.team import simulate_fieldwork


def simulated_dataset(team, each, seed, protocol=None):
    protocol = protocol or example("standard")
    plans = [draw_plan(protocol, str(seed), slot) for slot in range(len(team) * each)]
    fieldwork = simulate_fieldwork(
        protocol, plans, team, random.Random(seed), datetime(2026, 6, 1, tzinfo=UTC)
    )
    rows = {INTERVIEWS: [], CTTO: [], DCE: [], RANKING: []}
    for number, (plan, (interviewer, events)) in enumerate(zip(plans, fieldwork, strict=True)):
        replay = Replay(protocol, plan, events)
        own = {
            "interviewer": interviewer,
            "arm": plan["arm"],
            "training": False,
            "simulated": True,
            "excluded_reason": "",
        }
        derived = replay.responses() | {"interviews": [replay.summary() | own]}
        for schema in rows:
            found = derived[schema.name]
            rows[schema] += [[str(number), *(row.get(name) for name in schema.names[1:])] for row in found]
    return Dataset(protocol, *(typed_frame(schema, found) for schema, found in rows.items()))

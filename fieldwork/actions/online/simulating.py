"""Send simulated respondents through the same start and intake as real ones."""

import random
import secrets
import uuid
from datetime import datetime, timedelta

from fieldwork.actions.online.answering import receive_online
from fieldwork.actions.online.starting import Arrival, start_online
from fieldwork.models import Study
from fieldwork.queries.event_log import stored_events
from fieldwork.simulation.online import SimulatedRespondent, simulated_device

BETWEEN_ARRIVALS = timedelta(minutes=10)


def simulate_respondent(
    *, study: Study, number: int, arrives: datetime, coin_tossers: float, rng: random.Random
) -> None:
    arrival = Arrival(
        token=secrets.token_hex(16),
        panel_id=f"SIM{number:05}",
        device_kind=simulated_device(rng),
        utc_offset_minutes=0,
    )
    code = str(uuid.UUID(int=rng.getrandbits(128), version=4))
    visit = start_online(study=study, arrival=arrival, now=arrives, simulated_as=code)
    interview = visit.interview
    assert interview.plan
    respondent = SimulatedRespondent(study.protocol, interview.plan, rng, coin_tossers)
    respondent.take(stored_events(interview.id))
    # Up to the gate, and then the rest.
    while events := [event for screen in respondent.screens() for event in screen]:
        now = arrives + timedelta(milliseconds=events[-1].elapsed_ms)
        receipt = receive_online(slug=study.slug, token=visit.token, events=events, now=now)
        if receipt.log:
            respondent.take(receipt.log)

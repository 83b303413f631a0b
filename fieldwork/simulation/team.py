"""A team of simulated interviewers, each careful or given to one kind of misconduct."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.schema import Protocol
from fieldwork.simulation.interview import Manner, SimulatedInterview
from fieldwork.simulation.respondent import harshness_for

CONDUCT = {
    "careful": Manner(),
    "rushes": Manner(pace=0.4, example_pace=0.3, noise=0.12),
    "skips_lead_time": Manner(lead_time="skipped"),
    "confuses": Manner(understood=False),
    "waits_idle": Manner(example_pace=0.2, waits_out="idle"),
    "waits_hidden": Manner(example_pace=0.2, waits_out="hidden"),
    "token_demonstration": Manner(lead_time="glimpsed", example_pace=1.8),
    "repeats_paths": Manner(stock_answers=(0.7, 0.5, 0.3, 0.6, 0.4)),
    "clicks_fast": Manner(pace=0.1, one_sided=True),
    "clicks_evenly": Manner(unevenness=0.08, pace=1.4, example_pace=1.4),
    "overlaps": Manner(),
    "drifts": Manner(pace=0.55, example_pace=0.55),
    "steers": Manner(value_shift=-0.3),
}
# Nobody misbehaves every time, and careful interviewers have off days.
MISCONDUCT_RATE = 0.8
OFF_DAY_RATE = 0.04
DRIFT_BEGINS_AFTER = 10
INTERVIEWS_PER_WEEK = 6
ONE_SYNCS_LATE_IN = 23


def default_conduct(interviewers: int) -> list[str]:
    """Every third interviewer is careless, the commonest faults first; a team of two has one."""
    faults = ["rushes", "skips_lead_time", "waits_idle", "steers", "token_demonstration", "drifts"]
    return [
        faults[place // 3 % len(faults)] if place % 3 == 1 else "careful" for place in range(interviewers)
    ]


def _manner(conduct: str, own_pace: float, done: int, rng: random.Random) -> Manner:
    if conduct == "drifts":
        misbehaves = done >= DRIFT_BEGINS_AFTER
    else:
        misbehaves = conduct != "careful" and (conduct == "steers" or rng.random() < MISCONDUCT_RATE)
    if misbehaves:
        manner = CONDUCT[conduct]
    elif rng.random() < OFF_DAY_RATE:
        manner = CONDUCT[rng.choice(["rushes", "skips_lead_time", "confuses", "waits_idle"])]
    else:
        manner = CONDUCT["careful"]
    return replace(manner, pace=manner.pace * own_pace, example_pace=manner.example_pace * own_pace)


def _in_working_hours(moment: datetime) -> datetime:
    """Squeeze the day into 8:00 to 20:00, which keeps moments in their order."""
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return midnight + timedelta(hours=8) + (moment - midnight) / 2


def simulate_fieldwork(
    protocol: Protocol,
    plans: Sequence[Plan],
    team: Sequence[str],
    rng: random.Random,
    until: datetime,
    first_respondent: int = 1,
    planted: Mapping[str, float] | None = None,
) -> Iterator[tuple[str, list[Event]]]:
    """For each plan, the interviewer's name and the events. Interviewers take the plans in turn.

    `planted` is by arm: how much higher its people value its states, on average.
    """
    harshness = {arm: harshness_for(difference, protocol, arm) for arm, difference in (planted or {}).items()}
    paces = [rng.lognormvariate(0, 0.08) for _ in team]
    each = math.ceil(len(plans) / len(team))
    spacing = min(timedelta(weeks=1) / INTERVIEWS_PER_WEEK, timedelta(weeks=52) / each)
    spacings = [spacing * rng.uniform(0.7, 1.4) for _ in team]
    latest = [until] * len(team)
    for number, plan in enumerate(plans):
        done, who = divmod(number, len(team))
        started = _in_working_hours(until - spacings[who] * (each - done - rng.uniform(0, 0.5)))
        if team[who] == "overlaps" and done and rng.random() < 0.4:
            started = latest[who] + timedelta(minutes=rng.uniform(2, 12))
        latest[who] = started = started.replace(microsecond=0)
        manner = _manner(team[who], paces[who], done, rng)
        interview = SimulatedInterview(protocol, plan, manner, rng, harshness.get(plan["arm"], 1))
        yield f"sim-{who + 1:02}", interview.conduct(started, respondent=f"SIM{first_respondent + number:05}")


def simulated_arrival(events: Sequence[Event], number: int) -> datetime:
    """When an interview reaches the server: as it ends, or now and then on the next day."""
    assert events[0].clock_utc
    delay = timedelta(hours=26) if (number + 1) % ONE_SYNCS_LATE_IN == 0 else timedelta(seconds=5)
    return events[0].clock_utc + timedelta(milliseconds=events[-1].elapsed_ms) + delay

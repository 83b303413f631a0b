"""A simulated online respondent: careful, in a hurry or tossing coins, and perhaps leaving half-way."""

import random
from collections.abc import Iterator

from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.kinds.gate import Gate
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.self_completion import is_finished
from fieldwork.simulation.interview import ANSWERING, Manner, SimulatedInterview

# These shares and paces are made up, so that every part of the funnel and of QC has something to show.
DEVICES = {"phone": 0.6, "computer": 0.3, "tablet": 0.1}
REFUSING = 0.03
TOO_YOUNG = 0.02
DROPPING_OUT = 0.12
SPEEDING = 0.06
OPENINGS_FOR_EACH_START = 1.2
ORDINARY_PACE = 0.5  # of someone who is read to: about 13 seconds for a choice
SPEEDERS_PACE = 0.12


class SimulatedRespondent(SimulatedInterview):
    """The truth holds for all but the coin-tossers. A speeder has the same tastes as anyone else."""

    def __init__(self, protocol: Protocol, plan: Plan, rng: random.Random, coin_tossers: float = 0) -> None:
        tosses_coins = rng.random() < coin_tossers
        pace = SPEEDERS_PACE if rng.random() < SPEEDING else ORDINARY_PACE
        of_any_age = protocol.model_copy(update={"lowest_age": 0})  # nobody stops them giving theirs
        super().__init__(of_any_age, plan, Manner(pace=pace, tosses_coins=tosses_coins), rng)
        if rng.random() < TOO_YOUNG and protocol.lowest_age:
            self.person.age = protocol.lowest_age - 1
        self.refuses = rng.random() < REFUSING
        self.screens_before_leaving = len(plan["steps"])
        if rng.random() < DROPPING_OUT:
            self.screens_before_leaving = rng.randrange(len(plan["steps"]) - 1)

    def take(self, log: list[Event]) -> None:
        """The server's log, of which this one's is the beginning."""
        for event in log[len(self.events) :]:
            self.replay.apply(event)
            self.events.append(event)

    def screens(self) -> Iterator[list[Event]]:
        """The events of each screen in turn. It stops at the gate, until it has taken the server's decision."""
        while not (is_finished(self.replay) or self.has_left or isinstance(self.replay.task, Gate)):
            before = len(self.events)
            if self.refuses:
                self.click("choose", "no", after=10)
            else:
                ANSWERING[type(self.replay.task)](self, self.replay.task)
                self.emit("screen")
            self.screens_before_leaving -= 1
            yield self.events[before:]

    @property
    def has_left(self) -> bool:
        return self.screens_before_leaving == 0


def simulated_device(rng: random.Random) -> str:
    return rng.choices(list(DEVICES), weights=list(DEVICES.values()))[0]

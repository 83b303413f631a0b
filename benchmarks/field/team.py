"""A team's interviews over 20 weeks, and what a manager would see on each Monday."""

import random
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from benchmarks.field.interview import DEMONSTRATIONS, HONEST, Cheat, Interview, Style
from benchmarks.field.people import Population, Sample, Values, Winners
from fieldwork.protocol.files import example
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.plan import draw_plan
from qc.figures.review import Review
from tests.support.offline import Conducted, conducted, review_of

PER_WEEK = 4
FIRST_MONDAY = datetime(2026, 1, 5, tzinfo=UTC)


class Setting(NamedTuple):
    """The assumed timings of a study."""

    pace: float
    person_sd: float
    click_sd: float


SETTINGS = (Setting(1, 0.25, 0.6), Setting(0.75, 0.15, 0.45), Setting(1.1, 0.35, 0.8))


def draw_style(setting: Setting, rng: random.Random) -> Style:
    return Style(
        pace=setting.pace * 1.5 ** rng.uniform(-1, 1),
        example_pace=1.2 ** rng.uniform(-1, 1),
        learning=rng.uniform(0, 1 / 3),
        demonstration=rng.choice(DEMONSTRATIONS),
        explains=rng.uniform(0, 0.8),
        person_sd=setting.person_sd,
        click_sd=setting.click_sd,
    )


def schedule(turn: int, cheat: Cheat, rng: random.Random) -> tuple[datetime, timedelta | None]:
    """When an interview starts, and how long its pause is, if it has one."""
    week, day = divmod(turn - turn % 2 if cheat.in_pairs else turn, PER_WEEK)
    midnight = FIRST_MONDAY + timedelta(weeks=week, days=day)
    if cheat.in_pairs == "together":
        return midnight + timedelta(hours=10, minutes=3 * (turn % 2)), timedelta(seconds=30)
    if cheat.in_pairs == "in_turns":
        return midnight + timedelta(hours=10, minutes=30 * (turn % 2)), timedelta(minutes=50)
    hour = rng.uniform(0.5, 4) if cheat.at_night else rng.uniform(8, 20)
    # A few are set aside, and finished after the next one.
    away = rng.choices([None, timedelta(minutes=rng.uniform(1, 20)), timedelta(hours=47)], [85, 12, 3])[0]
    return midnight + timedelta(hours=hour), away


@dataclass
class Team:
    population: Population
    size: int
    seed: int

    def __post_init__(self) -> None:
        self.protocol, self._rng = example("standard"), random.Random(self.seed)
        self.styles = [draw_style(SETTINGS[self.seed % len(SETTINGS)], self._rng) for _ in range(self.size)]
        self._sample = Sample(self.population, self._rng)

    def _plan(self, who: int, turn: int) -> Plan:
        return draw_plan(self.protocol, str(self.seed), self._rng.randrange(10**6))

    def _meeting(self, who: int, plan: Plan) -> tuple[Values, Winners, Style]:
        """What the respondent would answer, and how the interview is conducted."""
        return *self._sample.respondent(plan), self.styles[who]

    def work(self, who: int, turns: range, cheat: Cheat = HONEST) -> list[Conducted]:
        rng, done = self._rng, []
        for turn in turns:
            plan = self._plan(who, turn)
            own = cheat if rng.random() < cheat.share else HONEST
            interview = Interview(self.protocol, plan, *self._meeting(who, plan), own, turn, rng)
            events = interview.conduct(*schedule(turn, own, rng))
            done.append(conducted(str(uuid.uuid4()), str(who), plan, interview.replay, events))
        return done

    def look(self, work: Sequence[Sequence[Conducted]], turns: int) -> Review:
        """Once everyone has done that many."""
        return review_of(self.protocol, [done for own in work for done in own[:turns]])


def mondays(first: int, last: int) -> Iterator[int]:
    """How many interviews each has done, at the looks after `first` of them and up to `last`."""
    return (turns for turns in range(first + 1, last + 1) if turns % PER_WEEK == 0 or turns == last)

"""Signs in when interviews took place, by the device's clock."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from groundwork.phrases import number
from qc.indicators.base import Sign
from qc.indicators.measures import Measures

LONGEST_BREAK_IN_A_SITTING = 2 * 3600
MOST_AT_ONCE = 10  # keeps a file in which all start at one moment quick
Spells = list[list[float]]  # each from when to when, in seconds


class _Sitting(NamedTuple):
    start: float
    turn: int  # orders two that start at one moment
    code: str
    spells: Spells

    @property
    def end(self) -> float:
        return self.spells[-1][1]

    def seconds_within(self, other: "_Sitting") -> float:
        return sum(max(0, min(end, other.end) - max(start, other.start)) for start, end in self.spells)


def _sittings(turn: int, code: str, spells: Spells) -> list[_Sitting]:
    sittings: list[_Sitting] = []
    for spell in sorted(spells):
        if not sittings or spell[0] - sittings[-1].end > LONGEST_BREAK_IN_A_SITTING:
            sittings.append(_Sitting(spell[0], turn, code, []))
        sittings[-1].spells.append(spell)
    return sittings


def _spells(of: Measures) -> dict[str, Spells]:
    """Without a log, one that was resumed may have been set aside meanwhile, so it is not taken to be running."""
    start = (of.interviews["started_utc"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    end = (start + of.interviews["seconds"]).mask(of.interviews["resumes"].fillna(0) > 0, start)
    return {
        code: logged if isinstance(logged, list) else [[first, last]]
        for code, logged, first, last in zip(start.index, of.logs["spells"], start, end, strict=True)
        if pd.notna(last)
    }


def _shared_time(of: Measures, by_interview: dict[str, Spells]) -> Iterator[tuple[str, str, float]]:
    """An earlier and a later interview, and how long each was worked on, at least, while the other was under way.

    So two that take turns share time, and one that is done wholly within another's pause shares none.
    """
    team: dict[str, list[_Sitting]] = defaultdict(list)
    interviewer, turn = of.interviews["interviewer"].to_dict(), of.done_before.to_dict()
    for code, spells in by_interview.items():
        team[interviewer[code]] += _sittings(turn[code], code, spells)
    for sittings in map(sorted, team.values()):
        for place, first in enumerate(sittings):
            for second in sittings[place + 1 : place + 1 + MOST_AT_ONCE]:
                if second.start < first.end:
                    shared = min(first.seconds_within(second), second.seconds_within(first))
                    yield first.code, second.code, shared


class Overlap(Sign):
    SLACK_SECONDS = 120

    column = "overlap"
    title = "Overlapping interviews"
    finding = "ran at the same time as an earlier one of theirs, or in turns with it"
    label = "Time shared with an earlier interview"
    advice = "Check the device's clock and whether a login is shared, then call the respondents."
    honest_rate, forced_share = (0.002, 0.002), 0.1  # two are enough, within about eight interviews

    def quantity(self, of: Measures) -> pd.Series:
        spells = _spells(of)
        shared = dict.fromkeys(spells, 0.0)
        for _, later, seconds in _shared_time(of, spells):
            shared[later] = max(seconds, shared[later])
        return pd.Series(shared, dtype=float).reindex(of.interviews.index)

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity > self.SLACK_SECONDS

    def with_related(self, behind: list[str], of: Measures) -> list[str]:
        earlier = [
            one
            for one, other, seconds in _shared_time(of, _spells(of))
            if other in behind and seconds > self.SLACK_SECONDS
        ]
        return list(dict.fromkeys(earlier + behind))


class AtNight(Sign):
    NIGHT_ENDS = 5

    column = "at_night"
    title = "Interviews at night"
    finding = f"began between midnight and {NIGHT_ENDS}:00"
    label = "Hour of the start"
    show = staticmethod(partial(number, decimals=1))
    advice = "Check the device's clock and time zone. If they are right, call the respondents."
    honest_rate, limit = (0.02, 0.5), 10

    def quantity(self, of: Measures) -> pd.Series:
        offset = pd.to_timedelta(of.interviews["utc_offset_minutes"].astype(float), unit="min")
        local = of.interviews["started_utc"] + offset
        return local.dt.hour + local.dt.minute / 60

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity < self.NIGHT_ENDS

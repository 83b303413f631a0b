"""Signs in when interviews took place, by the device's clock."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

import pandas as pd

from groundwork.phrases import number
from qc.indicators.base import Sign
from qc.indicators.measures import Measures

# In seconds. It is a judgement, checked only by the `misconduct` benchmark. After a longer break, an interview
# counts as set aside, and others may be conducted meanwhile.
LONGEST_BREAK_IN_A_SITTING = 2 * 3600
MOST_AT_ONCE = (
    10  # later sittings that one is compared with; it keeps a file in which all start together quick
)
Spells = list[list[float]]  # the stretches of unbroken work, each with its start and its end in seconds


class _Sitting(NamedTuple):
    """The spells of one interview that have no long break between them."""

    start: float
    done_before: int  # orders two that start at one moment
    code: str
    spells: Spells

    @property
    def end(self) -> float:
        _, end = self.spells[-1]
        return end

    def seconds_within(self, other: "_Sitting") -> float:
        """How long this one was worked on between the other's start and its end."""
        seconds = 0.0
        for start, end in self.spells:
            seconds += max(0, min(end, other.end) - max(start, other.start))
        return seconds


class _SharedTime(NamedTuple):
    earlier: str
    seconds: float


def _sittings(done_before: int, code: str, spells: Spells) -> list[_Sitting]:
    sittings: list[_Sitting] = []
    for start, end in sorted(spells):
        if not sittings or start - sittings[-1].end > LONGEST_BREAK_IN_A_SITTING:
            sittings.append(_Sitting(start, done_before, code, []))
        sittings[-1].spells.append([start, end])
    return sittings


def _spells(measures: Measures) -> dict[str, Spells]:
    """By interview, for those whose times are known. One without a log is a single spell."""
    interviews = measures.interviews
    starts = (interviews["started_utc"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    # Only a log tells when one that was resumed was set aside, so without it that one is given no length.
    was_resumed = interviews["resumes"].fillna(0) > 0
    ends = (starts + interviews["seconds"]).mask(was_resumed, starts)
    spells = {}
    for code, logged, start, end in zip(interviews.index, measures.logs["spells"], starts, ends, strict=True):
        if pd.isna(end):
            continue
        has_log = isinstance(logged, list)
        spells[code] = logged if has_log else [[start, end]]
    return spells


def _shared_times(measures: Measures) -> dict[str, list[_SharedTime]]:
    """For two interviews by one person: how long each was worked on, at least, while the other was under way.

    So two that take turns share time, and one that is done wholly within another's pause shares none.
    The result is by the later of the two, and has every interview whose times are known.
    """
    spells_of = _spells(measures)
    shared: dict[str, list[_SharedTime]] = {code: [] for code in spells_of}
    interviewer_of = measures.interviews["interviewer"].to_dict()
    done_before = measures.done_before.to_dict()
    by_interviewer: dict[str, list[_Sitting]] = defaultdict(list)
    for code, spells in spells_of.items():
        by_interviewer[interviewer_of[code]] += _sittings(done_before[code], code, spells)
    for sittings in by_interviewer.values():
        sittings.sort()
        for place, earlier in enumerate(sittings):
            for later in sittings[place + 1 : place + 1 + MOST_AT_ONCE]:
                if later.start < earlier.end:
                    seconds = min(earlier.seconds_within(later), later.seconds_within(earlier))
                    shared[later.code].append(_SharedTime(earlier.code, seconds))
    return shared


class Overlap(Sign):
    SLACK_SECONDS = 120  # a judgement, checked only by the `misconduct` benchmark

    column = "overlap"
    title = "Overlapping interviews"
    finding = "ran at the same time as an earlier one of theirs, or in turns with it"
    label = "Time shared with an earlier interview"
    advice = "Check the device's clock and whether a login is shared, then call the respondents."
    # Tuned. The rate is fixed, however often the team does it. Two overlaps within about eight interviews are enough.
    honest_rate = (0.002, 0.002)
    forced_share = 0.1

    def quantity(self, measures: Measures) -> pd.Series:
        longest = {}
        for code, shared in measures.once(_shared_times).items():
            longest[code] = max((one.seconds for one in shared), default=0.0)
        return pd.Series(longest, dtype=float).reindex(measures.interviews.index)

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity > self.SLACK_SECONDS

    def with_related(self, behind: list[str], measures: Measures) -> list[str]:
        """Only the later of two interviews shows the sign, but the manager needs to see both."""
        earlier = []
        for later in behind:
            for shared in measures.once(_shared_times)[later]:
                if shared.seconds > self.SLACK_SECONDS:
                    earlier.append(shared.earlier)
        return list(dict.fromkeys(earlier + behind))


class AtNight(Sign):
    NIGHT_ENDS = 5  # o'clock; a judgement, checked only by the `misconduct` benchmark

    column = "at_night"
    title = "Interviews at night"
    finding = f"began between midnight and {NIGHT_ENDS}:00"
    label = "Hour of the start"
    show = staticmethod(partial(number, decimals=1))
    advice = "Check the device's clock and time zone. If they are right, call the respondents."
    # Tuned. Where nobody else works at night, it takes four interviews.
    honest_rate = (0.02, 0.5)
    limit = 10

    def quantity(self, measures: Measures) -> pd.Series:
        offset = pd.to_timedelta(measures.interviews["utc_offset_minutes"].astype(float), unit="min")
        local = measures.interviews["started_utc"] + offset
        return local.dt.hour + local.dt.minute / 60

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity < self.NIGHT_ENDS

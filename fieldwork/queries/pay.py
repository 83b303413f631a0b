"""What each interviewer has done in each period, for paying them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fieldwork.models import Attempt, Study
from fieldwork.queries.belonging import with_an_interviewer
from fieldwork.queries.sample_list import attempts_of
from fieldwork.sampling.doubts import CLOCK_SLACK
from groundwork.phrases import natural_order

SECONDS_IN_AN_HOUR = 3600


class Every(StrEnum):
    """How the sheet is cut into periods."""

    WHOLE = ""
    WEEK = "week"
    MONTH = "month"


@dataclass
class Work:
    """Its fields are the columns of the file."""

    completed: int = 0
    excluded: int = 0  # of those completed
    refused: int = 0  # at the request for consent
    unfinished: int = 0  # ended early, or still in progress
    withdrawn: int = 0
    attempts: int = 0
    attempts_refused: int = 0  # of those attempts
    hours: float = 0
    training_interviews: int = 0
    training_hours: float = 0

    def add_interview(self, status: str, seconds: float, *, is_training: bool, is_excluded: bool) -> None:
        hours = seconds / SECONDS_IN_AN_HOUR
        if is_training:
            self.training_interviews += status == "complete"
            self.training_hours += hours
            return
        self.hours += hours
        if status == "complete":
            self.completed += 1
            self.excluded += is_excluded
        elif status == "refused":
            self.refused += 1
        elif status == "withdrawn":
            self.withdrawn += 1
        else:
            self.unfinished += 1

    def add_attempt(self, outcome: str) -> None:
        self.attempts += 1
        self.attempts_refused += outcome == "refused"


class Line(NamedTuple):
    interviewer: str
    first_day: date | None  # of the week or month; none if the sheet is not cut, or for undated work
    work: Work


class PaySheet(NamedTuple):
    lines: list[Line]
    total: Work
    undated: list[Line]  # what belongs to no period: withdrawn interviews, and imported ones with no dates


@dataclass(frozen=True)
class Period:
    """Both ends are included. Days are those of the study's time zone."""

    since: date | None = None
    until: date | None = None
    every: Every = Every.WHOLE

    @property
    def needs_dates(self) -> bool:
        return self != Period()

    def includes(self, day: date) -> bool:
        return (self.since or date.min) <= day <= (self.until or date.max)

    def first_day_of_part(self, day: date) -> date | None:
        if self.every == Every.WEEK:
            return day - timedelta(days=day.weekday())
        if self.every == Every.MONTH:
            return day.replace(day=1)
        return None


class _Tally:
    def __init__(self, period: Period, zone: ZoneInfo) -> None:
        self._period = period
        self._zone = zone
        self._dated: dict[tuple[str, date | None], Work] = defaultdict(Work)
        self._undated: dict[tuple[str, date | None], Work] = defaultdict(Work)
        self._total = Work()

    def counting(self, interviewer: str, at: datetime | None) -> list[Work]:
        """The figures in which work at that time counts."""
        if not self._period.needs_dates:
            return [self._dated[interviewer, None], self._total]
        if at is None:
            return [self._undated[interviewer, None]]
        day = at.astimezone(self._zone).date()
        if not self._period.includes(day):
            return []
        return [self._dated[interviewer, self._period.first_day_of_part(day)], self._total]

    def sheet(self) -> PaySheet:
        return PaySheet(_in_order(self._dated), self._total, _in_order(self._undated))


def _in_order(works: dict[tuple[str, date | None], Work]) -> list[Line]:
    lines = [Line(name, first_day, work) for (name, first_day), work in works.items()]
    return sorted(lines, key=lambda line: (natural_order(line.interviewer), line.first_day or date.min))


def _when(started: datetime | None, received: datetime | None) -> datetime | None:
    """A device whose clock runs far ahead, or gave no time, must not move work out of every pay period."""
    if received and (started is None or started > received + CLOCK_SLACK):
        return received
    return started


def pay_sheet(study: Study, period: Period) -> PaySheet:
    tally = _Tally(period, study.zone)
    excluded = set(study.interviews.excluded().values_list("id", flat=True))
    fields = ("id", "interviewer", "status", "seconds", "training", "started_utc", "received_at")
    conducted = with_an_interviewer(study).started()
    for key, name, status, seconds, training, started, received in conducted.values_list(*fields):
        for work in tally.counting(name, _when(started, received)):
            work.add_interview(status, seconds or 0, is_training=training, is_excluded=key in excluded)
    counted = attempts_of(study).filter(status=Attempt.Status.COUNTED)
    for name, outcome, at in counted.values_list("by__username", "outcome", "at"):
        for work in tally.counting(name, at):
            work.add_attempt(outcome)
    return tally.sheet()

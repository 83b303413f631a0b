"""Calls to respondents, which check that an interview took place, and with whom."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from groundwork.phrases import natural_order

CALL_BACKS = "call_backs"  # as a matter that a call to the interviewer can settle
CALL_OUTCOMES = {
    "confirmed": "It took place",
    "denied": "It did not take place",
    "not_reached": "Not reached; try again",
    "given_up": "Cannot be reached",
}
WAITING = ("", "not_reached")  # the outcome is empty until someone has rung
REACHED = ("confirmed", "denied")


class Fault(Enum):
    """Why a call-back failed."""

    DENIED = auto()
    AGE_DIFFERS = auto()
    SEX_DIFFERS = auto()


FAULT_WORDS = {
    Fault.DENIED: "it did not take place",
    Fault.AGE_DIFFERS: "the age differs",
    Fault.SEX_DIFFERS: "the sex differs",
}


def stamp_of(at: datetime | None) -> str:
    """Tells one state of a call-back from the next, and says nothing of the respondent."""
    return at.isoformat() if at else ""


class CallBackResult(NamedTuple):
    interviewer: str
    outcome: str
    age_agrees: bool | None  # None if it was not asked
    sex_agrees: bool | None
    at: datetime | None

    @property
    def stamp(self) -> str:
        return stamp_of(self.at)

    @property
    def faults(self) -> list[Fault]:
        faults = []
        if self.outcome == "denied":
            faults.append(Fault.DENIED)
        if self.age_agrees is False:
            faults.append(Fault.AGE_DIFFERS)
        if self.sex_agrees is False:
            faults.append(Fault.SEX_DIFFERS)
        return faults


def call_back_counts(results: Iterable[CallBackResult]) -> list[dict[str, object]]:
    """A row for each interviewer."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for result in results:
        counts[result.interviewer][_counted_as(result)] += 1
    rows: list[dict[str, object]] = []
    for name in sorted(counts, key=natural_order):
        theirs = {column: counts[name][column] for column in ("waiting", "confirmed", "failed", "given_up")}
        rows.append({"interviewer": name, **theirs})
    return rows


def _counted_as(result: CallBackResult) -> str:
    if result.outcome in WAITING:
        return "waiting"
    if result.faults:
        return "failed"
    return result.outcome

"""What has become of each person whom a study meant to approach."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from fieldwork.protocol.details import code_key

Population = dict[str, dict[str, float]]  # shares, by variable and category
MOST_CODES = 20_000
ATTEMPT_OUTCOMES = {
    "no_contact": "No contact",
    "refused": "Refused",
    "not_eligible": "Not eligible",
    "appointment": "Appointment",
}
# Where a code has several interviews, the last of these is its outcome.
INTERVIEW_OUTCOMES = {
    "refused": "Refused",
    "withdrawn": "Withdrew",
    "abandoned": "Ended early",
    "in_progress": "Unfinished",
    "complete": "Complete",
}
# After an interview with one of these, the person can be approached and interviewed afresh.
CAME_TO_NOTHING = ("refused", "abandoned", "screened_out", "quota_full")
OUTCOMES = {"": "Not yet approached"} | ATTEMPT_OUTCOMES | INTERVIEW_OUTCOMES
OPEN = ("", "no_contact", "appointment")


class Person(NamedTuple):
    code: str
    strata: Mapping[str, str]
    assigned_to: str = ""
    outcome: str = ""
    by: str = ""  # who came to that outcome
    attempts: int = 0
    last_attempt: datetime | None = None
    appointment: datetime | None = None
    has_interview: bool = False
    entry: int | None = None  # the id of their row on the list, if they are on it


@dataclass(frozen=True)
class Response:
    outcomes: Counter[str]
    unstarted: Counter[str]  # those of people with whom no interview began

    @classmethod
    def of(cls, people: Iterable[Person]) -> "Response":
        own = list(people)
        return cls(
            Counter(one.outcome for one in own), Counter(one.outcome for one in own if not one.has_interview)
        )

    @property
    def approached(self) -> int:
        return self.outcomes.total() - self.outcomes[""]

    @property
    def rate(self) -> float | None:
        """Complete interviews, out of all who were approached and are not known to be ineligible."""
        eligible = self.approached - self.outcomes["not_eligible"]
        return self.outcomes["complete"] / eligible if eligible else None


@dataclass(frozen=True)
class Sample:
    """`people` is empty for a study with no list."""

    population: Population = field(default_factory=dict)
    people: Sequence[Person] = ()
    response_when_erased: Response | None = None  # of a list that the study no longer has
    held_attempts: int = 0  # they count for nobody yet

    @cached_property
    def strata(self) -> dict[str, Mapping[str, str]]:
        return {code_key(person.code): person.strata for person in self.people if person.strata}

    @cached_property
    def response(self) -> Response | None:
        return Response.of(self.people) if self.people else self.response_when_erased

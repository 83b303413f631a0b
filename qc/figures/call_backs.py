"""Calls to respondents, which check that an interview took place, and with whom."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from groundwork.phrases import natural_order

CALL_BACKS = "call_backs"  # as a matter that a call to the interviewer can settle
CALL_OUTCOMES = {
    "confirmed": "It took place",
    "denied": "It did not take place",
    "not_reached": "Not reached; try again",
    "given_up": "Cannot be reached",
}
WAITING = ("", "not_reached")


class CallBackResult(NamedTuple):
    interviewer: str
    outcome: str
    age_agrees: bool | None
    sex_agrees: bool | None
    at: datetime | None

    @property
    def faults(self) -> list[str]:
        found = {
            "it did not take place": self.outcome == "denied",
            "the age differs": self.age_agrees is False,
            "the sex differs": self.sex_agrees is False,
        }
        return [fault for fault, is_found in found.items() if is_found]


def call_back_counts(checks: Iterable[CallBackResult]) -> list[dict[str, Any]]:
    rows: dict[str, dict[str, int]] = {}
    for check in checks:
        row = rows.setdefault(
            check.interviewer, dict.fromkeys(["waiting", "confirmed", "failed", "given_up"], 0)
        )
        row["waiting" if check.outcome in WAITING else "failed" if check.faults else check.outcome] += 1
    return [{"interviewer": name} | rows[name] for name in sorted(rows, key=natural_order)]

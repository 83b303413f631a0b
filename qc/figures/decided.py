"""What managers have decided and noted, in the form that the figures need. `qc.loading` reads it from the database."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from qc.figures.call_backs import CallBackResult
from qc.figures.cycle import FixedBatches, Step
from qc.indicators.watch import Settled


class NotedCall(NamedTuple):
    """A manager's call to an interviewer."""

    at: datetime
    outcome: str  # in words


@dataclass(frozen=True)
class Decided:
    """What the decisions mean for the cycle and the alerts. The mappings are by interviewer."""

    batches: Mapping[str, FixedBatches] = field(default_factory=dict)
    steps: Mapping[str, set[Step]] = field(default_factory=dict)  # those in force
    settled: Settled = field(default_factory=dict)
    retrainings: Mapping[str, list[datetime]] = field(default_factory=dict)
    latest_call: Mapping[str, NotedCall] = field(default_factory=dict)
    call_backs: Sequence[CallBackResult] = ()
    # The stamps of those answered for.
    call_backs_settled: Mapping[str, set[str]] = field(default_factory=dict)

    @cached_property
    def call_backs_by_interviewer(self) -> dict[str, list[CallBackResult]]:
        results = defaultdict(list)
        for result in self.call_backs:
            results[result.interviewer].append(result)
        return dict(results)

    def unsettled_failures(self, name: str) -> list[CallBackResult]:
        settled = self.call_backs_settled.get(name, set())
        theirs = self.call_backs_by_interviewer.get(name, [])
        return [result for result in theirs if result.faults and result.stamp not in settled]

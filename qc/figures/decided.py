"""What managers have decided and noted, in the form that the figures need. `qc.loading` reads it from the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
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
    # The failed call-backs that were recorded before this time have been answered for.
    call_backs_settled: Mapping[str, datetime] = field(default_factory=dict)

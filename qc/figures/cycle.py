"""The review cycle: batches, standing, and what it recommends. Only a manager's decision acts.

An interviewer's interviews are taken in start order, in batches. A batch fails if too many of them are flagged.
The size of a batch and the number that fails it are settings of the study. The cycle follows Ramos-Goñi (2018),
but retraining after a batch has passed is our own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from fieldwork.protocol.schema import Thresholds

# By number, the interviews of each batch that a decision cites. They stay, even if an earlier one syncs late.
FixedBatches = Mapping[int, Sequence[str]]


class CycleStanding(StrEnum):
    """Where an interviewer is in the cycle. The values are those of the `standing` column in the files."""

    PILOT = "pilot"  # no batch is full yet
    PASSED = "passed"
    RETRAIN = "retrain"
    REMOVE = "remove"
    TRAINING = "training"  # the review is of training interviews, so nothing is recommended
    NOT_ASSESSED = "not_assessed"


class StepKind(StrEnum):
    """Each value is also the kind of the `Decision` that takes the step."""

    DROP_BATCH = "drop_batch"
    RETRAIN = "retrain"
    REMOVE = "remove"


class Step(NamedTuple):
    """Something that the cycle recommends, or a manager has decided."""

    kind: str  # a `StepKind`, or the kind of any other decision
    batch: int


@dataclass(frozen=True)
class Batch:
    number: int
    interviews: Sequence[str]
    flagged: int
    is_full: bool
    fails: bool


@dataclass(frozen=True)
class Cycle:
    standing: CycleStanding
    batches: Sequence[Batch] = ()
    recommended: Sequence[Step] = ()


def run_cycle(flagged: Mapping[str, bool], limits: Thresholds, fixed: FixedBatches) -> Cycle:
    """`flagged` holds one interviewer's complete interviews, in start order."""
    batches = _batches(flagged, limits, fixed)
    full = [batch for batch in batches if batch.is_full]
    if not full:
        return Cycle(CycleStanding.PILOT, batches)

    # Batches are dropped only at the start. Once one has passed, a failure calls for retraining alone.
    steps = []
    if full[0].fails:
        steps.append(Step(StepKind.DROP_BATCH, 1))
        if len(full) > 1 and full[1].fails:
            steps += [Step(StepKind.DROP_BATCH, 2), Step(StepKind.REMOVE, 2)]
            return Cycle(CycleStanding.REMOVE, batches, steps)
    latest = full[-1]
    if latest.fails:
        steps.append(Step(StepKind.RETRAIN, latest.number))
        return Cycle(CycleStanding.RETRAIN, batches, steps)
    return Cycle(CycleStanding.PASSED, batches, steps)


def _batches(flagged: Mapping[str, bool], limits: Thresholds, fixed: FixedBatches) -> list[Batch]:
    cited: set[str] = set()
    for codes in fixed.values():
        cited.update(codes)
    free = [code for code in flagged if code not in cited]
    last_fixed = max(fixed, default=0)

    batches: list[Batch] = []
    while free or len(batches) < last_fixed:
        number = len(batches) + 1
        if number in fixed:
            members = fixed[number]
            is_full = True
        else:
            members = free[: limits.batch_size]
            free = free[limits.batch_size :]
            is_full = len(members) == limits.batch_size
        count = sum(flagged.get(code, False) for code in members)  # one that was cited may have been erased
        fails = is_full and count >= limits.batch_fails_at
        batches.append(Batch(number, members, count, is_full, fails))
    return batches

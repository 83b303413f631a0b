"""The review cycle: batches, standing, and what it recommends. Only a manager's decision acts.

An interviewer's interviews are taken in start order, in batches. A batch fails if too many of them are flagged.
One that could not be assessed, such as one with no cTTO, is neither a pass nor a flag, and so is in no batch.
The size of a batch and the number that fails it are settings of the study. The cycle follows Ramos-Goñi (2018),
but retraining after a batch has passed is our own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from fieldwork.protocol.schema import Thresholds


class CitedBatch(NamedTuple):
    """A batch that a decision cites. It keeps its interviews, even if an earlier one syncs late."""

    interviews: Sequence[str]
    had_failed: bool


FixedBatches = Mapping[int, CitedBatch]  # by number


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
    gone: int = 0  # of a cited batch's interviews, those that have left the cycle since, as by a withdrawal


@dataclass(frozen=True)
class Cycle:
    standing: CycleStanding
    batches: Sequence[Batch] = ()
    recommended: Sequence[Step] = ()
    in_no_batch: Sequence[str] = ()  # the interviews that could not be assessed


def run_cycle(flagged: Mapping[str, bool | None], limits: Thresholds, fixed: FixedBatches) -> Cycle:
    """`flagged` holds one interviewer's complete interviews, in start order. None stands for 'not assessed'."""
    cited: set[str] = set()
    for batch in fixed.values():
        cited.update(batch.interviews)
    uncited = [code for code in flagged if code not in cited]
    assessed = [code for code in uncited if flagged[code] is not None]
    in_no_batch = [code for code in uncited if flagged[code] is None]
    return replace(_judged(_batches(assessed, flagged, limits, fixed)), in_no_batch=in_no_batch)


def _judged(batches: Sequence[Batch]) -> Cycle:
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


def _batches(
    free: Sequence[str], flagged: Mapping[str, bool | None], limits: Thresholds, fixed: FixedBatches
) -> list[Batch]:
    """The `free` interviews fill the batches that no decision cites."""
    last_fixed = max(fixed, default=0)
    batches: list[Batch] = []
    while free or len(batches) < last_fixed:
        number = len(batches) + 1
        if number in fixed:
            batches.append(_as_cited(number, fixed[number], flagged, limits))
            continue
        members = free[: limits.batch_size]
        free = free[limits.batch_size :]
        is_full = len(members) == limits.batch_size
        count = _count_flagged(members, flagged)
        batches.append(
            Batch(number, members, count, is_full, fails=is_full and count >= limits.batch_fails_at)
        )
    return batches


def _as_cited(
    number: int, cited: CitedBatch, flagged: Mapping[str, bool | None], limits: Thresholds
) -> Batch:
    count = _count_flagged(cited.interviews, flagged)
    gone = sum(code not in flagged for code in cited.interviews)
    # A withdrawal erases an interview's flags, and that must not turn a failure into a pass.
    at_most = count + gone if cited.had_failed else count
    fails = at_most >= limits.batch_fails_at
    return Batch(number, cited.interviews, count, is_full=True, fails=fails, gone=gone)


def _count_flagged(codes: Sequence[str], flagged: Mapping[str, bool | None]) -> int:
    return sum(bool(flagged.get(code)) for code in codes)

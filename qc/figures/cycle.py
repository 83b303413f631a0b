"""The review cycle: batches, standing, and what it recommends. Only a manager's decision acts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fieldwork.protocol.schema import Thresholds


class Step(NamedTuple):
    """Something that the cycle recommends, or a manager has decided."""

    kind: str  # drop_batch, retrain or remove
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
    standing: str
    batches: Sequence[Batch] = ()
    recommended: Sequence[Step] = ()


def run_cycle(flagged: Mapping[str, bool], limits: Thresholds, fixed: Mapping[int, Sequence[str]]) -> Cycle:
    """`flagged` holds one interviewer's complete interviews in start order; `fixed`, batches that a decision cites."""
    batches = _batches(flagged, limits, fixed)
    full = [batch for batch in batches if batch.is_full]
    if not full:
        return Cycle("pilot", batches)
    drops = [Step("drop_batch", 1)] if full[0].fails else []
    if drops and len(full) > 1 and full[1].fails:
        return Cycle("remove", batches, [*drops, Step("drop_batch", 2), Step("remove", 2)])
    if full[-1].fails:
        return Cycle("retrain", batches, [*drops, Step("retrain", full[-1].number)])
    return Cycle("passed", batches, drops)


def _batches(
    flagged: Mapping[str, bool], limits: Thresholds, fixed: Mapping[int, Sequence[str]]
) -> list[Batch]:
    cited = {code for members in fixed.values() for code in members}
    free = [code for code in flagged if code not in cited]
    batches: list[Batch] = []
    while free or len(batches) < max(fixed, default=0):
        number = len(batches) + 1
        members = fixed.get(number)
        if members is None:
            members, free = free[: limits.batch_size], free[limits.batch_size :]
        count = sum(flagged.get(code, False) for code in members)
        is_full = number in fixed or len(members) == limits.batch_size
        batches.append(
            Batch(number, members, count, is_full, fails=is_full and count >= limits.batch_fails_at)
        )
    return batches

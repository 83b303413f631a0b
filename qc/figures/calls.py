"""Whom to call, and about what."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from groundwork.phrases import counted, listed
from qc.figures.cycle import Batch, Step
from qc.figures.review import Review
from qc.indicators import FLAGS


class Urgency(IntEnum):
    """From the most pressing."""

    REMOVE = auto()
    DECIDE = auto()
    HEADING_TO_FAIL = auto()
    ALERT = auto()
    LOOK = auto()


class Reason(NamedTuple):
    urgency: Urgency
    headline: str
    evidence: str


@dataclass(frozen=True)
class Call:
    interviewer: str
    standing: str
    reasons: list[Reason]

    @property
    def urgency(self) -> Urgency:
        return min(reason.urgency for reason in self.reasons)


def step_in_words(step: Step) -> str:
    if step.kind == "drop_batch":
        return f"drop batch {step.batch}"
    return "retrain" if step.kind == "retrain" else "remove from the study"


def open_steps(review: Review, name: str) -> list[Step]:
    """Recommended, and not yet decided."""
    decided = review.decided.steps.get(name, set())
    steps = [step for step in review.cycles[name].recommended if step not in decided]
    return [step for step in steps if step.kind == "drop_batch" or not review.is_removed(name)]


def whom_to_call(review: Review) -> list[Call]:
    calls = []
    for name in review.names:
        reasons = _recommendation(review, name)
        if not review.is_removed(name):
            reasons = reasons or _heading_to_fail(review, name)
            reasons += [
                Reason(Urgency.ALERT if alarm.is_pressing else Urgency.LOOK, alarm.title, evidence)
                for alarm, evidence in review.alerts[name]
            ]
        if reasons:
            calls.append(Call(name, review.cycles[name].standing, reasons))
    difference = dict(zip(review.names, review.interviewers["deviation"].abs().fillna(0), strict=True))
    return sorted(calls, key=lambda call: (call.urgency, -len(call.reasons), -difference[call.interviewer]))


def _recommendation(review: Review, name: str) -> list[Reason]:
    cycle, steps = review.cycles[name], open_steps(review, name)
    if not steps:
        return []
    urgency = Urgency.REMOVE if cycle.standing == "remove" else Urgency.DECIDE
    cited = [batch for batch in cycle.batches if batch.number in {step.batch for step in steps}]
    return [Reason(urgency, f"Recommended: {listed(map(step_in_words, steps))}", _evidence(review, cited))]


def _heading_to_fail(review: Review, name: str) -> list[Reason]:
    nearly_failing = max(2, review.protocol.qc.batch_fails_at - 1)
    return [
        Reason(
            Urgency.HEADING_TO_FAIL,
            f"{counted(batch.flagged, 'flagged interview')} in the batch under way",
            _evidence(review, [batch]),
        )
        for batch in review.cycles[name].batches[-1:]
        if not batch.is_full and batch.flagged >= nearly_failing
    ]


def _evidence(review: Review, batches: list[Batch]) -> str:
    members = review.interviews.reindex([code for batch in batches for code in batch.interviews])
    rules = [f"{flag.title.lower()} ({count:.0f})" for flag in FLAGS if (count := members[flag.column].sum())]
    shares = listed(
        f"{batch.flagged} of {len(batch.interviews)} in batch {batch.number}" for batch in batches
    )
    return f"Flagged: {shares}; for {', '.join(rules)}." if rules else f"Flagged: {shares}."

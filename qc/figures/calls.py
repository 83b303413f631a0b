"""Whom to call, and about what."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from groundwork.phrases import counted, listed
from qc.figures.cycle import Cycle, Step
from qc.figures.flags import RULES
from qc.figures.review import Review

# From the most pressing.
REMOVE, DECIDE, HEADING_TO_FAIL, ALERT, LOOK = range(5)


@dataclass(frozen=True)
class Call:
    interviewer: str
    standing: str
    urgency: int
    reasons: list[tuple[str, str]]  # a headline and its evidence


def step_in_words(step: Step) -> str:
    return {
        "drop_batch": f"drop batch {step.batch}",
        "retrain": "retrain",
        "remove": "remove from the study",
    }[step.kind]


def open_steps(review: Review, name: str) -> list[Step]:
    """Recommended, and not yet decided."""
    decided = review.decided.steps.get(name, set())
    steps = [step for step in review.cycles[name].recommended if step not in decided]
    return [step for step in steps if step.kind == "drop_batch" or not review.is_removed(name)]


def whom_to_call(review: Review) -> list[Call]:
    flags = review.interviews
    fired = dict(zip(flags["interview"].tolist(), flags[list(RULES)].to_numpy() == 1, strict=True))
    calls = []
    for name in review.names:
        cycle, steps = review.cycles[name], open_steps(review, name)
        reasons = _from_the_cycle(cycle, steps, fired, review.protocol.qc.batch_fails_at)
        if review.is_removed(name):
            reasons = reasons if steps else []
        else:
            reasons += [
                (LOOK if a.kind == "value_alert" else ALERT, a.title, a.evidence) for a in review.alerts[name]
            ]
        if reasons:
            calls.append(Call(name, cycle.standing, min(reasons)[0], [reason[1:] for reason in reasons]))
    difference = dict(zip(review.names, review.interviewers["deviation"].abs().fillna(0), strict=True))
    return sorted(calls, key=lambda call: (call.urgency, -len(call.reasons), -difference[call.interviewer]))


def _from_the_cycle(
    cycle: Cycle, steps: list[Step], fired: dict[str, np.ndarray], fails_at: int
) -> list[tuple[int, str, str]]:
    def evidence(numbers: set[int]) -> str:
        batches = [batch for batch in cycle.batches if batch.number in numbers]
        counts: Any = sum(
            (fired.get(code, 0) for batch in batches for code in batch.interviews), np.zeros(len(RULES), int)
        )
        rules = ", ".join(
            f"{label.lower()} ({n})" for label, n in zip(RULES.values(), counts, strict=True) if n
        )
        shares = listed(
            f"{batch.flagged} of {len(batch.interviews)} in batch {batch.number}" for batch in batches
        )
        return f"Flagged: {shares}{f'; for {rules}' if rules else ''}."

    if steps:
        headline = f"Recommended: {listed(map(step_in_words, steps))}"
        return [
            (
                REMOVE if cycle.standing == "remove" else DECIDE,
                headline,
                evidence({step.batch for step in steps}),
            )
        ]
    current = cycle.batches[-1] if cycle.batches else None
    if current and not current.is_full and current.flagged >= max(2, fails_at - 1):
        headline = f"{counted(current.flagged, 'flagged interview')} in the batch under way"
        return [(HEADING_TO_FAIL, headline, evidence({current.number}))]
    return []

"""Whom to call, and about what."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum, auto
from typing import NamedTuple

from groundwork.phrases import counted, listed
from qc.figures.call_backs import CALL_BACKS
from qc.figures.cycle import Batch, Step
from qc.figures.review import Review
from qc.indicators import ALARMS, FLAGS

REASONS_IN_FULL = 2
FLAGGED = "flagged"  # stands beside the alerts' names for the reasons that a call can settle
MATTERS = {FLAGGED: "Flagged interviews", CALL_BACKS: "Failed call-backs"} | {
    alarm.column: alarm.title for alarm in ALARMS
}
# By interviewer and reason's key: since when reports have listed it.
Reported = Mapping[tuple[str, str], datetime]


class Urgency(IntEnum):
    """From the most pressing."""

    REMOVE = auto()
    FAILED_CALL_BACK = auto()
    DECIDE = auto()
    HEADING_TO_FAIL = auto()
    ALERT = auto()
    LOOK = auto()


class Reason(NamedTuple):
    urgency: Urgency
    headline: str
    evidence: str
    key: str  # the same from one report to the next, for as long as it is the same matter
    matter: str = ""  # what a call or a dismissal settles: an alert's name, FLAGGED or CALL_BACKS
    batch: int | None = None
    is_new: bool = False
    since: datetime | None = None


@dataclass(frozen=True)
class Call:
    interviewer: str
    standing: str
    reasons: list[Reason]
    latest: tuple[datetime, str] | None  # the last call noted, and its outcome

    @property
    def urgency(self) -> Urgency:
        return min(reason.urgency for reason in self.reasons)

    @property
    def leading(self) -> list[Reason]:
        return self.reasons[:REASONS_IN_FULL]

    @property
    def further(self) -> list[Reason]:
        """These are only named, as one fault often raises several alerts."""
        return self.reasons[REASONS_IN_FULL:]


def step_in_words(step: Step) -> str:
    if step.kind == "drop_batch":
        return f"drop batch {step.batch}"
    return "retrain" if step.kind == "retrain" else "remove from the study"


def matters_in_words(matters: Iterable[str]) -> str:
    return listed(MATTERS.get(matter, matter).lower() for matter in matters)


def open_steps(review: Review, name: str) -> list[Step]:
    """Recommended, and not yet decided."""
    decided = review.decided.steps.get(name, set())
    steps = [step for step in review.cycles[name].recommended if step not in decided]
    return [step for step in steps if step.kind == "drop_batch" or not review.is_removed(name)]


def reasons_to_call(review: Review, name: str) -> list[Reason]:
    if review.is_removed(name):
        return _recommendation(review, name)
    reasons = _failed_call_backs(review, name) + (
        _recommendation(review, name) or _heading_to_fail(review, name)
    )
    for alert in review.alerts.get(name, []):
        alarm = alert.alarm
        # One that returns after it was settled is a new matter.
        key = f"{alarm.column} {len(review.decided.settled.get((name, alarm.column), ()))}"
        urgency = Urgency.ALERT if alarm.is_pressing else Urgency.LOOK
        reasons.append(Reason(urgency, alarm.title, alert.evidence, key, alarm.column))
    return reasons


def whom_to_call(review: Review, reported: Reported | None = None) -> list[Call]:
    """With `reported`, each reason says whether it is new."""
    calls = []
    for name in review.names:
        reasons = reasons_to_call(review, name)
        if reported is not None:
            reasons = [
                reason._replace(
                    is_new=(name, reason.key) not in reported, since=reported.get((name, reason.key))
                )
                for reason in reasons
            ]
        if reasons:
            calls.append(
                Call(name, review.cycles[name].standing, reasons, review.decided.latest_call.get(name))
            )
    difference = dict(zip(review.names, review.interviewers["deviation"].abs().fillna(0), strict=True))
    return sorted(calls, key=lambda call: (call.urgency, -len(call.reasons), -difference[call.interviewer]))


def retraining_in_words(review: Review, name: str) -> str:
    """For someone whose first two batches failed: did they get their second chance?"""
    cycle = review.cycles[name]
    if cycle.standing != "remove":
        return ""
    earlier, starts = (
        review.flags["started_utc"].reindex(own.interviews).dropna() for own in cycle.batches[:2]
    )
    # What was taught before their first interview was training.
    recorded = [at for at in review.decided.retrainings.get(name, ()) if not (earlier > at).all()]
    if not recorded:
        return "No retraining was recorded before batch 2 failed."
    first = min(recorded).astimezone(review.zone)
    day, after = f"{first.day} {first:%B %Y}", int((starts > first).sum())
    if not after:
        return f"Retraining was recorded only on {day}, after batch 2 had been conducted."
    return f"Retraining was recorded on {day}, before {after} of the {len(starts)} interviews in batch 2."


def _recommendation(review: Review, name: str) -> list[Reason]:
    cycle, steps = review.cycles[name], open_steps(review, name)
    if not steps:
        return []
    urgency = Urgency.REMOVE if cycle.standing == "remove" else Urgency.DECIDE
    cited = [batch for batch in cycle.batches if batch.number in {step.batch for step in steps}]
    evidence = f"{_evidence(review, cited)} {retraining_in_words(review, name)}".strip()
    headline, last = f"Recommended: {listed(map(step_in_words, steps))}", cited[-1].number
    return [Reason(urgency, headline, evidence, f"batch {last}", batch=last)]


def _failed_call_backs(review: Review, name: str) -> list[Reason]:
    own = [check for check in review.decided.call_backs if check.interviewer == name]
    settled = review.decided.call_backs_settled.get(name)
    failed = [check for check in own if check.faults and not (settled and check.at and check.at < settled)]
    if not failed or review.scope.training:
        return []
    faults = Counter(fault for check in failed for fault in check.faults)
    reached = counted(sum(check.outcome in ("confirmed", "denied") for check in own), "respondent")
    evidence = f"Of {reached} reached: {listed(f'{fault} ({count})' for fault, count in faults.items())}."
    key = f"{CALL_BACKS} {sum(bool(check.faults) for check in own)}"
    return [
        Reason(Urgency.FAILED_CALL_BACK, counted(len(failed), "failed call-back"), evidence, key, CALL_BACKS)
    ]


def _heading_to_fail(review: Review, name: str) -> list[Reason]:
    """In training, one flagged interview is worth a word."""
    last = review.cycles[name].batches[-1:]
    if review.scope.training:
        batches, noun, where = [batch for batch in last if batch.flagged], "flagged training interview", ""
    else:
        nearly_failing = max(2, review.protocol.qc.batch_fails_at - 1)
        batches = [batch for batch in last if not batch.is_full and batch.flagged >= nearly_failing]
        noun, where = "flagged interview", " in the batch under way"
    seen = review.decided.settled.get((name, FLAGGED), ())
    unseen = review.flags.index[review.flags["flagged"] == 1].difference(list(seen)) if batches else ()
    return [
        Reason(
            Urgency.HEADING_TO_FAIL,
            counted(batch.flagged, noun) + where,
            _evidence(review, [batch]),
            key=f"under way {batch.number} {len(seen)}",
            matter=FLAGGED,
            batch=batch.number,
        )
        for batch in batches
        if any(code in unseen for code in batch.interviews)
    ]


def _evidence(review: Review, batches: list[Batch]) -> str:
    members = review.flags.reindex([code for batch in batches for code in batch.interviews])
    rules = [f"{flag.title.lower()} ({count:.0f})" for flag in FLAGS if (count := members[flag.column].sum())]
    shares = listed(
        f"{batch.flagged} of {len(batch.interviews)} in batch {batch.number}" for batch in batches
    )
    return f"Flagged: {shares}; for {', '.join(rules)}." if rules else f"Flagged: {shares}."

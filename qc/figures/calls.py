"""Whom to call, and about what."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum, auto
from itertools import chain
from typing import NamedTuple

from groundwork.phrases import counted, listed
from qc.figures.call_backs import CALL_BACKS, FAULT_WORDS, REACHED
from qc.figures.cycle import Batch, CycleStanding, Step, StepKind
from qc.figures.decided import NotedCall
from qc.figures.review import Review
from qc.indicators import ALARMS, FLAGS

REASONS_IN_FULL = 2
# A batch under way is a reason to call when one more flag would fail it, but never with fewer flags than this.
# That is a judgement, with no source.
FEWEST_FLAGS_FOR_A_CALL = 2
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
    """One thing to call an interviewer about. The headline and the evidence are only ever shown."""

    urgency: Urgency
    headline: str
    evidence: str
    key: str  # reports store it, and it is the same from one report to the next while the matter is
    matter: str = ""  # what a call or a dismissal settles: an alert's name, FLAGGED or CALL_BACKS
    batch: int | None = None
    is_new: bool = False
    since: datetime | None = None


@dataclass(frozen=True)
class Call:
    interviewer: str
    standing: CycleStanding
    reasons: list[Reason]
    latest: NotedCall | None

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
    if step.kind == StepKind.DROP_BATCH:
        return f"drop batch {step.batch}"
    if step.kind == StepKind.RETRAIN:
        return "retrain"
    return "remove from the study"


def matters_in_words(matters: Iterable[str]) -> str:
    return listed(MATTERS.get(matter, matter).lower() for matter in matters)


def open_steps(review: Review, name: str) -> list[Step]:
    """Recommended, and not yet decided."""
    decided = review.decided.steps.get(name, set())
    steps = [step for step in review.cycles[name].recommended if step not in decided]
    if review.is_removed(name):
        return [step for step in steps if step.kind == StepKind.DROP_BATCH]
    return steps


def reasons_to_call(review: Review, name: str) -> list[Reason]:
    recommendation = _recommendation(review, name)
    if review.is_removed(name):
        return recommendation
    reasons = _failed_call_backs(review, name)
    if recommendation:
        reasons += recommendation
    else:
        reasons += _heading_to_fail(review, name)
    return reasons + _alerts(review, name)


def whom_to_call(review: Review, reported: Reported | None = None) -> list[Call]:
    """The most urgent come first. With `reported`, each reason says whether it is new."""
    calls = []
    for name in review.names:
        reasons = reasons_to_call(review, name)
        if not reasons:
            continue
        if reported is not None:
            reasons = [_with_its_age(reason, name, reported) for reason in reasons]
        calls.append(Call(name, review.cycles[name].standing, reasons, review.decided.latest_call.get(name)))
    # Of two who are equally urgent, the one with more reasons goes first, and then the one whose values differ more.
    difference = dict(zip(review.names, review.interviewers["deviation"].abs().fillna(0), strict=True))
    return sorted(calls, key=lambda call: (call.urgency, -len(call.reasons), -difference[call.interviewer]))


def _with_its_age(reason: Reason, name: str, reported: Reported) -> Reason:
    since = reported.get((name, reason.key))
    return reason._replace(is_new=since is None, since=since)


def retraining_in_words(review: Review, name: str) -> str:
    """For someone whose first two batches failed: did they get their second chance?"""
    cycle = review.cycles[name]
    if cycle.standing != CycleStanding.REMOVE:
        return ""
    starts = review.flags["started_utc"]
    first_batch = starts.reindex(cycle.batches[0].interviews).dropna()
    second_batch = starts.reindex(cycle.batches[1].interviews).dropna()
    # What was taught before their first interview was training.
    retrainings = [at for at in review.decided.retrainings.get(name, ()) if (first_batch <= at).any()]
    if not retrainings:
        return "No retraining was recorded before batch 2 failed."
    retrained = min(retrainings).astimezone(review.zone)
    day = f"{retrained.day} {retrained:%B %Y}"
    after = int((second_batch > retrained).sum())
    if not after:
        return f"Retraining was recorded only on {day}, after batch 2 had been conducted."
    return (
        f"Retraining was recorded on {day}, before {after} of the {len(second_batch)} interviews in batch 2."
    )


def _recommendation(review: Review, name: str) -> list[Reason]:
    steps = open_steps(review, name)
    if not steps:
        return []
    cycle = review.cycles[name]
    numbers = {step.batch for step in steps}
    cited = [batch for batch in cycle.batches if batch.number in numbers]
    latest = cited[-1].number
    reason = Reason(
        urgency=Urgency.REMOVE if cycle.standing == CycleStanding.REMOVE else Urgency.DECIDE,
        headline=f"Recommended: {listed(map(step_in_words, steps))}",
        evidence=f"{_flags_in_words(review, cited)} {retraining_in_words(review, name)}".strip(),
        key=f"batch {latest}",
        batch=latest,
    )
    return [reason]


def _failed_call_backs(review: Review, name: str) -> list[Reason]:
    if review.scope.rehearsal:
        return []
    unsettled = review.decided.unsettled_failures(name)
    if not unsettled:
        return []

    results = review.decided.call_backs_by_interviewer[name]
    failed = [result for result in results if result.faults]
    faults = Counter(chain.from_iterable(result.faults for result in unsettled))
    faults_in_words = listed(f"{FAULT_WORDS[fault]} ({count})" for fault, count in faults.items())
    reached = sum(result.outcome in REACHED for result in results)
    reason = Reason(
        urgency=Urgency.FAILED_CALL_BACK,
        headline=counted(len(unsettled), "failed call-back"),
        evidence=f"Of {counted(reached, 'respondent')} reached: {faults_in_words}.",
        key=f"{CALL_BACKS} {len(failed)}",  # each further failure is news
        matter=CALL_BACKS,
    )
    return [reason]


def _heading_to_fail(review: Review, name: str) -> list[Reason]:
    """A word now may save the latest batch. In training or a pilot, one flagged interview is worth a word."""
    batches = review.cycles[name].batches
    if not batches:
        return []
    batch = batches[-1]
    if review.scope.rehearsal:
        is_worth_a_word = batch.flagged > 0
        headline = counted(batch.flagged, f"flagged {review.scope.rehearsal} interview")
    else:
        nearly_failing = max(FEWEST_FLAGS_FOR_A_CALL, review.protocol.qc.batch_fails_at - 1)
        is_worth_a_word = not batch.is_full and batch.flagged >= nearly_failing
        headline = f"{counted(batch.flagged, 'flagged interview')} in the batch under way"
    if not is_worth_a_word:
        return []

    # After a call, it is a reason again only when another interview is flagged.
    seen = review.decided.settled.get((name, FLAGGED), ())
    theirs = review.flags_of(name)
    flagged_since = theirs.index[theirs["flagged"] == 1].difference(list(seen))
    if not any(code in flagged_since for code in batch.interviews):
        return []
    reason = Reason(
        urgency=Urgency.HEADING_TO_FAIL,
        headline=headline,
        evidence=_flags_in_words(review, [batch]),
        key=f"under way {batch.number} {len(seen)}",
        matter=FLAGGED,
        batch=batch.number,
    )
    return [reason]


def _alerts(review: Review, name: str) -> list[Reason]:
    reasons = []
    for alert in review.alerts.get(name, []):
        alarm = alert.alarm
        seen = review.decided.settled.get((name, alarm.column), ())
        reason = Reason(
            urgency=Urgency.ALERT if alarm.is_pressing else Urgency.LOOK,
            headline=alarm.title,
            evidence=alert.evidence,
            key=f"{alarm.column} {len(seen)}",  # one that returns after it was settled is news
            matter=alarm.column,
        )
        reasons.append(reason)
    return reasons


def _flags_in_words(review: Review, batches: list[Batch]) -> str:
    shares = listed(
        f"{batch.flagged} of {len(batch.interviews)} in batch {batch.number}" for batch in batches
    )
    members = review.flags.reindex(list(chain.from_iterable(batch.interviews for batch in batches)))
    rules = []
    for flag in FLAGS:
        count = members[flag.column].sum()
        if count:
            rules.append(f"{flag.title.lower()} ({count:.0f})")
    if not rules:
        return f"Flagged: {shares}."
    return f"Flagged: {shares}; for {', '.join(rules)}."

"""Reads a study's data and its managers' decisions from the database, for a `Review`."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from fieldwork.models import Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.phases import StudyPhase
from fieldwork.queries.belonging import with_an_interviewer
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from groundwork.database import snapshot
from qc.call_backs import call_backs_of
from qc.figures.call_backs import CALL_BACKS, CallBackResult
from qc.figures.cycle import CitedBatch, Step
from qc.figures.decided import Decided, NotedCall
from qc.figures.interviews import NO_INTERVIEWER
from qc.figures.review import Review, Scope
from qc.indicators.measures import logs_frame
from qc.models import Decision


def interviews_by(study: Study, name: str) -> InterviewQuerySet:
    if name == NO_INTERVIEWER:
        return with_an_interviewer(study).filter(interviewer__in=[NO_INTERVIEWER, ""])
    return study.interviews.filter(interviewer=name)


def load_review(study: Study, scope: Scope | None = None, interviewer: str | None = None) -> Review:
    """With `interviewer`, only that person's interviews are read, which is enough for their cycle."""
    scope = scope or Scope()
    if study.phase == StudyPhase.PILOT and not study.protocol.cleaning.include_pilot:
        scope = replace(scope, pilot=True)  # which is then what a manager is watching
    interviews = study.interviews.all()
    if interviewer is not None:
        interviews = interviews_by(study, interviewer)
    with snapshot():
        complete = (interviews & with_an_interviewer(study)).filter(status="complete")
        logs = logs_frame(list(complete.values_list("code", "activity", "received_at")))
        sample = load_sample(study) if interviewer is None else None
        dataset = load_dataset(study, interviews)
        return Review(dataset, study.zone, _decided(study), scope, logs, sample, is_closed=study.has_ended)


def load_checks(study: Study) -> list[CallBackResult]:
    """An interview that was marked as training after its call-back was drawn counts for nothing."""
    call_backs = call_backs_of(study).needed().filter(interview__training=False).order_by("id")
    rows = call_backs.values_list("interview__interviewer", "outcome", "age_agrees", "sex_agrees", "at")
    return [
        CallBackResult(name or NO_INTERVIEWER, outcome, age_agrees, sex_agrees, at)
        for name, outcome, age_agrees, sex_agrees, at in rows
    ]


def _decided(study: Study) -> Decided:
    batches: dict[str, dict[int, CitedBatch]] = defaultdict(dict)
    steps: dict[str, set[Step]] = defaultdict(set)
    settled: dict[tuple[str, str], set[str]] = defaultdict(set)
    retrainings: dict[str, list[datetime]] = defaultdict(list)
    latest_call: dict[str, NotedCall] = {}
    call_backs = load_checks(study)
    call_backs_settled: dict[str, set[str]] = defaultdict(set)
    for decision in study.decisions.filter(interview=None).order_by("id"):
        name = decision.interviewer
        # A batch keeps its members even if the decision that cited it is reversed.
        if decision.batch:
            batches[name].setdefault(decision.batch, CitedBatch(decision.batch_members, had_failed=False))
        if decision.batch and decision.batch_had_failed:
            batches[name][decision.batch] = CitedBatch(decision.batch_members, had_failed=True)
        if decision.reversed_at:
            continue
        steps[name].add(Step(decision.kind, decision.batch or 0))
        if decision.kind in (Decision.Kind.RETRAIN, Decision.Kind.RETRAINED):
            retrainings[name].append(decision.at)
        if decision.kind in Decision.CALLS:
            latest_call[name] = NotedCall(decision.at, decision.get_kind_display())
        for matter in decision.settles:
            settled[name, matter].update(decision.seen)
        if CALL_BACKS in decision.settles:
            call_backs_settled[name].update(_stamps_answered_for(decision, call_backs))
    return Decided(
        batches=dict(batches),
        steps=dict(steps),
        settled=dict(settled),
        retrainings=dict(retrainings),
        latest_call=latest_call,
        call_backs=call_backs,
        call_backs_settled=dict(call_backs_settled),
    )


def _stamps_answered_for(note: Decision, call_backs: list[CallBackResult]) -> list[str]:
    if note.seen_call_backs is not None:
        return note.seen_call_backs
    return [result.stamp for result in call_backs if result.at and result.at < note.at]

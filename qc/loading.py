from collections import defaultdict

from fieldwork.models import Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from groundwork.database import snapshot
from qc.call_backs import call_backs_of
from qc.figures.call_backs import CALL_BACKS, CallBackResult
from qc.figures.cycle import Step
from qc.figures.review import NO_INTERVIEWER, Decided, Review, Scope
from qc.indicators.measures import logs_frame
from qc.models import Decision


def interviews_by(study: Study, name: str) -> InterviewQuerySet:
    return study.interviews.filter(interviewer__in=[name, ""] if name == NO_INTERVIEWER else [name])


def load_review(study: Study, scope: Scope | None = None, interviewer: str | None = None) -> Review:
    """With `interviewer`, only that person's interviews are read, which is enough for their cycle."""
    own = study.interviews.all() if interviewer is None else interviews_by(study, interviewer)
    with snapshot():
        logs = logs_frame(list(own.filter(status="complete").values_list("code", "activity", "received_at")))
        sample = load_sample(study) if interviewer is None else None
        return Review(load_dataset(study, own), study.zone, _decided(study), scope, logs, sample)


def load_checks(study: Study) -> list[CallBackResult]:
    rows = (
        call_backs_of(study)
        .filter(interview__training=False)
        .order_by("id")
        .values_list("interview__interviewer", *CallBackResult._fields[1:])
    )
    return [CallBackResult(name or NO_INTERVIEWER, *said) for name, *said in rows]


def _decided(study: Study) -> Decided:
    batches: dict[str, dict[int, list[str]]] = defaultdict(dict)
    steps, retrainings, latest_call = defaultdict(set), defaultdict(list), {}
    call_backs_settled = {}
    settled: dict[tuple[str, str], set[str]] = defaultdict(set)
    for decision in study.decisions.filter(interview=None).order_by("id"):
        name, kind = decision.interviewer, decision.kind
        if decision.batch:
            batches[name][decision.batch] = decision.batch_members
        if decision.reversed_at:
            continue
        steps[name].add(Step(kind, decision.batch or 0))
        if kind in (Decision.Kind.RETRAIN, Decision.Kind.RETRAINED):
            retrainings[name].append(decision.at)
        if kind in Decision.CALLS:
            latest_call[name] = decision.at, decision.get_kind_display()
        for matter in decision.settles:
            settled[name, matter].update(decision.seen)
        if CALL_BACKS in decision.settles:
            call_backs_settled[name] = decision.at
    return Decided(
        dict(batches),
        dict(steps),
        dict(settled),
        dict(retrainings),
        latest_call,
        load_checks(study),
        call_backs_settled,
    )

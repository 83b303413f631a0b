from collections import defaultdict

from fieldwork.loading import load_dataset
from fieldwork.models import Study
from groundwork.database import snapshot
from qc.figures.cycle import Step
from qc.figures.review import NO_INTERVIEWER, Decided, Review, Scope


def load_review(study: Study, scope: Scope | None = None, interviewer: str | None = None) -> Review:
    """With `interviewer`, only that person's interviews are read, which is enough for their cycle."""
    own = None
    if interviewer is not None:
        own = study.interviews.filter(
            interviewer__in=[interviewer, ""] if interviewer == NO_INTERVIEWER else [interviewer]
        )
    with snapshot():
        return Review(load_dataset(study, own), study.zone, _decided(study), scope)


def _decided(study: Study) -> Decided:
    batches: dict[str, dict[int, list[str]]] = defaultdict(dict)
    steps = defaultdict(set)
    for decision in study.decisions.filter(interview=None):
        if decision.batch:
            batches[decision.interviewer][decision.batch] = decision.batch_members
        if not decision.reversed_at:
            steps[decision.interviewer].add(Step(decision.kind, decision.batch or 0))
    return Decided(dict(batches), dict(steps))

"""Interviews enter and leave a study at one moment, while their many rows are written or deleted in turns."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from fieldwork.models import Exclusion, Interview, Study
from fieldwork.models.personal_data import declared_models
from groundwork.database import in_turns, parts_of

DELETED_AT_ONCE = 50
ABANDONED_AFTER = timedelta(hours=2)  # the largest import takes minutes


def _new_stage(study: Study, created_at: datetime) -> Study:
    return Study.objects.create(slug=f"stage-{uuid.uuid4().hex}", stage_for=study, created_at=created_at)


def discard(study: Study, interviews: QuerySet[Interview]) -> None:
    """They leave the study now, for a stage that the scheduler takes for abandoned."""
    interviews.update(study=_new_stage(study, timezone.now() - ABANDONED_AFTER), imported_in=None)


@contextmanager
def stage_for(study: Study) -> Iterator[Study]:
    stage = _new_stage(study, timezone.now())
    try:
        yield stage
    finally:
        clear_away(stage)


def delete_rows_of(interviews: QuerySet[Interview]) -> None:
    """Their events, answers and whatever else belongs to an interview."""
    for model, declared in declared_models().items():
        if declared.belongs_to_an_interview:
            model._default_manager.filter(interview__in=interviews).delete()


def delete_staged(interviews: QuerySet[Interview]) -> None:
    delete_rows_of(interviews)
    Exclusion.objects.filter(interview__in=interviews).delete()
    interviews.only("id").delete()


def clear_away(stage: Study) -> None:
    ids = list(stage.interviews.values_list("id", flat=True))
    in_turns(parts_of(ids, DELETED_AT_ONCE), lambda part: delete_staged(stage.interviews.filter(id__in=part)))
    Study.with_stages.filter(id=stage.id).delete()


def clear_abandoned_stages() -> None:
    """Those of an import that was undone, or killed."""
    old = Study.with_stages.filter(created_at__lte=timezone.now() - ABANDONED_AFTER)
    for stage in old.exclude(stage_for=None).exclude(stage_for=F("id")):
        clear_away(stage)

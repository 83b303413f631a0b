"""Delete a study with all that it holds. It vanishes at once, and its many rows then go in turns."""

import uuid
from collections import defaultdict

from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone

from fieldwork.actions.erasing.files import finish_erasures
from fieldwork.actions.stages import DELETED_AT_ONCE
from fieldwork.models import DeletedStudy, Erasure, Interview, Job, JobFile, Study, User
from groundwork.database import delete_with_dependants, in_turns, parts_of
from groundwork.errors import InputError


def delete_study(*, study: Study, by: User | None) -> None:
    """If this is interrupted, the scheduler finishes it."""
    _hide(study, by)
    _clear(study)


@transaction.atomic
def _hide(study: Study, by: User | None) -> None:
    try:
        study.lock()
    except Study.DoesNotExist:
        raise InputError("This study has already been deleted.") from None
    DeletedStudy.objects.create(
        slug=study.slug,
        created_at=study.created_at,
        deleted_at=timezone.now(),
        by=by.username if by else "",
        drawn=_drawn_by_each(study),
    )
    study.members.update(active=False)
    study.jobs.update(status=Job.Status.CANCELLED, lease=None)
    study.stage_for = study  # a stage is hidden
    study.slug = f"deleted-{uuid.uuid4().hex}"  # and its name is free again
    study.save(update_fields=["stage_for", "slug"])


def _drawn_by_each(study: Study) -> dict[str, list[str]]:
    drawn = defaultdict(list)
    for name, code in study.interviews.exclude(conducted_by=None).values_list("interviewer", "code"):
        drawn[name].append(code)
    return dict(drawn)


def _clear(study: Study) -> None:
    interviews = Interview.objects.filter(Q(study=study) | Q(study__stage_for=study))
    ids = list(interviews.values_list("id", flat=True))
    in_turns(
        parts_of(ids, DELETED_AT_ONCE),
        lambda part: delete_with_dependants(Interview.objects.filter(id__in=part)),
    )
    with transaction.atomic():
        files = JobFile.objects.filter(job__study=study).values_list("content", flat=True)
        Erasure.objects.create(files=list(files))
        study.erasures.update(study=None)
        Study.with_stages.filter(id=study.id).update(stage_for=None)
        delete_with_dependants(Study.with_stages.filter(id=study.id))
        transaction.on_commit(finish_erasures)


def finish_deletions() -> None:
    for study in Study.with_stages.filter(stage_for=F("id")):
        _clear(study)

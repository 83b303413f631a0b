"""Erase the codes, the sample list or the call-backs of a study that has been closed."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.codes import erase_codes
from fieldwork.actions.erasing.files import erase_after_commit
from fieldwork.actions.erasing.jobs import files_with_more_than_totals, interrupt_readers
from fieldwork.actions.stages import delete_staged
from fieldwork.audit_events import PartErased
from fieldwork.models import Interview, Job, JobFile, Study, User
from fieldwork.models.job_kind import Holds, job_kinds, kinds_that_hold
from fieldwork.models.personal_data import declared_models
from fieldwork.protocol.retention import NAMES, Kept, erased_with
from fieldwork.queries.sample_list import attempts_of, load_sample
from groundwork.errors import InputError


@transaction.atomic
def erase_part(*, study: Study, part: Kept, by: User | None, at: datetime | None = None) -> None:
    """Only a restore gives `at`, for an erasure that its backup lacks."""
    study.lock()
    if not study.has_ended:
        raise InputError("Close the study before you erase any of its data.")
    if study.erased_at(part):
        raise InputError(f"Someone has already erased {NAMES[part]}.")
    # An undone import stays in its stage until the scheduler clears it. One under way notices the loss, and stops.
    delete_staged(Interview.objects.filter(study__stage_for=study))
    listed = list(study.sample.values_list("code", flat=True))
    jobs: set[int] = set()  # those whose files may hold what is erased
    for one in erased_with(part):
        if study.erased_at(one):
            continue
        if one == Kept.SAMPLE_LIST:
            jobs |= _erase_sample_list(study)
        elif one == Kept.CODES:
            jobs |= erase_codes(study, listed) | _ids(_jobs_with_codes(study))
        else:
            _erase_declared_rows(study, one)
        study.record_erasure(one, at or timezone.now())

    interrupt_readers(study)
    files = JobFile.objects.filter(id__in=files_with_more_than_totals(study.jobs.filter(id__in=jobs)))
    note = f"Files were erased together with {NAMES[part]}, which they could hold."
    audit(study=study, by=by, event=PartErased(part=part, files=erase_after_commit(study, files, note)))


def _ids(jobs: QuerySet[Job]) -> set[int]:
    return set(jobs.values_list("id", flat=True))


def _jobs_with_codes(study: Study) -> QuerySet[Job]:
    kinds = [kind.name for kind in job_kinds().values() if kind.holds and kind.may_hold_codes]
    return study.jobs.filter(kind__in=kinds)


def _erase_sample_list(study: Study) -> set[int]:
    """The totals stay, since a study must report its response rate."""
    response = load_sample(study).response
    if response:
        study.response_totals = {"outcomes": response.outcomes, "unstarted": response.unstarted}
        study.save(update_fields=["response_totals"])
    attempts_of(study).delete()
    study.sample.all().delete()
    if not response:  # it never had a list, so no file has one
        return set()
    return _ids(study.jobs.filter(kind__in=kinds_that_hold(Holds.SAMPLE_LIST | Holds.UPLOAD)))


def _erase_declared_rows(study: Study, part: Kept) -> None:
    for model, declared in declared_models().items():
        if declared.kept_as == part:
            model._default_manager.filter(interview__study=study).delete()

"""Erase a respondent who has withdrawn."""

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.module_loading import import_string

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing import ERASED_NOTE, erase_after_commit, jobs_that_may_hold, start_again
from fieldwork.actions.sample import erase_from_list
from fieldwork.actions.stages import delete_rows_of, delete_staged
from fieldwork.models import Interview, Job, JobFile, User
from fieldwork.protocol.events import from_text
from fieldwork.queries.event_log import stored_events
from groundwork.errors import InputError
from groundwork.phrases import short_id

KEPT_FIELDS = {
    *("id", "study", "code", "interviewer", "training", "simulated"),
    *("conducted_by", "slot", "drawn_for_training"),
}


@transaction.atomic
def withdraw(*, interview: Interview, by: User | None) -> None:
    """The empty row stays, so that the person is counted and later events are discarded."""
    study = interview.study
    study.lock()
    row = study.interviews.filter(id=interview.id)
    interview = row.select_for_update(no_key=True).get()
    if interview.status == "withdrawn":
        raise InputError("This respondent has already withdrawn.")
    reports = import_string(settings.ERASE_FROM_QC)(interview, _known_as(interview))
    was_listed = erase_from_list(interview)
    delete_rows_of(row)
    delete_staged(Interview.objects.filter(study__stage_for=study, code=interview.code))
    interview.exclusions.update(reason="")
    interview.exclusions.filter(lifted_at=None).update(lifted_at=timezone.now())
    blank = {
        field.name: field.get_default() for field in Interview._meta.fields if field.name not in KEPT_FIELDS
    }
    row.update(**blank | {"status": "withdrawn"})

    # An export has the whole sample list, and so holds people who were interviewed later.
    exports = (
        list(study.jobs.filter(kind="export")) if was_listed else jobs_that_may_hold(interview, "export")
    )
    start_again(study.jobs.filter(kind__in=["export", "outcome"]))
    # Any upload may be a copy of the study's own export, and what was said of one may quote its cells.
    study.jobs.filter(kind__in=["preview", "outcome_preview"]).delete()
    uploads = study.jobs.filter(kind__in=["import", "outcome_file", "outcome"])
    uploads.filter(status=Job.Status.FAILED).update(message=ERASED_NOTE)
    files = JobFile.objects.filter(Q(job__in=exports) | Q(job__in=uploads) | Q(id__in=reports))
    detail = f"Interview {interview.code}; {erase_after_commit(study, files)} stored file(s) erased"
    audit(study=study, by=by, action="Erased a withdrawn respondent", detail=detail)


def _known_as(interview: Interview) -> set[str]:
    """Its id, and each respondent's code that any version of it has had."""
    aside = map(from_text, interview.set_aside.values_list("content", flat=True))
    codes = (event.value for event in (*stored_events(interview.id), *aside) if event.control == "respondent")
    return {interview.code, short_id(interview.code), interview.respondent, *codes}

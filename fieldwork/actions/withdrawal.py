"""A respondent's withdrawal: the one deletion."""

from django.db import connection, transaction
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.models import Interview, Job, JobFile, User
from groundwork.errors import InputError

KEPT_FIELDS = {
    *("id", "study", "code", "interviewer", "training", "simulated"),
    *("conducted_by", "slot", "drawn_for_training"),
}
ERASED_NOTE = "Its files were erased when a respondent withdrew."


@transaction.atomic
def withdraw(*, interview: Interview, by: User | None) -> None:
    """The empty row stays, so that the person is counted and later events are discarded."""
    study = interview.study
    study.lock()
    interview = Interview.objects.select_for_update(no_key=True).get(id=interview.id)
    if interview.status == "withdrawn":
        raise InputError("This respondent has already withdrawn.")
    for rows in (interview.events, interview.set_aside, interview.ctto, interview.dce, interview.ranking):
        rows.all().delete()
    interview.exclusions.update(reason="", lifted_at=timezone.now())
    blank = {
        field.name: field.get_default() for field in Interview._meta.fields if field.name not in KEPT_FIELDS
    }
    Interview.objects.filter(id=interview.id).update(**blank | {"status": "withdrawn"})

    holding = [job for job in study.jobs.filter(kind__in=["export", "import"]) if _may_hold(job, interview)]
    files = list(JobFile.objects.filter(job__in=holding))
    JobFile.objects.filter(job__in=holding).delete()
    touched = Job.objects.filter(id__in=[job.id for job in holding])
    touched.filter(status=Job.Status.DONE).update(message=ERASED_NOTE)
    # An export under way loses its lease, and starts again without this person.
    touched.filter(kind="export", status=Job.Status.RUNNING).update(
        status=Job.Status.WAITING, lease=None, attempts=0
    )
    detail = f"Interview {interview.code}; {len(files)} stored file(s) erased"
    audit(study=study, by=by, action="Erased a withdrawn respondent", detail=detail)
    transaction.on_commit(lambda: _erase(files))


def _may_hold(job: Job, interview: Interview) -> bool:
    """Any upload may, as it can be a copy of the study's own export."""
    return interview.id <= job.result.get("last_interview", interview.id)


def _erase(files: list[JobFile]) -> None:
    for file in files:
        file.content.delete(save=False)
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # the write-ahead log holds the old pages

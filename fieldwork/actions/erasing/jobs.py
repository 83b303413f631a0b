"""Erase a respondent from a study's jobs and their files, as each kind of job has declared."""

from collections.abc import Iterable

from fieldwork.actions.erasing.files import ERASED_NOTE, erase_after_commit
from fieldwork.actions.erasing.free_text import erase_free_text
from fieldwork.actions.erasing.person import Withdrawal
from fieldwork.models import Interview, Job, JobFile, Study
from fieldwork.models.job_kind import Holds, job_kinds, kinds_that_hold

LAST_INTERVIEW = "last_interview"  # in a job's result


def newest_interview(study: Study) -> dict[str, int]:
    """For the result of a job that holds interviews. It cannot hold any that is newer than this."""
    return {LAST_INTERVIEW: study.interviews.order_by("-id").values_list("id", flat=True).first() or 0}


def interrupt_readers(study: Study) -> None:
    """Previews go. A job that is under way loses its lease, and with it what it has read."""
    study.jobs.filter(kind__in=kinds_that_hold(Holds.PREVIEW_OF_AN_UPLOAD)).delete()
    reading = study.jobs.filter(
        kind__in=kinds_that_hold(Holds.INTERVIEWS | Holds.SAMPLE_LIST | Holds.RESULTS_OF_AN_UPLOAD)
    )
    reading.filter(status=Job.Status.RUNNING).update(status=Job.Status.WAITING, lease=None, attempts=0)


def erase_from_jobs(withdrawal: Withdrawal) -> None:
    jobs = withdrawal.study.jobs
    interrupt_readers(withdrawal.study)

    failed = jobs.filter(status=Job.Status.FAILED)
    of_uploads = failed.filter(kind__in=kinds_that_hold(Holds.UPLOAD | Holds.RESULTS_OF_AN_UPLOAD))
    of_uploads.update(message=ERASED_NOTE)
    erase_free_text(withdrawal, failed, ["message"])

    holding = _with_files_that_may_hold(withdrawal)
    for kind in job_kinds().values():
        holding |= erase_free_text(withdrawal, jobs.filter(kind=kind.name), kind.free_text)
    files = files_with_more_than_totals(jobs.filter(id__in=holding), withdrawal.interview.interviewer)
    files += _drop_what_releases_left(withdrawal.study)
    withdrawal.files_erased += erase_after_commit(withdrawal.study, JobFile.objects.filter(id__in=files))


def _drop_what_releases_left(study: Study) -> list[int]:
    """Returns the ids of the files that must go with it."""
    ids: list[int] = []
    for kind in job_kinds().values():
        if not kind.drop_what_a_release_left:
            continue
        for job in study.jobs.filter(kind=kind.name):
            names = kind.drop_what_a_release_left(job.result)
            if names:
                job.save(update_fields=["result"])
                ids += job.files.filter(name__in=names).values_list("id", flat=True)
    return ids


def _with_files_that_may_hold(withdrawal: Withdrawal) -> set[int]:
    """The ids of jobs."""
    study = withdrawal.study
    of_any_age = Holds.UPLOAD | Holds.RESULTS_OF_AN_UPLOAD
    if withdrawal.is_on_the_list:
        of_any_age |= Holds.SAMPLE_LIST
    if study.imports.exclude(undone_at=None).exists():  # older releases kept files with their earlier row
        of_any_age |= Holds.INTERVIEWS
    jobs = study.jobs.filter(kind__in=kinds_that_hold(of_any_age))
    interview = withdrawal.interview
    if interview.is_online and interview.drawn_from_id and interview.started_utc:
        # The server timed their start, and no earlier file can hold them. A visitor must not erase such files.
        jobs = jobs.exclude(status=Job.Status.DONE, finished_at__lt=interview.started_utc)
    holding = set(jobs.values_list("id", flat=True))

    for job in study.jobs.filter(kind__in=kinds_that_hold(Holds.INTERVIEWS)):
        last_interview = job.result.get(LAST_INTERVIEW)
        if last_interview is None or withdrawal.interview.id <= last_interview:
            holding.add(job.id)
    return holding


def files_with_more_than_totals(jobs: Iterable[Job], interviewer: str = "") -> list[int]:
    """Their ids. With no `interviewer`, anyone's feedback sheet is among them."""
    ids: list[int] = []
    for job in jobs:
        files = job.files.all()
        totals = job.declaration.files_with_only_totals
        if totals:
            files = files.exclude(name__in=totals(job.result, interviewer))
        ids += files.values_list("id", flat=True)
    return ids


def files_left_by_a_release(withdrawn: Interview) -> list[int]:
    """The ids of files that a withdrawal under an earlier release left. An upgrade deletes no report unasked."""
    kinds = [kind.name for kind in job_kinds().values() if kind.was_left_by_a_release]
    jobs = withdrawn.study.jobs.filter(kind__in=kinds).exclude(result__has_key=LAST_INTERVIEW)
    return files_with_more_than_totals(jobs, withdrawn.interviewer)

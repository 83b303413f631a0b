"""What quality control holds of a respondent who withdraws: managers' reasons, a call-back, and kept reports."""

import re
from collections.abc import Collection

from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing import erase_after_commit, jobs_that_may_hold, start_again
from fieldwork.models import Exclusion, Interview, Job, JobFile, User
from qc.models import CallBack, Decision

ERASED = "Erased when a respondent withdrew."
SHORTEST_NAME = 3  # 7 or 12 would match reasons that are about something else
WITH_A_REASON = [*Decision.Kind.labels, "Reversed a decision", "Undid an import"]


def erase_traces(interview: Interview, names: Collection[str]) -> list[int]:
    """Returns the ids of the stored files that must go too."""
    _erase_reasons(interview, names)
    CallBack.objects.filter(interview=interview).delete()
    start_again(interview.study.jobs.filter(kind="qc_report"))
    return _files_of(interview, jobs_that_may_hold(interview, "qc_report"))


def _erase_reasons(interview: Interview, names: Collection[str]) -> None:
    """Those given for the interview, and any other that names it. That there was a decision stays on record."""
    study = interview.study
    patterns = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in names if len(name) >= SHORTEST_NAME]

    def names_them(text: str) -> bool:
        return any(re.search(pattern, text, re.IGNORECASE) for pattern in patterns)

    interview.decisions.update(reason=ERASED)
    exclusions = Exclusion.objects.filter(interview__study=study)
    for rows, field in (
        (study.decisions, "reason"),
        (study.decisions, "reversal_reason"),
        (exclusions, "reason"),
    ):
        naming = [key for key, text in rows.values_list("id", field) if names_them(text)]
        rows.filter(id__in=naming).update(**{field: ERASED})
    own = f"Interview {interview.code}: "
    for entry in study.audit.filter(action__in=WITH_A_REASON):
        subject, _, reason = entry.detail.partition(": ")
        if entry.detail.startswith(own) or names_them(reason):
            entry.detail = own + ERASED if entry.detail.startswith(own) else f"{subject}: {ERASED}"
            entry.save(update_fields=["detail"])


def _files_of(interview: Interview, reports: Collection[Job]) -> list[int]:
    """The table of interviewers, and the other interviewers' sheets, hold only totals."""
    totals = {
        (job.id, name)
        for job in reports
        for name in ("qc-interviewers.csv", *_others_sheets(job, interview.interviewer))
    }
    files = JobFile.objects.filter(job__in=reports).values_list("id", "job_id", "name")
    return [key for key, job, name in files if (job, name) not in totals]


def _others_sheets(report: Job, interviewer: str) -> list[str]:
    sheets = report.result.get("sheets", {}) if interviewer else {}
    return [name for whose, name in sheets.items() if whose != interviewer]


def in_older_reports(withdrawn: Interview) -> list[int]:
    """The files that a withdrawal under version 0.1.0 left. An upgrade deletes nobody's reports unasked."""
    reports = withdrawn.study.jobs.filter(kind="qc_report").exclude(result__has_key="last_interview")
    return _files_of(withdrawn, reports)


@transaction.atomic
def erase_older_reports(*, withdrawn: Interview, by: User) -> None:
    count = erase_after_commit(withdrawn.study, JobFile.objects.filter(id__in=in_older_reports(withdrawn)))
    detail = f"Interview {withdrawn.code}; {count} stored file(s) erased"
    audit(study=withdrawn.study, by=by, action="Erased older reports", detail=detail)

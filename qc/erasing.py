"""What quality control holds of a respondent who withdraws: managers' reasons, and reports of earlier releases."""

from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.files import erase_after_commit
from fieldwork.actions.erasing.jobs import files_left_by_a_release
from fieldwork.actions.erasing.person import ERASED, Withdrawal
from fieldwork.models import Interview, JobFile, User
from qc.audit_events import OlderReportsErased


def erase_decisions(withdrawal: Withdrawal) -> None:
    """The reasons given for their interview go, whomever they name. That there was a decision stays on record."""
    withdrawal.interview.decisions.update(reason=ERASED)


def in_older_reports(withdrawn: Interview) -> list[int]:
    return files_left_by_a_release(withdrawn)


@transaction.atomic
def erase_older_reports(*, withdrawn: Interview, by: User) -> None:
    count = erase_after_commit(withdrawn.study, JobFile.objects.filter(id__in=in_older_reports(withdrawn)))
    audit(study=withdrawn.study, by=by, event=OlderReportsErased(interview=withdrawn.code, files=count))

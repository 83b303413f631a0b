"""Erase a respondent who has withdrawn."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.audit_log import erase_from_audit_log
from fieldwork.actions.erasing.jobs import erase_from_jobs
from fieldwork.actions.erasing.person import Withdrawal
from fieldwork.actions.sample import erase_from_list
from fieldwork.actions.stages import delete_rows_of, delete_staged
from fieldwork.audit_events import RespondentErased
from fieldwork.models import Interview, User
from groundwork.errors import InputError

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
    withdrawal = Withdrawal.of(interview)
    import_string(settings.ERASE_FROM_QC)(interview, withdrawal.names)
    if withdrawal.is_on_the_list:
        erase_from_list(interview)
    delete_rows_of(row)
    delete_staged(Interview.objects.filter(study__stage_for=study, code=interview.code))
    interview.exclusions.update(reason="")
    interview.exclusions.filter(lifted_at=None).update(lifted_at=timezone.now())
    blank = {
        field.name: field.get_default() for field in Interview._meta.fields if field.name not in KEPT_FIELDS
    }
    row.update(**blank | {"status": "withdrawn"})

    erase_from_jobs(withdrawal)
    erase_from_audit_log(withdrawal)
    audit(study=study, by=by, event=RespondentErased(interview=interview.code, files=withdrawal.files_erased))

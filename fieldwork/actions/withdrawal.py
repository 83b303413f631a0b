"""Erase a respondent who has withdrawn, wherever a model has declared that it could hold them."""

from django.db import transaction
from django.utils.module_loading import import_string

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.free_text import erase_free_text
from fieldwork.actions.erasing.person import Withdrawal
from fieldwork.actions.stages import delete_rows_of
from fieldwork.audit_events import RespondentErased
from fieldwork.models import Interview, User
from fieldwork.models.personal_data import declared_models
from groundwork.errors import InputError


@transaction.atomic
def withdraw(*, interview: Interview, by: User | None) -> None:
    study = interview.study
    study.lock()
    row = study.interviews.filter(id=interview.id)
    interview = row.select_for_update(no_key=True).get()
    if interview.status == "withdrawn":
        raise InputError("This respondent has already withdrawn.")
    withdrawal = Withdrawal.of(interview)

    delete_rows_of(row)
    declarations = declared_models()
    for model, declared in declarations.items():
        if declared.free_text:
            of_the_study = model._default_manager.filter(**{declared.path_to_study: study.id})
            erase_free_text(withdrawal, of_the_study, declared.free_text)
    # One function may serve several models, and runs once.
    erasers = {declared.erased_by for declared in declarations.values() if declared.erased_by}
    for path in sorted(erasers):
        import_string(path)(withdrawal)
    audit(study=study, by=by, event=RespondentErased(interview=interview.code, files=withdrawal.files_erased))

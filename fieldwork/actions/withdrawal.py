"""Erase a respondent who has withdrawn, wherever a model has declared that it could hold them."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.module_loading import import_string

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.free_text import erase_declared_free_text
from fieldwork.actions.erasing.person import Withdrawal
from fieldwork.actions.stages import delete_rows_of
from fieldwork.audit_events import OtherPersonKept, RespondentErased
from fieldwork.models import Interview, User
from fieldwork.models.personal_data import declared_models
from fieldwork.queries.same_person import with_the_same_code
from groundwork.errors import InputError


@transaction.atomic
def withdraw(*, interview: Interview, by: User | None) -> None:
    study = interview.study
    study.lock()
    row = study.interviews.filter(id=interview.id)
    interview = row.select_for_update(no_key=True).get()
    interview.study = study  # as it is now that it is locked
    if interview.status == "withdrawn":
        raise InputError("This respondent has already withdrawn.")
    withdrawal = Withdrawal.of(interview)

    delete_rows_of(row)
    erase_declared_free_text(withdrawal, study)
    # One function may serve several models, and runs once.
    erasers = {declared.erased_by for declared in declared_models().values() if declared.erased_by}
    for path in sorted(erasers):
        import_string(path)(withdrawal)
    audit(study=study, by=by, event=RespondentErased(interview=interview.code, files=withdrawal.files_erased))


@transaction.atomic
def withdraw_person(*, interview: Interview, is_the_same_person: Mapping[int, bool], by: User) -> int:
    """The manager says, by id, whose each other interview with their code is. Returns how many were erased."""
    interview.study.lock()
    others = list(with_the_same_code(interview))
    if any(other.id not in is_the_same_person for other in others):
        raise InputError("Nothing was erased. Another interview has this code: say whose it is.")
    theirs = [interview]
    for other in others:
        if is_the_same_person[other.id]:
            theirs.append(other)
        else:
            keep_as_another_persons(interview=other, by=by)
    for own in theirs:
        withdraw(interview=own, by=by)
    return len(theirs)


@transaction.atomic
def keep_as_another_persons(*, interview: Interview, by: User) -> None:
    """Though it has the code of someone who withdrew."""
    Interview.objects.filter(id=interview.id).update(is_of_another_person=True)
    audit(study=interview.study, by=by, event=OtherPersonKept(interview=interview.code))

"""A respondent withdraws by themselves, with the code that their last screen showed."""

import unicodedata

from django.db import transaction

from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Study, Visit


def visit_with_code(study: Study, typed: str) -> Visit | None:
    """Whatever its letter case, spaces and dashes."""
    code = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed))).upper()
    return study.visits.filter(withdrawal_code=code).first()


@transaction.atomic
def withdraw_by_code(*, study: Study, typed: str) -> bool:
    """Says whether the code was anyone's."""
    study.lock()
    visit = visit_with_code(study, typed)
    if visit:
        withdraw(interview=visit.interview, by=None)
    return visit is not None

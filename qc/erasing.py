"""What quality control holds of a respondent who withdraws: managers' reasons, a call-back, and kept reports."""

import re
from collections.abc import Collection

from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.files import erase_after_commit
from fieldwork.actions.erasing.jobs import files_left_by_a_release
from fieldwork.models import Exclusion, Interview, JobFile, User
from qc.audit_events import OlderReportsErased
from qc.models import CallBack

ERASED = "Erased when a respondent withdrew."
SHORTEST_NAME = 3  # 7 or 12 would match reasons that are about something else


def erase_traces(interview: Interview, names: Collection[str]) -> None:
    _erase_reasons(interview, names)
    CallBack.objects.filter(interview=interview).delete()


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


def in_older_reports(withdrawn: Interview) -> list[int]:
    return files_left_by_a_release(withdrawn)


@transaction.atomic
def erase_older_reports(*, withdrawn: Interview, by: User) -> None:
    count = erase_after_commit(withdrawn.study, JobFile.objects.filter(id__in=in_older_reports(withdrawn)))
    audit(study=withdrawn.study, by=by, event=OlderReportsErased(interview=withdrawn.code, files=count))

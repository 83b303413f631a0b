"""Erase every respondent's code in a study, and leave the answers."""

from collections.abc import Iterable

from fieldwork.actions.erasing.audit_log import erase_from_events
from fieldwork.actions.erasing.free_text import erase_declared_free_text, erase_free_text
from fieldwork.actions.erasing.texts import IN_PLACE_OF_A_CODE, TextEraser, like_a_panels, whole_names
from fieldwork.models import Job, LoggedEvent, SetAsideEvent, Study
from fieldwork.models.job_kind import job_kinds
from fieldwork.protocol.events import NAMES_THE_RESPONDENT, as_text, from_text, without_code
from fieldwork.protocol.interviews_table import ONLINE


class CodeEraser(TextEraser):
    """Only the code goes from a text, since a reason for an exclusion must still be reported."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = whole_names(set(codes))

    def erased(self, text: str) -> str:
        return self._codes.sub(IN_PLACE_OF_A_CODE, text)


def erase_codes(study: Study, listed: Iterable[str]) -> set[int]:
    """`listed` are those of the sample list. Returns the ids of the jobs whose own words named any."""
    codes = {*listed, *study.interviews.interviewed().values_list("respondent", flat=True)}
    codes |= like_a_panels(study.interviews.online().values_list("respondent", flat=True))
    # This waits for any batch of events that is being stored, and the intake leaves the code out of later ones.
    study.interviews.update(respondent="")
    logged = LoggedEvent.objects.filter(interview__study=study, control=NAMES_THE_RESPONDENT)
    codes.update(logged.exclude(interview__interview_mode=ONLINE).values_list("value", flat=True))
    logged.update(value="")
    set_aside = SetAsideEvent.objects.filter(interview__study=study)
    for row in set_aside.filter(content__contains=NAMES_THE_RESPONDENT):
        event = from_text(row.content)
        if event.control == NAMES_THE_RESPONDENT:
            codes.add(event.value)
            set_aside.filter(id=row.id).update(content=as_text(without_code(event)))

    eraser = CodeEraser(codes)
    erase_free_text(eraser, set_aside, ["reason"])
    erase_declared_free_text(eraser, study)
    erase_from_events(eraser, study)
    erase_free_text(eraser, study.audit.filter(code=""), ["detail"])
    erase_free_text(eraser, study.jobs.filter(status=Job.Status.FAILED), ["message"])
    naming: set[int] = set()
    for kind in job_kinds().values():
        naming |= erase_free_text(eraser, study.jobs.filter(kind=kind.name), kind.free_text)
    return naming

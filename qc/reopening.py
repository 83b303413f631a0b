"""A call-back's verdict is about one person and one set of answers. When either changes, it must be made again."""

from django.dispatch import receiver
from django.utils import timezone

from fieldwork.models import Interview
from fieldwork.signals import another_version_adopted, code_corrected
from qc.models import CallBack


@receiver(code_corrected)
def _after_a_correction(interview: Interview, **_: object) -> None:
    _reopen(interview, CallBack.Reopened.CODE)


@receiver(another_version_adopted)
def _after_an_adoption(interview: Interview, **_: object) -> None:
    _reopen(interview, CallBack.Reopened.VERSION)


def _reopen(interview: Interview, because: CallBack.Reopened) -> None:
    call_back = CallBack.objects.filter(interview=interview).first()
    if not call_back:
        return
    if call_back.outcome:
        call_back.reopened_because = because
        call_back.had_failed = call_back.has_failed
    call_back.outcome = ""
    call_back.age_agrees = None
    call_back.sex_agrees = None
    call_back.by = None
    call_back.at = timezone.now()  # a new stamp, so that a page with the old code cannot record a verdict
    call_back.save()

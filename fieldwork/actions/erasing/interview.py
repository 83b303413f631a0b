"""Erase a respondent's own interview. The empty row stays, so that they are counted and later events are discarded."""

from django.utils import timezone

from fieldwork.actions.erasing.person import Withdrawal
from fieldwork.actions.erasing.sample_list import keep_off_list
from fieldwork.actions.stages import delete_staged
from fieldwork.models import Interview
from fieldwork.protocol.retention import Kept
from fieldwork.queries.same_person import withdrawn_key

# Any other field is erased, and so is one that is added later.
KEPT_FIELDS = {
    "id",
    "study",
    "code",
    "interviewer",
    "training",
    "simulated",
    "conducted_by",
    "slot",
    "drawn_for_training",
    "study_phase",
}


def erase_interview(withdrawal: Withdrawal) -> None:
    interview = withdrawal.interview
    on_their_way_in_or_out = Interview.objects.filter(study__stage_for=withdrawal.study, code=interview.code)
    delete_staged(on_their_way_in_or_out)
    blank = {
        field.name: field.get_default() for field in Interview._meta.fields if field.name not in KEPT_FIELDS
    }
    blank["status"] = "withdrawn"
    if interview.is_online:  # so that they are counted with their own sample
        blank["interview_mode"] = interview.interview_mode
    blank["is_withdrawn_again"] = withdrawal.has_withdrawn_before
    Interview.objects.filter(id=interview.id).update(**blank)


def erase_exclusions(withdrawal: Withdrawal) -> None:
    exclusions = withdrawal.interview.exclusions
    exclusions.update(reason="")
    exclusions.filter(lifted_at=None).update(lifted_at=timezone.now())


def erase_list_entry(withdrawal: Withdrawal) -> None:
    """With its attempts."""
    study = withdrawal.study
    if study.erased_at(Kept.SAMPLE_LIST):
        return
    # Or their own interview would keep the code on the list, if it is erased after this.
    Interview.objects.filter(id=withdrawal.interview.id).update(respondent="")
    keep_off_list(study, [withdrawn_key(study, key) for key in withdrawal.list_keys])

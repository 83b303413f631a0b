"""The sample list. It holds codes and strata, and nothing that says who a person is."""

from django.db import models

from fieldwork.models.personal_data import PersonalData
from fieldwork.models.studies import Member, Study, User
from fieldwork.sampling.doubts import DOUBT_WORDS, Doubt
from fieldwork.sampling.sample import ATTEMPT_OUTCOMES


class SampleEntry(models.Model):
    study = models.ForeignKey(Study, models.PROTECT, related_name="sample")
    code = models.CharField(max_length=100, blank=True)  # empty once they have withdrawn
    key = models.TextField()  # `code_key`, or after a withdrawal a hash of it, which keeps it off the list
    strata = models.JSONField(default=dict)
    assigned_to = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    # If not, it only holds attempts that do not count, and is no part of the sample.
    is_listed = models.BooleanField(default=True, db_default=True)

    personal_data = PersonalData(erased_by="fieldwork.actions.erasing.interview.erase_list_entry")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_entry_per_code")]


class Attempt(models.Model):
    """An approach that did not lead to an interview. The latest that counts says how the person stands."""

    class Status(models.TextChoices):
        COUNTED = "counted", "Counted"
        HELD = "held", "Held apart"
        REMOVED = "removed", "Removed"

    entry = models.ForeignKey(SampleEntry, models.PROTECT, related_name="attempts", db_index=False)
    name = models.CharField(max_length=40)  # from the device, so that it can be sent again
    outcome = models.CharField(max_length=20, choices=ATTEMPT_OUTCOMES)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()  # by the device's clock, or when it arrived if that clock was wrong
    by_a_wrong_clock = models.DateTimeField(null=True)  # what the device then said
    appointment = models.DateTimeField(null=True)
    doubts = models.JSONField(default=list)  # as it arrived; see `sampling/doubts.py`
    status = models.CharField(max_length=10, choices=Status, default=Status.COUNTED)

    personal_data = SampleEntry.personal_data

    class Meta:
        constraints = [models.UniqueConstraint(fields=["entry", "name"], name="one_attempt_per_name")]

    @property
    def doubts_in_words(self) -> list[str]:
        return [DOUBT_WORDS[Doubt(doubt)] for doubt in self.doubts]

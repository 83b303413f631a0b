from typing import Any

from django.db import models
from django.utils import timezone

from fieldwork.dataset.schema import STATUSES
from fieldwork.models.imports import Import
from fieldwork.models.personal_data import OF_AN_INTERVIEW, PersonalData
from fieldwork.models.studies import ProtocolVersion, Study, User
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.phases import BEFORE_FIELDWORK

# Stock that was never started is no part of the dataset.
UNSTARTED = ("drawn", "returned")
OVER = ("complete", "refused", "abandoned", "screened_out", "quota_full")


class InterviewQuerySet(models.QuerySet["Interview"]):
    def started(self) -> "InterviewQuerySet":
        return self.exclude(status__in=UNSTARTED)

    def in_studies(self) -> "InterviewQuerySet":
        return self.filter(study__stage_for=None)

    def online(self) -> "InterviewQuerySet":
        return self.filter(interview_mode=ONLINE)

    def interviewed(self) -> "InterviewQuerySet":
        return self.exclude(interview_mode=ONLINE)

    def of_the_pilot(self) -> "InterviewQuerySet":
        return self.filter(training=False, study_phase__in=BEFORE_FIELDWORK)

    def of_fieldwork(self) -> "InterviewQuerySet":
        return self.filter(training=False).exclude(study_phase__in=BEFORE_FIELDWORK)

    def with_changed_training_mark(self) -> "InterviewQuerySet":
        return self.filter(slot__isnull=False).exclude(training=models.F("drawn_for_training"))

    def awaiting_review(self) -> "InterviewQuerySet":
        return self.filter(id__in=SetAsideEvent.objects.filter(reviewed=False).values("interview"))

    def excluded(self) -> "InterviewQuerySet":
        return self.filter(id__in=_excluded_ids())

    def not_excluded(self) -> "InterviewQuerySet":
        return self.exclude(id__in=_excluded_ids())


def _excluded_ids() -> models.QuerySet["Exclusion", Any]:
    return Exclusion.objects.filter(lifted_at=None).values("interview")


class Interview(models.Model):
    study = models.ForeignKey(Study, models.PROTECT, related_name="interviews")
    code = models.CharField(max_length=100)  # the dataset's `interview`: a UUID, unless imported
    interviewer = models.CharField(max_length=150, blank=True)
    training = models.BooleanField(default=False)
    simulated = models.BooleanField(default=False)
    protocol_version = models.IntegerField(null=True)
    arm = models.CharField(max_length=100, blank=True)
    weight = models.FloatField(null=True)
    study_phase = models.CharField(max_length=100, blank=True)  # when it was drawn, if that was recorded
    begun_after_stop = models.CharField(max_length=100, blank=True)  # see `phases.stop_before`
    # With a draw too, the file's rows stand in for events that a restore lost.
    imported_in = models.ForeignKey(Import, models.PROTECT, null=True, related_name="interviews")

    # The draw. An imported interview has none.
    conducted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    device = models.CharField(max_length=40, blank=True)
    drawn_from = models.ForeignKey(ProtocolVersion, models.PROTECT, null=True, related_name="+")
    slot = models.PositiveIntegerField(null=True)
    drawn_for_training = models.BooleanField(default=False)  # `training` can be corrected later
    holds_slot = models.BooleanField(default=False)
    plan = models.JSONField(null=True)
    admitted = models.BooleanField(default=False)  # by a manager, though the study's method has changed since

    is_of_another_person = models.BooleanField(default=False)  # than the one who withdrew under its code
    # It is withdrawn, and so is another of the same person's, which counts them in the response rate.
    is_withdrawn_again = models.BooleanField(default=False)

    # Derived by replay, or imported.
    status = models.CharField(max_length=20, default="drawn")
    respondent = models.CharField(max_length=100, blank=True)
    started_utc = models.DateTimeField(null=True)
    utc_offset_minutes = models.IntegerField(null=True)
    seconds = models.FloatField(null=True)
    language = models.CharField(max_length=100, blank=True)
    interview_mode = models.CharField(max_length=100, blank=True)
    pages_release = models.CharField(max_length=100, blank=True)
    practice_respondent = models.CharField(max_length=100, blank=True, db_default="")
    practice_mistakes = models.IntegerField(null=True)  # in recording what that respondent said
    design_wave = models.CharField(max_length=100, blank=True, db_default="")
    online_outcome = models.CharField(max_length=100, blank=True, db_default="")  # decided once
    device_kind = models.CharField(max_length=100, blank=True, db_default="")
    age = models.FloatField(null=True)
    sex = models.CharField(max_length=100, blank=True)
    own_state = models.CharField(max_length=100, blank=True)
    own_vas = models.FloatField(null=True)
    abandon_reason = models.TextField(blank=True)
    resumes = models.IntegerField(null=True)
    click_gap_seconds = models.FloatField(null=True)
    click_gap_cv = models.FloatField(null=True)
    answers = models.JSONField(default=dict)
    activity = models.JSONField(null=True)  # of a complete interview with a log; see protocol/activity.py
    received_at = models.DateTimeField(null=True)  # of its latest event, until it is complete
    writer = models.CharField(max_length=40, blank=True)  # the copy that last added to the log

    personal_data = PersonalData(erased_by="fieldwork.actions.erasing.interview.erase_interview")

    objects = InterviewQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "code"], name="one_interview_per_code"),
            models.UniqueConstraint(
                fields=["study", "drawn_for_training", "slot"],
                condition=models.Q(holds_slot=True),
                name="one_interview_per_slot",
            ),
            models.CheckConstraint(condition=models.Q(status__in=STATUSES + UNSTARTED), name="known_status"),
        ]
        indexes = [
            # Picks a study's started interviews without reading past each one's long plan.
            models.Index(fields=["study", "id", "status"], name="status_within_study"),
            # For an online respondent: whether their id has come before, and who holds a place.
            models.Index(fields=["study", "respondent"], name="respondent_within_study"),
            models.Index(fields=["study", "status", "received_at"], name="arrival_within_status"),
        ]

    @property
    def is_online(self) -> bool:
        return self.interview_mode == ONLINE

    @property
    def is_of_the_pilot(self) -> bool:
        return not self.training and self.study_phase in BEFORE_FIELDWORK


class LoggedEvent(models.Model):
    """The record. Rows are only added, unless a manager sets them aside or the respondent withdraws."""

    interview = models.ForeignKey(Interview, models.PROTECT, related_name="events", db_index=False)
    seq = models.IntegerField()
    kind = models.CharField(max_length=40)
    elapsed_ms = models.BigIntegerField()
    task = models.CharField(max_length=40, blank=True)
    offer = models.CharField(max_length=40, blank=True)
    control = models.CharField(max_length=40, blank=True)
    value = models.TextField(blank=True)
    input = models.CharField(max_length=40, blank=True)
    x = models.IntegerField(null=True)
    y = models.IntegerField(null=True)
    clock_utc = models.DateTimeField(null=True)
    utc_offset_minutes = models.IntegerField(null=True)
    received_at = models.DateTimeField(null=True)  # unknown if it was imported, or stored by version 0.1.0

    personal_data = OF_AN_INTERVIEW

    class Meta:
        constraints = [models.UniqueConstraint(fields=["interview", "seq"], name="one_event_per_number")]


class SetAsideEvent(models.Model):
    """Acknowledged but kept out of the log: it conflicts, replay rejects it, or it follows such an event."""

    interview = models.ForeignKey(Interview, models.PROTECT, related_name="set_aside")
    writer = models.CharField(max_length=40, blank=True)
    seq = models.IntegerField()
    content = models.TextField()
    reason = models.TextField()
    received_at = models.DateTimeField(default=timezone.now)
    reviewed = models.BooleanField(default=False)  # a manager has chosen a version since it came

    personal_data = OF_AN_INTERVIEW


class Weight(models.Model):
    """While a study has a `weighting`, these stand in place of the weights that were imported."""

    interview = models.OneToOneField(Interview, models.PROTECT, related_name="own_weight")
    value = models.FloatField()

    personal_data = OF_AN_INTERVIEW


class Exclusion(models.Model):
    """In force until it is lifted; the row stays."""

    interview = models.ForeignKey(Interview, models.PROTECT, related_name="exclusions")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    lifted_at = models.DateTimeField(null=True)
    imported_in = models.ForeignKey(Import, models.PROTECT, null=True, related_name="exclusions")

    personal_data = PersonalData(
        free_text=("reason",),
        path_to_study="interview__study",
        erased_by="fieldwork.actions.erasing.interview.erase_exclusions",
    )

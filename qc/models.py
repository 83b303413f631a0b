from django.db import models
from django.utils import timezone

from fieldwork.models import Exclusion, Interview, Job, Study, User
from fieldwork.models.personal_data import NO_PERSONAL_DATA, PersonalData
from fieldwork.protocol.retention import Kept
from qc.figures.call_backs import CALL_OUTCOMES, WAITING, CallBackResult, stamp_of


class Decision(models.Model):
    """What a manager decided, and why. A reversal is written on the row; the row stays."""

    class Kind(models.TextChoices):
        DROP_BATCH = "drop_batch", "Dropped a batch"
        DROP_UNFINISHED = "drop_unfinished", "Dropped an unfinished batch"
        DROP_UNASSESSED = "drop_unassessed", "Dropped the interviews that could not be assessed"
        RETRAIN = "retrain", "Ordered retraining"
        CLEAR_AGAIN = "clear_again", "Asked for clearance again"
        REMOVE = "remove", "Removed an interviewer"
        EXCLUDE = "exclude", "Excluded an interview"
        RESTORE = "restore", "Restored an interview"
        ADMIT = "admit", "Counted an interview that was held apart"
        ADOPT = "adopt", "Adopted another version of an interview"
        KEEP = "keep", "Kept an interview's version"
        EXPLAINED = "explained", "Called: there is a good explanation"
        WILL_MEND = "will_mend", "Called: they will change how they work"
        RETRAINED = "retrained", "Called: they were retrained"
        NOT_REACHED = "not_reached", "Called: not reached"
        DISMISS = "dismiss", "Dismissed without a call"

    CALLS = (Kind.EXPLAINED, Kind.WILL_MEND, Kind.RETRAINED, Kind.NOT_REACHED)
    NOTES = (*CALLS, Kind.DISMISS)
    WITH_A_REMOVAL = (Kind.DROP_UNFINISHED, Kind.DROP_UNASSESSED)

    study = models.ForeignKey(Study, models.PROTECT, related_name="decisions")
    kind = models.CharField(max_length=20, choices=Kind)
    interviewer = models.CharField(max_length=150)
    batch = models.PositiveIntegerField(null=True)
    # Fixed from now on, even if an earlier interview syncs late.
    batch_members = models.JSONField(default=list)
    batch_had_failed = models.BooleanField(default=False)
    matters = models.JSONField(default=list)  # of a note: the names of the alerts that it is about
    seen = models.JSONField(default=list)  # and the interviews that it answers for
    # And the failed call-backs, by their stamps. An older note has none, and answers for all before it.
    seen_call_backs = models.JSONField(null=True)
    interview = models.ForeignKey(Interview, models.PROTECT, null=True, related_name="decisions")
    exclusions = models.ManyToManyField(Exclusion, related_name="+")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for a command
    at = models.DateTimeField(default=timezone.now)
    reversed_at = models.DateTimeField(null=True)
    reversed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reversal_reason = models.TextField(blank=True)

    personal_data = PersonalData(
        free_text=("reason", "reversal_reason"), erased_by="qc.erasing.erase_decisions"
    )

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(condition=~models.Q(reason=""), name="decision_has_a_reason")]

    @property
    def settles(self) -> list[str]:
        return [] if self.kind == self.Kind.NOT_REACHED else self.matters


class ReportRecord(models.Model):
    """What a report of the whole study said, so that the next one can tell what is new."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="report_records")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")  # none for the command
    at = models.DateTimeField(default=timezone.now)
    complete = models.PositiveIntegerField()
    flagged = models.PositiveIntegerField()
    reasons = models.JSONField(default=list)  # each with interviewer, key, headline and since
    # The ids of the complete interviews, and of those among them that were excluded. Older records have none.
    interviews = models.JSONField(null=True)
    excluded = models.JSONField(null=True)

    personal_data = NO_PERSONAL_DATA  # it is about interviewers

    class Meta:
        ordering = ["-id"]


class CallBackQuerySet(models.QuerySet["CallBack"]):
    def drawn_at_random(self) -> "CallBackQuerySet":
        """One that a manager added has the reason in `why`."""
        return self.filter(why="")

    def no_longer_needed(self) -> "CallBackQuerySet":
        """Drawn at random, and excluded before anyone was reached. It is needed again if that is reversed."""
        return self.drawn_at_random().filter(outcome__in=WAITING, interview__in=Interview.objects.excluded())

    def needed(self) -> "CallBackQuerySet":
        return self.exclude(id__in=self.no_longer_needed())


class CallBack(models.Model):
    """A respondent to ring, and what they said. It holds nothing that they did not say in the interview."""

    class Reopened(models.TextChoices):
        CODE = "code", "its code was corrected"
        VERSION = "version", "another version was adopted"

    interview = models.OneToOneField(Interview, models.CASCADE, related_name="call_back")
    why = models.CharField(max_length=200, blank=True)  # empty if it was drawn at random
    added_at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=20, choices=CALL_OUTCOMES, blank=True)
    age_agrees = models.BooleanField(null=True)
    sex_agrees = models.BooleanField(null=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(null=True)
    reopened_because = models.CharField(max_length=20, choices=Reopened, blank=True)
    had_failed = models.BooleanField(default=False)  # before it was reopened

    personal_data = PersonalData(belongs_to_an_interview=True, kept_as=Kept.CALL_BACKS)

    objects = CallBackQuerySet.as_manager()

    @property
    def stamp(self) -> str:
        return stamp_of(self.at)

    @property
    def has_failed(self) -> bool:
        return bool(CallBackResult("", self.outcome, self.age_agrees, self.sex_agrees, self.at).faults)

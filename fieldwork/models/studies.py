import json
import secrets
import uuid
from datetime import datetime
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

from fieldwork.models.personal_data import NO_PERSONAL_DATA, PersonalData
from fieldwork.protocol.phases import ENDED, PhaseChange, StudyPhase
from fieldwork.protocol.retention import NAMES, Kept
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.script import conducted_alike
from fieldwork.sampling.sample import Population
from fieldwork.training.clearance import Needs
from groundwork.errors import InputError


class Role(models.TextChoices):
    MANAGER = "manager"
    INTERVIEWER = "interviewer"
    RESEARCHER = "researcher"
    REVIEWER = "reviewer"


CONDUCTING_ROLES = (Role.MANAGER, Role.INTERVIEWER)
MAY_CHANGE_DURING_A_WAIT = (
    "phase_changes",
    "erased",
    "clearance",
    "online_cap",
    "online_is_paused",
)  # for a study's lock


class User(AbstractUser):
    # Names this account's storage in a browser, and stays the same after a restore.
    key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    language = models.CharField(max_length=20, blank=True, db_default="")  # of an interviewer's own pages
    is_demo = models.BooleanField(default=False)
    second_factor_since = models.DateTimeField(null=True, blank=True)  # django-otp has the rest

    personal_data = NO_PERSONAL_DATA

    @property
    def can_create_studies(self) -> bool:
        return self.is_superuser or self.memberships.filter(role=Role.MANAGER, active=True).exists()


def new_seed() -> str:
    return secrets.token_hex(8)


class RealStudies(models.Manager["Study"]):
    def get_queryset(self) -> models.QuerySet["Study"]:
        return super().get_queryset().filter(stage_for=None)


class Study(models.Model):
    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=120)
    time_zone = models.CharField(max_length=64, default="UTC")
    seed = models.CharField(max_length=64, default=new_seed)
    simulated = models.BooleanField(default=False)
    draft = models.TextField(blank=True)  # JSON: edits to the protocol that do not yet pass its checks
    margins = models.TextField(blank=True)  # of its population: JSON, as text to keep their order
    weighting = models.JSONField(default=dict)  # how its own weights were made, if it has any
    created_at = models.DateTimeField(default=timezone.now)
    phase_changes = models.JSONField(default=list)  # each a phase and its start, in order; see `history`
    erased = models.JSONField(default=dict)  # when each part was, at the end of its retention
    response_totals = models.JSONField(default=dict)  # all that stays of a sample list that was erased
    clearance = models.JSONField(default=dict)  # the fields of `Needs`; empty if it asks for none
    online_cap = models.PositiveIntegerField(null=True)  # of a soft launch
    online_is_paused = models.BooleanField(default=False, db_default=False)
    # A stage is hidden. It holds interviews on their way into that study, or out of it.
    # A study that is being deleted is its own stage.
    stage_for = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    personal_data = PersonalData(free_text=("weighting.origin",), path_to_study="id")

    objects = RealStudies()
    with_stages = models.Manager["Study"]()

    class Meta:
        ordering = ["title"]

    @cached_property
    def current_version(self) -> "ProtocolVersion":
        return self.versions.filter(recovered=False).latest("number")

    @property
    def protocol(self) -> Protocol:
        return self.current_version.protocol

    @property
    def population(self) -> Population:
        return json.loads(self.margins or "{}")

    @property
    def needs(self) -> Needs:
        return Needs(**self.clearance)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def history(self) -> list[PhaseChange]:
        return [
            PhaseChange(StudyPhase(phase), datetime.fromisoformat(at)) for phase, at in self.phase_changes
        ]

    @property
    def phase(self) -> StudyPhase:
        if not self.phase_changes:
            return StudyPhase.FIELDWORK
        return self.history[-1].phase

    @property
    def has_ended(self) -> bool:
        """It is closed or archived."""
        return self.phase in ENDED

    @property
    def is_archived(self) -> bool:
        return self.phase == StudyPhase.ARCHIVED

    def record_phase(self, phase: StudyPhase, at: datetime) -> None:
        self.phase_changes = [*self.phase_changes, [phase.value, at.isoformat()]]
        self.save(update_fields=["phase_changes"])

    def erased_at(self, part: Kept) -> datetime | None:
        if part not in self.erased:
            return None
        return datetime.fromisoformat(self.erased[part])

    def record_erasure(self, part: Kept, at: datetime) -> None:
        self.erased = self.erased | {part.value: at.isoformat()}
        self.save(update_fields=["erased"])

    def refuse_if_erased(self, part: Kept) -> None:
        if self.erased_at(part):
            raise InputError(f"This study has erased {NAMES[part]}, so none can be stored again.")

    def is_managed_by(self, user: User) -> bool:
        return user.is_superuser or self.members.filter(user=user, role=Role.MANAGER, active=True).exists()

    def add_version(self, protocol: Protocol, recovered: bool = False) -> "ProtocolVersion":
        number = self.versions.aggregate(last=models.Max("number", default=0))["last"] + 1
        before = self.versions.filter(recovered=False).order_by("number").last()
        asks_the_same = before and conducted_alike(before.protocol, protocol)
        return self.versions.create(
            number=number,
            content=protocol.model_dump_json(),
            recovered=recovered,
            same_since=before.stock_is_current_from if before and asks_the_same else None,
        )

    def lock(self) -> None:
        """Take turns with other writers of this study until the transaction ends."""
        row = Study.objects.select_for_update(no_key=True).only(*MAY_CHANGE_DURING_A_WAIT).get(id=self.id)
        for name in MAY_CHANGE_DURING_A_WAIT:
            setattr(self, name, getattr(row, name))
        vars(self).pop("current_version", None)


@lru_cache(maxsize=64)
def parsed_protocol(content: str) -> Protocol:
    return Protocol.model_validate_json(content)


@lru_cache(maxsize=64)
def _protocol_of_version(version_id: int, created_at: datetime) -> Protocol:
    """A version never changes, but after a restore its id may be given to a later one."""
    return ProtocolVersion.objects.get(id=version_id).protocol


class ProtocolVersion(models.Model):
    study = models.ForeignKey(Study, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    content = models.TextField()  # JSON, as text because PostgreSQL's JSON type would reorder the languages
    recovered = models.BooleanField(default=False)  # from a device's file; nothing new is drawn from it
    # An earlier version, whose interviews are just like its own.
    same_since = models.PositiveIntegerField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    personal_data = NO_PERSONAL_DATA

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_protocol_per_number")]

    @property
    def protocol(self) -> Protocol:
        if "content" in self.get_deferred_fields():
            return _protocol_of_version(self.id, self.created_at)
        return parsed_protocol(self.content)

    @property
    def stock_is_current_from(self) -> int:
        return self.same_since or self.number


class Member(models.Model):
    study = models.ForeignKey(Study, models.PROTECT, related_name="members")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    active = models.BooleanField(default=True)
    stopped = models.BooleanField(default=False)  # by a QC decision: may not start interviews
    cleared_at = models.DateTimeField(null=True)  # for real interviews
    retraining_since = models.DateTimeField(null=True)  # when a decision asked for clearance again

    personal_data = NO_PERSONAL_DATA

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_per_study")]

    @property
    def may_interview(self) -> bool:
        return self.active and not self.stopped and self.role in CONDUCTING_ROLES

    @property
    def was_cleared(self) -> bool:
        if not self.cleared_at:
            return False
        return not self.retraining_since or self.cleared_at > self.retraining_since

    def counts_for_clearance(self, done_at: datetime | None) -> bool:
        if not self.retraining_since:
            return True
        return done_at is not None and done_at > self.retraining_since

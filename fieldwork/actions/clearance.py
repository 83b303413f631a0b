"""Ask for clearance, and give it. It decides who gets real stock, and never refuses an interview that is done."""

from dataclasses import asdict
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.actions.audit import audit, checked_reason
from fieldwork.actions.stock import return_stock
from fieldwork.audit_events import ClearanceChanged, ClearanceTakenBack, InterviewerCleared, QuizTaken
from fieldwork.models import Member, QuizResult, Study, User
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.queries.clearance import awaited_clearance, progress_of
from fieldwork.training.clearance import Needs, Stage
from groundwork.errors import InputError

AT_WORK_ALREADY = "They had begun real interviews before the study asked for clearance."


def at_work_uncleared(study: Study) -> QuerySet[Member]:
    """Those who have begun a real interview, and were never cleared or asked to be."""
    at_work = study.interviews.started().filter(training=False).values("conducted_by")
    return study.members.filter(user__in=at_work, cleared_at=None, retraining_since=None).select_related(
        "user"
    )


def _take_back_real_stock(member: Member, by: User | None) -> None:
    """A device that is offline keeps it, and what is done with it there is still accepted."""
    real = member.study.interviews.filter(conducted_by=member.user_id, drawn_for_training=False)
    return_stock(study=member.study, interviews=real, by=by)


def _record(member: Member, reason: str, by: User | None) -> None:
    member.cleared_at = timezone.now()
    member.save(update_fields=["cleared_at"])
    audit(study=member.study, by=by, event=InterviewerCleared(username=member.user.username, reason=reason))


@transaction.atomic
def set_needs(*, study: Study, needs: Needs, spares_those_at_work: bool, by: User) -> None:
    study.lock()
    if needs == study.needs:
        return
    was_off = not study.needs.any
    study.clearance = asdict(needs)
    study.save(update_fields=["clearance"])
    audit(study=study, by=by, event=ClearanceChanged(**asdict(needs)))
    if was_off and spares_those_at_work:
        for member in at_work_uncleared(study):
            _record(member, AT_WORK_ALREADY, by)
    for member in study.members.filter(active=True, role__in=CONDUCTING_ROLES):
        if awaited_clearance(member):
            _take_back_real_stock(member, by)


@transaction.atomic
def clear(*, member: Member, reason: str, by: User) -> None:
    """The manager's word. It needs a reason only for someone who has not done all that the study asks."""
    member.study.lock()
    member.refresh_from_db(fields=["cleared_at", "retraining_since"])
    if member.was_cleared:
        return
    if reason.strip() or progress_of(member).stage == Stage.IN_TRAINING:
        reason = checked_reason(reason)
    _record(member, reason.strip(), by)


def clear_if_earned(member: Member) -> None:
    """Where no manager's word is needed. The judging is done before the lock, as it may take seconds."""
    if member.was_cleared or not member.study.needs.any or awaited_clearance(member):
        return
    judged_by = (member.study.needs, member.retraining_since)
    with transaction.atomic():
        member.study.lock()
        member.refresh_from_db(fields=["cleared_at", "retraining_since"])
        still_holds = judged_by == (member.study.needs, member.retraining_since)
        if still_holds and not (member.was_cleared or member.study.is_archived):
            _record(member, "", by=None)


@transaction.atomic
def take_back_clearance(*, member: Member, by: User) -> None:
    """For a manager's slip. What they have done still counts."""
    member.study.lock()
    if not member.study.members.filter(id=member.id).exclude(cleared_at=None).update(cleared_at=None):
        raise InputError("They have no clearance to take back.")
    member.cleared_at = None
    audit(study=member.study, by=by, event=ClearanceTakenBack(username=member.user.username))
    if awaited_clearance(member):
        _take_back_real_stock(member, by)


def set_retraining(member: Member, since: datetime | None, by: User) -> None:
    """For a decision, or its reversal, which has its own row in the audit log."""
    member.retraining_since = since
    member.save(update_fields=["retraining_since"])
    if awaited_clearance(member):
        _take_back_real_stock(member, by)


@transaction.atomic
def record_quiz(*, member: Member, answers: dict[str, int], has_passed: bool) -> QuizResult:
    result = member.quiz_results.create(answers=answers, has_passed=has_passed)
    taken = QuizTaken(right=result.right, asked=len(answers), has_passed=has_passed)
    audit(study=member.study, by=member.user, event=taken)
    return result

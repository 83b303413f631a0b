"""A manager's decisions. Only these exclude data or stop an interviewer."""

import hashlib
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.adoption import adopt_version
from fieldwork.actions.audit import audit, checked_reason
from fieldwork.actions.clearance import set_retraining
from fieldwork.actions.stock import release_stock
from fieldwork.models import Exclusion, Interview, Member, Study, User
from fieldwork.queries.belonging import answers_fit, held_apart
from fieldwork.queries.clearance import awaited_clearance
from groundwork.errors import InputError
from qc.audit_events import DecisionReversed
from qc.figures.calls import MATTERS
from qc.figures.cycle import Batch, Cycle
from qc.loading import interviews_by, load_checks, load_review
from qc.models import Decision
from qc.records import new_decision_on, record_on_interview, record_on_interviewer

BATCH_CHANGED = "That batch has changed since the page was loaded. Look at it again, then decide."
DOUBLE_CLICK = timedelta(minutes=1)  # the same note again within this time is not meant as a second one


def _digest(codes: Sequence[str]) -> str:
    return hashlib.sha256(" ".join(codes).encode()).hexdigest()[:12]


def fingerprint(batch: Batch) -> str:
    """Sent with a decision, so that it applies to the interviews that the manager saw."""
    return f"{batch.number}-{_digest(batch.interviews)}"


class Remainder(NamedTuple):
    """Interviews that are in no full batch. They can be dropped with their interviewer's removal."""

    kind: Decision.Kind
    name: str
    interviews: Sequence[str]
    fingerprint: str


def remainders(cycle: Cycle) -> list[Remainder]:
    found = []
    for batch in cycle.batches:
        if not batch.is_full:
            name = f"unfinished batch {batch.number}"
            found.append(Remainder(Decision.Kind.DROP_UNFINISHED, name, batch.interviews, fingerprint(batch)))
    if cycle.in_no_batch:
        name = "what could not be assessed"
        found.append(
            Remainder(Decision.Kind.DROP_UNASSESSED, name, cycle.in_no_batch, _digest(cycle.in_no_batch))
        )
    return found


def _exclude(decision: Decision, interviews: Sequence[Interview], reason: str) -> None:
    rows = [Exclusion(interview=interview, reason=reason, by=decision.by) for interview in interviews]
    decision.exclusions.set(Exclusion.objects.bulk_create(rows))


def _set_stopped(study: Study, interviewer: str, *, stopped: bool, by: User) -> None:
    named = study.members.filter(user__username=interviewer)
    named.update(stopped=stopped)
    if stopped and (member := named.first()):
        release_stock(member=member, by=by)


def _is_in_force(study: Study, interviewer: str, kind: str, cited: Batch | None) -> bool:
    """A removal stands once, and any other decision once for each batch."""
    in_force = study.decisions.filter(interviewer=interviewer, kind=kind, reversed_at=None)
    if kind == Decision.Kind.REMOVE:
        return in_force.exists()
    return cited is not None and in_force.filter(batch=cited.number).exists()


@transaction.atomic
def decide_on_interviewer(
    *, study: Study, interviewer: str, kind: str, batch: str, reason: str, by: User
) -> Decision:
    """`batch` is the fingerprint of the batch that the decision cites, or empty."""
    study.lock()
    cycle = load_review(study, interviewer=interviewer).cycles.get(interviewer)
    if cycle and kind in Decision.WITH_A_REMOVAL:
        seen = [one for one in remainders(cycle) if (one.kind, one.fingerprint) == (kind, batch)]
        if not seen:
            raise InputError(BATCH_CHANGED)
        return _drop_remainder(study, interviewer, seen[0], reason, by)
    if cycle and kind == Decision.Kind.CLEAR_AGAIN:
        return _ask_for_clearance_again(study, interviewer, reason, by)
    if not cycle or kind not in (Decision.Kind.DROP_BATCH, Decision.Kind.RETRAIN, Decision.Kind.REMOVE):
        raise InputError("Choose a decision about an interviewer who has complete interviews.")
    cited = next((own for own in cycle.batches if own.is_full and fingerprint(own) == batch), None)
    if not cited and (batch or kind == Decision.Kind.DROP_BATCH):
        raise InputError(BATCH_CHANGED)
    if _is_in_force(study, interviewer, kind, cited):
        raise InputError("That decision is already in force.")
    decision = record_on_interviewer(
        study=study, interviewer=interviewer, kind=kind, batch=cited, reason=reason, by=by
    )
    if kind == Decision.Kind.DROP_BATCH:
        members = list(study.interviews.filter(code__in=decision.batch_members))
        _exclude(decision, members, f"Batch {decision.batch} dropped: {decision.reason}")
    elif kind == Decision.Kind.REMOVE:
        _set_stopped(study, interviewer, stopped=True, by=by)
    return decision


def may_be_cleared_again(study: Study, interviewer: str) -> Member | None:
    """Their membership, if the study asks for clearance and they have it now."""
    if not study.needs.any:
        return None
    member = study.members.filter(user__username=interviewer, active=True).first()
    return member if member and not awaited_clearance(member) else None


def _ask_for_clearance_again(study: Study, interviewer: str, reason: str, by: User) -> Decision:
    member = may_be_cleared_again(study, interviewer)
    if not member:
        raise InputError("Clearance can be asked for again only of someone who has it.")
    decision = record_on_interviewer(
        study=study, interviewer=interviewer, kind=Decision.Kind.CLEAR_AGAIN, reason=reason, by=by
    )
    set_retraining(member, since=decision.at, by=by)
    return decision


def _after_reversing_retraining(study: Study, interviewer: str, by: User) -> None:
    still_asked = study.decisions.filter(
        interviewer=interviewer, kind=Decision.Kind.CLEAR_AGAIN, reversed_at=None
    )
    member = study.members.get(user__username=interviewer)
    set_retraining(member, since=still_asked.values_list("at", flat=True).first(), by=by)


def _drop_remainder(study: Study, interviewer: str, remainder: Remainder, reason: str, by: User) -> Decision:
    """It fixes no batch's members, as a device may still send more of them."""
    if not _is_in_force(study, interviewer, Decision.Kind.REMOVE, None):
        raise InputError(
            f"{remainder.name.capitalize()} is dropped only with its interviewer's removal. Tick that too."
        )
    members = study.interviews.filter(code__in=remainder.interviews)
    kept = list(members.exclude(id__in=members.excluded()))
    if not kept:
        raise InputError("That decision is already in force.")
    decision = record_on_interviewer(
        study=study, by=by, reason=reason, kind=remainder.kind, interviewer=interviewer
    )
    _exclude(decision, kept, f"{remainder.name.capitalize()} dropped: {decision.reason}")
    return decision


@transaction.atomic
def note_outcome(
    *,
    study: Study,
    interviewer: str,
    kind: str,
    matters: Sequence[str],
    seen: Sequence[str],
    seen_call_backs: Sequence[str] = (),
    reason: str,
    by: User,
) -> Decision:
    """A call or a dismissal. It answers only for what the manager's page covered, and the rest is new evidence.

    `seen` has the ids of interviews, and `seen_call_backs` the stamps of failed call-backs.
    """
    study.lock()
    own = set(interviews_by(study, interviewer).filter(status="complete").values_list("code", flat=True))
    if not own or kind not in Decision.NOTES:
        raise InputError("Choose the outcome, for an interviewer who has complete interviews.")
    if not set(matters) <= set(MATTERS) or (kind == Decision.Kind.DISMISS and not matters):
        raise InputError("Tick what you are dismissing.")
    matters = sorted(set(matters))
    seen = sorted(own & set(seen))
    failed = {result.stamp for result in load_checks(study) if result.faults}
    seen_call_backs = sorted(failed & set(seen_call_backs))
    reason = checked_reason(reason)
    note: dict[str, Any] = {"kind": kind, "interviewer": interviewer, "matters": matters, "reason": reason}
    note |= {"seen": seen, "seen_call_backs": seen_call_backs}
    just_now = study.decisions.filter(by=by, reversed_at=None, at__gt=timezone.now() - DOUBLE_CLICK)
    twin = just_now.filter(**note).first()
    return twin or record_on_interviewer(study=study, by=by, **note)


@transaction.atomic
def decide_on_interview(*, interview: Interview, exclude: bool, reason: str, by: User) -> Decision:
    """Restoring lifts every exclusion of the interview, a dropped batch's too."""
    interview.study.lock()
    in_force = interview.exclusions.filter(lifted_at=None)
    if in_force.exists() == exclude:
        raise InputError(
            "This interview is already excluded." if exclude else "This interview is not excluded."
        )
    kind = Decision.Kind.EXCLUDE if exclude else Decision.Kind.RESTORE
    decision = record_on_interview(interview, kind=kind, reason=reason, by=by)
    if exclude:
        _exclude(decision, [interview], decision.reason)
    else:
        in_force.update(lifted_at=timezone.now())
    return decision


@transaction.atomic
def admit_interview(*, interview: Interview, reason: str, by: User) -> Decision:
    study = interview.study
    study.lock()
    apart = held_apart(study).filter(id=interview.id)
    if not (interview.drawn_from and apart.exists()):
        raise InputError("This interview is not held apart.")
    if not answers_fit(interview.drawn_from.protocol, study.protocol):
        raise InputError("This interview cannot count here: its states or its values mean something else.")
    apart.update(admitted=True)
    return record_on_interview(interview, kind=Decision.Kind.ADMIT, reason=reason, by=by)


@transaction.atomic
def choose_version(*, interview: Interview, version: str, reason: str, by: User) -> Decision:
    """`version` is a fingerprint. Choosing the earlier version again reverses this."""
    reason = checked_reason(reason)
    is_another = adopt_version(interview=interview, fingerprint=version, reason=reason, by=by)
    kind = Decision.Kind.ADOPT if is_another else Decision.Kind.KEEP
    return new_decision_on(interview, kind=kind, reason=reason, by=by)


@transaction.atomic
def reverse_decision(*, decision: Decision, reason: str, by: User) -> None:
    study = decision.study
    study.lock()
    reason = checked_reason(reason)
    reversible = study.decisions.filter(id=decision.id, interview=None, reversed_at=None)
    if not reversible.update(reversed_at=timezone.now(), reversed_by=by, reversal_reason=reason):
        raise InputError(
            "This decision has been reversed already, or concerns one interview: use that one's page."
        )
    decision.exclusions.filter(lifted_at=None).update(lifted_at=timezone.now())
    if decision.kind == Decision.Kind.REMOVE:
        _set_stopped(study, decision.interviewer, stopped=False, by=by)
    elif decision.kind == Decision.Kind.CLEAR_AGAIN:
        _after_reversing_retraining(study, decision.interviewer, by)
    audit(study=study, by=by, event=DecisionReversed.of(decision, reason))

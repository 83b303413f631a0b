"""Draw interviews ahead of time, and take unused ones back."""

import uuid
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext

from fieldwork.actions.audit import audit
from fieldwork.audit_events import StockReturned
from fieldwork.models import Interview, Member, ProtocolVersion, Study, User
from fieldwork.protocol.phases import FOR_INTERVIEWERS, GIVING_REAL_STOCK, GIVING_STOCK
from fieldwork.protocol.plan import draw_plan
from groundwork.errors import InputError

MOST_STOCK = 60


class NoStock(InputError):
    """The study gives this person none of that kind just now."""


def check_phase_gives_stock(study: Study, *, training: bool) -> None:
    giving = GIVING_STOCK if training else GIVING_REAL_STOCK
    if study.phase not in giving:
        raise NoStock(gettext(FOR_INTERVIEWERS[study.phase]))


def seed_for(study: Study, *, training: bool) -> str:
    """Training interviews have their own run of slots, so that they never unbalance the real ones."""
    return f"{study.seed} training" if training else study.seed


def planned_interview(version: ProtocolVersion, *, slot: int, training: bool, **fields: object) -> Interview:
    study = version.study
    plan = draw_plan(version.protocol, seed_for(study, training=training), slot)
    return Interview(
        study=study,
        drawn_from=version,
        protocol_version=version.number,
        slot=slot,
        training=training,
        drawn_for_training=training,
        plan=plan,
        arm=plan["arm"],
        **fields,
    )


@transaction.atomic
def draw_interviews(
    *, study: Study, codes: Sequence[str], training: bool, **fields: object
) -> list[Interview]:
    """Slots that were given back are used first, which completes their rounds of blocks."""
    study.lock()
    check_phase_gives_stock(study, training=training)
    fields |= {"holds_slot": True, "study_phase": study.phase}
    drawn = study.interviews.interviewed().filter(drawn_for_training=training, slot__isnull=False)
    held = drawn.filter(holds_slot=True).values("slot")
    freed = (
        drawn.filter(holds_slot=False).exclude(slot__in=held).order_by("slot").values_list("slot", flat=True)
    )
    highest = drawn.aggregate(highest=Max("slot"))["highest"]
    slots: Iterator[Any] = chain(freed.distinct(), count(0 if highest is None else highest + 1))
    return Interview.objects.bulk_create(
        planned_interview(study.current_version, slot=slot, training=training, code=code, **fields)
        for code, slot in zip(codes, slots, strict=False)
    )


@transaction.atomic
def take_stock(
    *, study: Study, wanted: int, training: bool, device: str, known: Collection[str], by: User
) -> list[Interview]:
    """Stock that was drawn for this device but never reached it is handed out again first."""
    study.lock()
    if not training and study.needs.any and not study.members.get(user=by).was_cleared:
        raise NoStock(gettext("You are not yet cleared for real interviews."))
    unused = study.interviews.filter(conducted_by=by, status="drawn")
    undelivered = list(unused.filter(device=device, training=training).exclude(code__in=known)[:wanted])
    codes = [str(uuid.uuid4()) for _ in range(wanted - len(undelivered))]
    if codes and unused.count() + len(codes) > MOST_STOCK:
        too_many = gettext(
            "You can hold up to {count} unused interviews on all your devices. "
            "Return some, or ask your manager to release them."
        )
        raise InputError(too_many.format(count=MOST_STOCK))
    owner = {"conducted_by": by, "interviewer": by.username, "device": device}
    return undelivered + draw_interviews(study=study, codes=codes, training=training, **owner)


@transaction.atomic
def return_stock(*, study: Study, interviews: QuerySet[Interview], by: User | None) -> int:
    """If one was in fact started offline, its events are still accepted when they come."""
    study.lock()
    returned = interviews.filter(study=study, status="drawn").update(status="returned", holds_slot=False)
    if returned:
        audit(study=study, by=by, event=StockReturned(interviews=returned))
    return returned


def release_stock(*, member: Member, by: User | None, device: str = "") -> int:
    """On one device, or else on all."""
    own = member.study.interviews.filter(conducted_by=member.user)
    return return_stock(study=member.study, interviews=own.filter(device=device) if device else own, by=by)

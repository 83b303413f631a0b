"""Draw respondents to ring, add others, and record what they say."""

import math
import random
from collections import defaultdict
from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.models import Interview, Study, User
from groundwork.errors import InputError
from groundwork.phrases import counted
from qc.figures.call_backs import CALL_OUTCOMES
from qc.models import CallBack

USUAL_PERCENT = 15


def callable_interviews(study: Study) -> QuerySet[Interview]:
    """The caller finds the number by the respondent's code."""
    return study.interviews.filter(status="complete", training=False).exclude(respondent="")


def call_backs_of(study: Study) -> QuerySet[CallBack]:
    return CallBack.objects.filter(interview__study=study)


@transaction.atomic
def draw_call_backs(*, study: Study, percent: int, by: User | None, rng: random.Random | None = None) -> int:
    """Tops each interviewer up to their share. Someone who cannot be reached is replaced.

    Interviews that came since the interviewer's last draw go first, or early ones would get a chance at every draw.
    """
    study.lock()
    rng, team = rng or random.SystemRandom(), defaultdict(list)
    fields = (
        "id",
        "interviewer",
        "received_at",
        "call_back__why",
        "call_back__outcome",
        "call_back__added_at",
    )
    for row in callable_interviews(study).order_by("id").values_list(*fields, named=True):
        team[row.interviewer].append(row)
    chosen = []
    for own in team.values():
        drawn = [row for row in own if row.call_back__why == ""]
        wanted = math.ceil(len(own) * percent / 100) - sum(
            row.call_back__outcome != "given_up" for row in drawn
        )
        last_draw = max((row.call_back__added_at for row in drawn), default=None)
        free = [row for row in own if row.call_back__why is None]
        rng.shuffle(free)
        free.sort(key=lambda row: not (last_draw and row.received_at and row.received_at > last_draw))
        chosen += free[: max(wanted, 0)]
    CallBack.objects.bulk_create(CallBack(interview_id=row.id) for row in chosen)
    audit(study=study, by=by, action="Drew call-backs", detail=f"{len(chosen):,}, to reach {percent}%")
    return len(chosen)


@transaction.atomic
def add_call_backs(*, study: Study, interviews: Collection[int], why: str, by: User) -> int:
    study.lock()
    new = callable_interviews(study).filter(id__in=interviews, call_back=None).values_list("id", flat=True)
    if not (added := CallBack.objects.bulk_create(CallBack(interview_id=key, why=why) for key in new)):
        raise InputError(
            "Tick a complete interview that has a respondent's code, and is not yet to be called back."
        )
    audit(study=study, by=by, action="Added call-backs", detail=f"{counted(len(added), 'interview')}: {why}")
    return len(added)


@transaction.atomic
def record_call_back(
    *,
    call_back: CallBack,
    outcome: str,
    age_agrees: bool | None,
    sex_agrees: bool | None,
    by: User | None,
    seen: str | None = None,
) -> None:
    """`seen` is the `stamp` that the caller's page had. The audit outlives a withdrawal, so it omits what was said."""
    if outcome not in CALL_OUTCOMES:
        raise InputError("Say whether the interview took place.")
    if outcome != "confirmed":
        age_agrees = sex_agrees = None
    said = {"outcome": outcome, "age_agrees": age_agrees, "sex_agrees": sex_agrees}
    study = call_back.interview.study
    study.lock()
    row = CallBack.objects.filter(id=call_back.id)
    if row.filter(**said).exclude(outcome="not_reached").exists():  # a double click, or no change
        return
    if seen is not None and seen != getattr(row.first(), "stamp", None):
        raise InputError(
            "Someone has recorded this call since you opened the page. Look at it under All first."
        )
    row.update(by=by, at=timezone.now(), **said)
    action = "Recorded a call-back again" if call_back.outcome else "Recorded a call-back"
    audit(study=study, by=by, action=action, detail=f"Interview {call_back.interview.code}")

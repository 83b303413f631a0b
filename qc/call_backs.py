"""Draw respondents to ring, add others, and record what they say."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.models import Interview, Study, User
from fieldwork.protocol.retention import Kept
from fieldwork.queries.belonging import held_apart, real_interviews, with_an_interviewer
from groundwork.errors import InputError
from qc.audit_events import CallBackRecorded, CallBackRecordedAgain, CallBacksAdded, CallBacksDrawn
from qc.figures.call_backs import CALL_OUTCOMES
from qc.models import CallBack, CallBackQuerySet

USUAL_PERCENT = 15  # a judgement, which the manager can change at each draw


class _Candidate(NamedTuple):
    id: int
    received_at: datetime | None


def callable_interviews(study: Study) -> QuerySet[Interview]:
    """The caller finds the number by the respondent's code, so an interview without one cannot be checked."""
    return (
        (real_interviews(study) & with_an_interviewer(study)).filter(status="complete").exclude(respondent="")
    )


def not_listed(study: Study) -> QuerySet[Interview]:
    """Those that could be called back, and are not on the list yet."""
    return callable_interviews(study).filter(call_back=None)


def call_backs_of(study: Study) -> CallBackQuerySet:
    return CallBack.objects.filter(interview__study=study)


@transaction.atomic
def draw_call_backs(*, study: Study, percent: int, by: User | None, rng: random.Random | None = None) -> int:
    """Tops each interviewer up to their share of what is in the data. Someone who cannot be reached is replaced."""
    study.lock()
    study.refuse_if_erased(Kept.CALL_BACKS)
    if rng is None:
        rng = random.SystemRandom()
    interviews = callable_interviews(study).order_by("id")
    interviews = interviews.exclude(id__in=study.interviews.excluded()).exclude(id__in=held_apart(study))
    conducted = Counter(interviews.values_list("interviewer", flat=True))

    drawn = CallBack.objects.drawn_at_random().filter(interview__in=interviews)
    on_the_list = Counter(drawn.exclude(outcome="given_up").values_list("interview__interviewer", flat=True))
    # In order of time, so each interviewer's latest is the one that stays in the dict.
    last_draw = dict(drawn.order_by("added_at").values_list("interview__interviewer", "added_at"))

    candidates = defaultdict(list)
    unlisted = interviews.filter(call_back=None)
    for key, name, received_at in unlisted.values_list("id", "interviewer", "received_at"):
        candidates[name].append(_Candidate(key, received_at))

    chosen = []
    for name, count in conducted.items():
        share = math.ceil(count * percent / 100)
        missing = max(0, share - on_the_list[name])
        chosen += _in_drawing_order(candidates[name], last_draw.get(name), rng)[:missing]
    CallBack.objects.bulk_create(CallBack(interview_id=candidate.id) for candidate in chosen)
    audit(study=study, by=by, event=CallBacksDrawn(interviews=len(chosen), percent=percent))
    return len(chosen)


def _in_drawing_order(
    candidates: list[_Candidate], last_draw: datetime | None, rng: random.Random
) -> list[_Candidate]:
    """Those that came since the last draw go first. Otherwise early ones would get a chance at every draw."""
    rng.shuffle(candidates)
    new = []
    passed_over = []
    for candidate in candidates:
        if last_draw and candidate.received_at and candidate.received_at > last_draw:
            new.append(candidate)
        else:
            passed_over.append(candidate)
    return new + passed_over


@transaction.atomic
def add_call_backs(*, study: Study, interviews: Collection[int], why: str, by: User) -> int:
    study.lock()
    study.refuse_if_erased(Kept.CALL_BACKS)
    new = not_listed(study).filter(id__in=interviews).values_list("id", flat=True)
    added = CallBack.objects.bulk_create(CallBack(interview_id=key, why=why) for key in new)
    if not added:
        raise InputError(
            "Tick a complete interview that has a respondent's code, and is not yet to be called back."
        )
    audit(study=study, by=by, event=CallBacksAdded(interviews=len(added), why=why))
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
    answers = {"outcome": outcome, "age_agrees": age_agrees, "sex_agrees": sex_agrees}
    study = call_back.interview.study
    study.lock()
    row = CallBack.objects.filter(id=call_back.id)
    if row.filter(**answers).exclude(outcome="not_reached").exists():  # a double click, or no change
        return
    if seen is not None and seen != getattr(row.first(), "stamp", None):
        raise InputError(
            "This call has been recorded or reopened since you opened the page. Look at it under All first."
        )
    row.update(by=by, at=timezone.now(), **answers)
    recorded = CallBackRecordedAgain if call_back.outcome else CallBackRecorded
    audit(study=study, by=by, event=recorded(interview=call_back.interview.code))

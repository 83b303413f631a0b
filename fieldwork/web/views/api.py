"""What the interviewer's page asks of the server. `docs/formats.md` describes the intake."""

import logging
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict
from functools import wraps
from typing import Annotated

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ObjectDoesNotExist
from django.db import DatabaseError
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.http import JsonResponse
from django.middleware.csrf import get_token
from django.utils.translation import gettext
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET, require_POST
from pydantic import BaseModel, Field, ValidationError

from fieldwork.actions.attempts import SentAttempt, receive_attempts
from fieldwork.actions.clearance import clear_if_earned
from fieldwork.actions.devices import note_report
from fieldwork.actions.intake import TooManyEvents, receive_events
from fieldwork.actions.stock import MOST_STOCK, NoStock, return_stock, take_stock
from fieldwork.models import DeletedStudy, Interview, LoggedEvent, Member, Role, SetAsideEvent, Study, User
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.own_language import ENGLISH, catalogues, language_of, speaking
from fieldwork.protocol.details import fingerprint
from fieldwork.protocol.effort import IDLE_KINDS
from fieldwork.protocol.events import as_sent, parse_batch
from fieldwork.protocol.phases import FOR_INTERVIEWERS, GIVING_STOCK, StudyPhase
from fieldwork.protocol.script import conducted_sections, script_for, script_format
from fieldwork.queries.clearance import awaited_clearance
from fieldwork.queries.event_log import practice_for, stored_events
from fieldwork.queries.recruiting import recruiting_for
from fieldwork.web.compression import compress_if_accepted
from fieldwork.web.traffic import devices_writing
from fieldwork.web.views.access import SignedInRequest
from groundwork.errors import InputError
from groundwork.full_disk import is_full_disk
from groundwork.turnstile import Jammed

logger = logging.getLogger(__name__)
Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9-]{1,40}$")]
RECENT_INTERVIEWS = 30


class _Pages(BaseModel):
    script_format: int = 1


class _StockOrder(_Pages):
    count: int = Field(ge=1, le=MOST_STOCK)
    training: bool = False
    device: Id
    known: list[Id] = Field([], max_length=900)


class _Returns(BaseModel):
    interviews: list[Id] = Field(max_length=900)


class _Attempts(BaseModel):
    attempts: list[SentAttempt] = Field(max_length=100)


class _OwnLanguage(BaseModel):
    language: str


class _Report(BaseModel):
    device: Id
    interviews: int = Field(ge=0, le=100_000)
    attempts: int = Field(ge=0, le=100_000)


def _refusal(status: int, why: str) -> JsonResponse:
    return JsonResponse({"error": why}, status=status)


def _refusal_for(error: Exception) -> JsonResponse:
    match error:
        case ObjectDoesNotExist():
            return _refusal(404, gettext("The server has no such interview or study for this account."))
        case TooManyEvents():
            return _refusal(413, str(error))
        case NoStock():
            return _refusal(403, str(error))
        case InputError():
            return _refusal(400, str(error))
        case ValidationError():
            return _refusal(400, gettext("The request cannot be read."))
        case Jammed():
            return _refusal(503, gettext("The server is busy."))
    logger.error("The database refused a request: %s", error)
    if is_full_disk(error, settings.HOME):
        return _refusal(503, gettext("The server's disk is full. Please tell your manager."))
    return _refusal(503, gettext("The server cannot store anything just now."))


def api_view(view: Callable[..., JsonResponse]) -> Callable[..., JsonResponse]:
    """Answers in JSON whatever happens. A redirect to the login page would look like success to a script."""

    @login_not_required
    @gzip_page
    @wraps(view)
    def answered(request: SignedInRequest, **parts: str) -> JsonResponse:
        language = ENGLISH
        try:
            if not request.user.is_authenticated:
                return _refusal(401, "Sign in again.")
            language = language_of(request)
            with speaking(language), devices_writing.passage() if request.method == "POST" else nullcontext():
                return view(request, **parts)
        except (ObjectDoesNotExist, InputError, ValidationError, Jammed, DatabaseError) as error:
            with speaking(language):
                return _refusal_for(error)

    return answered


def _package(interview: Interview) -> dict[str, object]:
    assert interview.drawn_from
    return {
        "practice": practice_for(interview),
        "id": interview.code,
        "study": interview.study.slug,
        "slot": interview.slot,
        "training": interview.drawn_for_training,
        "protocol_version": interview.protocol_version,
        "study_phase": interview.study_phase,
        "plan": interview.plan,
        "script": script_for(interview.drawn_from.protocol, interview.arm),
        # Only for the device's saved file, in case the server loses this version in a restore.
        "protocol": conducted_sections(interview.drawn_from.protocol),
    }


def _can_follow(highest_format: int, interview: Interview) -> bool:
    assert interview.drawn_from
    return script_format(interview.drawn_from.protocol) <= highest_format


def _used_codes(study: Study) -> list[int]:
    real = study.interviews.interviewed().filter(training=False)
    codes = real.exclude(respondent="").values_list("respondent", flat=True)
    return sorted(set(map(fingerprint, codes)))


def _to_erase(user: User, known: QuerySet[Interview]) -> list[str]:
    """The ids of interviews whose respondent has withdrawn, or whose study has been deleted."""
    # By name, since after a restore the withdrawal may be known only from an import.
    codes = list(known.filter(interviewer=user.username, status="withdrawn").values_list("code", flat=True))
    for drawn in DeletedStudy.objects.filter(drawn__has_key=user.username).values_list("drawn", flat=True):
        codes += drawn[user.username]
    return codes


def _about_study(member: Member) -> dict[str, object]:
    study = member.study
    awaited = awaited_clearance(member)
    training_only = study.phase == StudyPhase.SET_UP or awaited is not None
    is_new = not study.interviews.started().filter(conducted_by=member.user_id, training=False).exists()
    return {
        "slug": study.slug,
        "title": study.title,
        "simulated": study.simulated,
        # Pages from before there were phases heed only this.
        "may_interview": member.may_interview and study.phase in GIVING_STOCK,
        "training_only": training_only,
        "awaits_clearance": asdict(awaited) if awaited else None,
        "is_new_to_it": is_new,
        "is_newly_cleared": is_new and study.needs.any and not training_only,
        "phase": study.phase,
        "phase_notice": FOR_INTERVIEWERS[study.phase],
        "is_stopped": study.phase not in GIVING_STOCK,
        "protocol_version": study.current_version.stock_is_current_from,
        "languages": [[code, language.name] for code, language in study.protocol.languages.items()],
    }


@api_view
@require_GET
def me(request: SignedInRequest) -> JsonResponse:
    user = request.user
    get_token(request)  # renews the CSRF cookie
    vars(request)["device_account"] = str(user.key)
    memberships = list(user.memberships.filter(active=True).select_related("study").order_by("study__title"))
    known = Interview.objects.filter(study__in=[member.study for member in memberships])
    own = known.filter(conducted_by=user)
    of_it = {"interview": OuterRef("id")}
    latest_first = LoggedEvent.objects.filter(**of_it).order_by("-seq").values("seq")
    recent = (
        own.started()
        .exclude(status="withdrawn")
        .annotate(
            count=Subquery(latest_first[:1]),
            last_action=Subquery(latest_first.exclude(kind__in=IDLE_KINDS)[:1]),
            has_set_aside=Exists(SetAsideEvent.objects.filter(**of_it, reviewed=False)),
        )
        .order_by("-started_utc")[:RECENT_INTERVIEWS]
    )
    fields = (
        "code",
        "study__slug",
        "respondent",
        "status",
        "started_utc",
        "training",
        "count",
        "last_action",
        "received_at",
        "has_set_aside",
    )
    interviewing = [member for member in memberships if member.study.protocol.interviewed_arms]
    studies = [_about_study(member) for member in interviewing if member.role in CONDUCTING_ROLES]
    # A paused study keeps its list, for recording an answer to an earlier approach.
    recruiting = [member for member in interviewing if member.may_interview and not member.study.has_ended]
    # Someone who is being retrained keeps theirs, since they may have appointments to move.
    untrained = {study["slug"] for study in studies if study["awaits_clearance"] and study["is_new_to_it"]}
    with_a_list = [member for member in recruiting if member.study.slug not in untrained]
    return JsonResponse(
        {
            "account": user.key,
            "name": user.username,
            "language": user.language,
            "has_other_pages": user.is_superuser or any(m.role != Role.INTERVIEWER for m in memberships),
            "studies": studies,
            "recent": [
                dict(zip(("id", "study", *fields[2:]), row, strict=True))
                for row in recent.values_list(*fields)
            ],
            "used_codes": {member.study.slug: _used_codes(member.study) for member in recruiting},
            "recruiting": {member.study.slug: recruiting_for(member) for member in with_a_list},
            "withdrawn": _to_erase(user, known),
            "stock": list(own.filter(status="drawn").values_list("code", flat=True)),
        }
    )


@api_view
@require_POST
def language(request: SignedInRequest) -> JsonResponse:
    code = _OwnLanguage.model_validate_json(request.body).language
    if code != ENGLISH and code not in catalogues():
        return _refusal(400, gettext("The request cannot be read."))
    User.objects.filter(id=request.user.id).update(language=code)
    return JsonResponse({})


@api_view
@require_POST
def stock(request: SignedInRequest, slug: str) -> JsonResponse:
    member = request.user.memberships.get(study__slug=slug, active=True)
    if not (member.may_interview and member.study.protocol.interviewed_arms):
        return _refusal(
            403, gettext("You cannot start interviews in this study. Please talk to your manager.")
        )
    order = _StockOrder.model_validate_json(request.body)
    if script_format(member.study.protocol) > order.script_format:
        return _refusal(
            400, "This page is too old for this study's questions. Reload it while you are online."
        )
    if not order.training:
        clear_if_earned(member)
    interviews = take_stock(
        study=member.study,
        wanted=order.count,
        training=order.training,
        device=order.device,
        known=order.known,
        by=request.user,
    )
    # Undelivered stock may be of an earlier version.
    packages = [_package(one) for one in interviews if _can_follow(order.script_format, one)]
    response = JsonResponse({"interviews": packages})
    compress_if_accepted(request, response)  # every interview repeats the wording
    return response


@api_view
@require_POST
def returns(request: SignedInRequest, slug: str) -> JsonResponse:
    study = request.user.memberships.get(study__slug=slug).study
    codes = _Returns.model_validate_json(request.body).interviews
    own = Interview.objects.filter(conducted_by=request.user, code__in=codes)
    return JsonResponse({"returned": return_stock(study=study, interviews=own, by=request.user)})


@api_view
@require_POST
def attempts(request: SignedInRequest, slug: str) -> JsonResponse:
    # As with events, someone who has left the study can still hand in their work.
    member = request.user.memberships.filter(study__slug=slug, role__in=CONDUCTING_ROLES).first()
    if not (member or DeletedStudy.objects.filter(slug=slug).exists()):
        raise Member.DoesNotExist
    sent = _Attempts.model_validate_json(request.body).attempts
    if member:  # those of a deleted study are only acknowledged, so that the device lets go of them
        receive_attempts(study=member.study, attempts=sent, by=request.user)
    return JsonResponse({"received": len(sent)})


@api_view
@require_POST
def unsent(request: SignedInRequest, slug: str) -> JsonResponse:
    member = request.user.memberships.get(study__slug=slug, role__in=CONDUCTING_ROLES)
    report = _Report.model_validate_json(request.body)
    note_report(member=member, user_agent=request.headers.get("User-Agent", ""), **report.model_dump())
    return JsonResponse({})


@api_view
@require_GET
def interview(request: SignedInRequest, slug: str, code: str) -> JsonResponse:
    """An unfinished interview with its events, to go on with on another device."""
    study = request.user.memberships.get(study__slug=slug, active=True).study
    found = study.interviews.get(code=code, conducted_by=request.user, status="in_progress")
    log = stored_events(found.id)
    # The first release's pages would pass over an undo, and go on from the wrong offer.
    misses_an_undo = "follows_undo" not in request.GET and any(event.kind == "undo" for event in log)
    if misses_an_undo or not _can_follow(_Pages.model_validate(request.GET.dict()).script_format, found):
        return _refusal(400, "This page is out of date. Reload it, then press Continue here again.")
    return JsonResponse({"interview": _package(found), "events": [as_sent(event) for event in log]})


@api_view
@require_POST
def events(request: SignedInRequest, slug: str, code: str) -> JsonResponse:
    # Membership is not checked: someone who has left the study must still be able to hand in their work.
    receipt = receive_events(slug=slug, code=code, batch=parse_batch(request.body), sender=request.user)
    return JsonResponse(
        {"next": receipt.next, "set_aside": receipt.set_aside}, status=409 if receipt.gap else 200
    )

"""What an online respondent's page asks of the server. `docs/formats.md` describes it.

No view here reads a cookie, so none needs the CSRF token. A respondent's token opens their one interview.
"""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Literal

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ObjectDoesNotExist
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET, require_POST
from pydantic import BaseModel, Field, ValidationError

from fieldwork.actions.online import trial as trials
from fieldwork.actions.online.answering import Receipt, may_go_on, receive_online
from fieldwork.actions.online.launch import count_openings
from fieldwork.actions.online.refusals import Reason, TurnedAway, is_short_of_room
from fieldwork.actions.online.starting import (
    Arrival,
    earlier_visit,
    language_for,
    start_online,
    takes_new_people,
)
from fieldwork.models import Study, Visit
from fieldwork.protocol.events import as_sent, parse_batch
from fieldwork.protocol.panels import return_link
from fieldwork.protocol.script import script_for_respondent
from fieldwork.protocol.self_completion import opening_events
from fieldwork.queries.event_log import stored_events
from fieldwork.web import traffic
from fieldwork.web.entry import entry_by
from groundwork.database import snapshot
from groundwork.errors import InputError
from groundwork.turnstile import Jammed

logger = logging.getLogger(__name__)

LARGEST_REQUEST = 200_000  # bytes; a page sends a few hundred at a time, and never over 100,000
STATUSES = {
    Reason.BROKEN_LINK: 400,
    Reason.CLOSED: 403,
    Reason.UNKNOWN: 404,
    Reason.TAKEN_PART: 409,
    Reason.TOO_MUCH: 413,
    Reason.BUSY: 429,
}

View = Callable[[HttpRequest, str], JsonResponse]


class _Start(BaseModel):
    query: str = Field(max_length=4000)  # of the link by which they came
    token: str = Field(pattern=r"^[0-9a-f]{32}$")
    language: str = Field("", max_length=20)
    device_kind: Literal["phone", "tablet", "computer", ""] = ""
    utc_offset_minutes: int | None = Field(None, ge=-1440, le=1440)


def _refusal(reason: Reason, status: int | None = None) -> JsonResponse:
    return JsonResponse({"refused": reason}, status=status or STATUSES[reason])


def _is_too_large(request: HttpRequest) -> bool:
    return int(request.META.get("CONTENT_LENGTH") or 0) > LARGEST_REQUEST


def open_to_anyone(view: View) -> Callable[..., JsonResponse]:
    """Answers in JSON whatever happens."""

    @login_not_required
    @csrf_exempt
    @wraps(view)
    def answered(request: HttpRequest, slug: str) -> JsonResponse:
        traffic.give_way()
        if _is_too_large(request):
            return _refusal(Reason.TOO_MUCH)
        # Another site's page can send a form here, but not JSON.
        if request.method == "POST" and request.content_type != "application/json":
            return JsonResponse({"error": "Send JSON."}, status=415)
        try:
            return view(request, slug)
        except TurnedAway as refusal:
            return _refusal(refusal.reason)
        except ObjectDoesNotExist:
            return _refusal(Reason.UNKNOWN)
        except (InputError, ValidationError):
            return JsonResponse({"error": "The request cannot be read."}, status=400)
        except Jammed:
            return _refusal(Reason.BUSY)  # not 503, of which Django would log every one
        except DatabaseError as error:
            logger.error("The database refused a request: %s", error)
            return _refusal(Reason.BUSY, status=503)

    return answered


def _token(request: HttpRequest) -> str:
    token = request.headers.get("Authorization", "").removeprefix("Bearer ")
    if not (token.isascii() and token.isprintable()):
        raise TurnedAway(Reason.UNKNOWN)
    return token


def _visit(slug: str, token: str) -> Visit:
    return Visit.objects.select_related("interview__drawn_from", "interview__study").get(
        study__slug=slug, token=token
    )


def _ending(visit: Visit) -> dict[str, str]:
    """Of someone who has an outcome. But for a test, a return link leaves the server only here."""
    interview = visit.interview
    outcome = interview.online_outcome
    online = interview.study.protocol.online
    has_no_id_to_give = online.id and not interview.respondent  # it was erased, or the link was open then
    link = "" if has_no_id_to_give else return_link(online, outcome, interview.respondent)
    return {"outcome": outcome, "status": interview.status, "link": link, "code": visit.code_as_shown}


def _package(slug: str, token: str) -> JsonResponse:
    with snapshot():
        visit = _visit(slug, token)
        interview = visit.interview
        log = stored_events(interview.id)
    if not (interview.online_outcome or may_go_on(interview, timezone.now())):
        raise TurnedAway(Reason.CLOSED)
    assert interview.drawn_from
    script = script_for_respondent(interview.drawn_from.protocol, interview.arm, interview.language)
    return JsonResponse(
        {
            "token": token,
            "interview": {"id": interview.code, "plan": interview.plan, "script": script},
            "log": [as_sent(event) for event in log],
            "ending": _ending(visit) if interview.online_outcome else None,
        }
    )


@require_POST
@open_to_anyone
def opened(request: HttpRequest, slug: str) -> JsonResponse:
    """A page says so once for each browser. A mail scanner runs no page, and is not counted."""
    with traffic.arriving.passage():
        study = Study.objects.get(slug=slug)
        if takes_new_people(study) and traffic.openings_by_study.allows(slug):
            with traffic.respondents_turn():
                count_openings(study)
    return JsonResponse({})


@require_POST
@gzip_page
@open_to_anyone
def start(request: HttpRequest, slug: str) -> JsonResponse:
    with traffic.arriving.passage():
        if not traffic.starts_by_address.allows(request.META.get("REMOTE_ADDR")):
            raise TurnedAway(Reason.BUSY)
        asked = _Start.model_validate_json(request.body)
        study = Study.objects.get(slug=slug)
        entry = entry_by(study, asked.query)
        if entry.arm_to_test is not None:
            return _start_trial(study, trials.Trial.new(study, entry.arm_to_test, entry.panel_id), asked)
        arrival = Arrival(panel_id=entry.panel_id, **asked.model_dump(exclude={"query"}))
        visit = earlier_visit(study, arrival) or _start_anew(study, arrival)
        if visit.token != asked.token and visit.interview.online_outcome:
            # Others may know an id. It leads to the outcome again, but not to the answers or the code that erases them.
            return JsonResponse({"ending": _ending(visit) | {"code": ""}})
        return _package(slug, visit.token)


def _start_anew(study: Study, arrival: Arrival) -> Visit:
    """Whoever can be refused without the database's lock is."""
    if not takes_new_people(study):
        raise TurnedAway(Reason.CLOSED)
    if is_short_of_room() or not traffic.starts_by_study.allows(study.slug):
        raise TurnedAway(Reason.BUSY)
    with traffic.respondents_turn():
        return start_online(study=study, arrival=arrival)


def _start_trial(study: Study, trial: trials.Trial, asked: _Start) -> JsonResponse:
    language = language_for(study, asked.language)
    log = opening_events(
        at=timezone.now(), utc_offset_minutes=None, language=language, panel_id=trial.panel_id
    )
    script = script_for_respondent(study.protocol, trial.arm, language)
    return JsonResponse(
        {
            "token": trial.token(study),
            "interview": {"id": trial.seed, "plan": trial.plan(study), "script": script},
            "log": [as_sent(event) for event in log],
            "ending": None,
        }
    )


@require_GET
@gzip_page
@open_to_anyone
def interview(request: HttpRequest, slug: str) -> JsonResponse:
    with traffic.answering.passage():
        return _package(slug, _token(request))


@require_POST
@open_to_anyone
def events(request: HttpRequest, slug: str) -> JsonResponse:
    with traffic.answering.passage():
        token = _token(request)
        sent = parse_batch(request.body).events
        if token.startswith(trials.TOKEN_PREFIX):
            study = Study.objects.get(slug=slug)
            return _reply(*trials.receive_trial(study, trials.Trial.of(study, token), sent))
        if is_short_of_room():
            raise TurnedAway(Reason.BUSY)
        with traffic.respondents_turn():
            receipt = receive_online(slug=slug, token=token, events=sent)
        return _reply(receipt, _ending(_visit(slug, token)) if receipt.is_finished else None)


def _reply(receipt: Receipt, ending: dict[str, str] | None) -> JsonResponse:
    reply: dict[str, object] = {"next": receipt.next}
    if receipt.log:
        reply["log"] = [as_sent(event) for event in receipt.log]
    if ending:
        reply["ending"] = ending
    return JsonResponse(reply)

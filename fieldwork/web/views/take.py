"""The two pages that are open to anyone: the survey, and withdrawing from it. Opening either stores nothing."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods, require_safe

from fieldwork.actions.online.refusals import TurnedAway
from fieldwork.actions.online.starting import language_for, takes_new_people
from fieldwork.actions.online.withdrawing import visit_with_code, withdraw_by_code
from fieldwork.ethics.information_sheet import finished_sheet
from fieldwork.models import Study
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.texts import ONLINE
from fieldwork.web import traffic
from fieldwork.web.entry import entry_by
from groundwork.forms import takes_up_to
from groundwork.links import link_to
from groundwork.release import VERSION
from groundwork.source import MEGABYTE
from groundwork.turnstile import Jammed

BESIDE_THE_ONLINE_TEXTS = ("thanks_title", "thanks_body")


def _as_met_online(study: Study) -> Protocol:
    """Before anyone has an arm, the wording is that of the first."""
    arms = study.protocol.self_completed_arms
    if arms:
        return as_met_in(study.protocol, arms[0])
    if study.visits.exists():  # such as of a pilot, after which the method changed
        return study.protocol
    raise Http404


def _languages(study: Study, as_met: Protocol) -> dict[str, object]:
    """What the page can say before it has an interview."""
    languages: dict[str, object] = {}
    for code, language in as_met.languages.items():
        texts = {
            key: text
            for key, text in language.text.items()
            if key.startswith(ONLINE) or key in BESIDE_THE_ONLINE_TEXTS
        }
        languages[code] = {
            "name": language.name,
            "direction": language.direction,
            "text": texts,
            "sheet": finished_sheet(study.protocol, code),
        }
    return languages


def _page(template: str, context: dict[str, object], status: int = 200) -> HttpResponse:
    """Without the request, so that nothing of a manager who is signed in on this browser can show."""
    response = HttpResponse(render_to_string(template, context), status=status)
    response["X-Robots-Tag"] = "noindex"
    return response


@login_not_required
@gzip_page
@require_safe
def take(request: HttpRequest, slug: str) -> HttpResponse:
    traffic.give_way()
    study = get_object_or_404(Study, slug=slug)
    as_met = _as_met_online(study)
    query = request.META.get("QUERY_STRING", "")
    survey: dict[str, object] = {
        "study": slug,
        "query": query,
        "languages": _languages(study, as_met),
        "is_open": takes_new_people(study),
        "link": link_to(request.path, request),
        "withdrawal_link": link_to(reverse("take_withdraw", args=[slug]), request),
    }
    try:
        entry = entry_by(study, query)
        survey |= {"panel_id": entry.panel_id, "is_test": entry.arm_to_test is not None}
    except TurnedAway as refusal:
        survey["refused"] = refusal.reason
    code, language = next(iter(as_met.languages.items()))
    context = {"survey": survey, "code": code, "language": language, "release": VERSION}
    return _page("online/take.html", context)


@takes_up_to(MEGABYTE)
@login_not_required
@csrf_exempt  # the code is all the proof that there is, and no cookie adds to it
@require_http_methods(["GET", "HEAD", "POST"])
def withdraw(request: HttpRequest, slug: str) -> HttpResponse:
    study = get_object_or_404(Study, slug=slug)
    protocol = _as_met_online(study)
    code = language_for(study, request.GET.get("lang", ""))
    language = protocol.languages[code]
    typed = request.POST.get("code", "")
    context = {"code": code, "language": language, "languages": protocol.languages, "typed": typed}
    if request.method != "POST":
        return _page("online/withdraw.html", context)
    result, status = _result_of_withdrawing(request, study, typed)
    context |= {"is_done": result == "done", "result": language.text[f"online_withdraw_{result}"]}
    return _page("online/withdraw.html", context, status)


def _result_of_withdrawing(request: HttpRequest, study: Study, typed: str) -> tuple[str, int]:
    """The end of a text's key, and the status."""
    if not traffic.withdrawals_by_address.allows(request.META.get("REMOTE_ADDR")):
        return "later", 429
    if not visit_with_code(study, typed):
        return "wrong", 404
    if not traffic.withdrawals_by_study.allows(study.slug):
        return "later", 429
    try:
        with traffic.arriving.passage(), traffic.respondents_turn():
            is_done = withdraw_by_code(study=study, typed=typed)
    except Jammed:
        return "later", 503
    return ("done", 200) if is_done else ("wrong", 404)

"""The Online tab: the link, its cap and pause, how respondents get on, and the ids for the panel's bill."""

from typing import NamedTuple

import pandas as pd
from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.online.launch import set_cap, set_paused
from fieldwork.actions.online.refusals import is_short_of_room
from fieldwork.actions.online.starting import most_starts, takes_new_people
from fieldwork.actions.studies import working_content
from fieldwork.audit_events import PanelIdsDownloaded
from fieldwork.ethics.information_sheet import finished_sheet
from fieldwork.models import Role, Study
from fieldwork.protocol import attention
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.files import as_content
from fieldwork.protocol.panels import OUTCOMES, PANELS, return_link
from fieldwork.protocol.phases import BEFORE_FIELDWORK
from fieldwork.queries.funnel import Funnel
from fieldwork.web.entry import ID_IN_A_TEST, entry_path, path_for_a_test
from fieldwork.web.forms.online import OnlineForm
from fieldwork.web.views import online_tables
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, only_for, study_view
from fieldwork.web.views.protocol import edits_protocol, save_edit
from groundwork.database import snapshot
from groundwork.forms import attachment, problems_shown
from groundwork.links import link_to
from groundwork.merging_forms import merged_form
from groundwork.tables.writer import as_csv

UNFINISHED = "unfinished"


class CapForm(forms.Form):
    cap = forms.IntegerField(label="Cap", min_value=1, max_value=1_000_000, required=False)


class ArmToTest(NamedTuple):
    name: str
    link: str
    consent: str  # in the default language
    limit_seconds: float | None  # if speeders fail


def _require_online(study: Study) -> None:
    if not (study.protocol.self_completed_arms or study.visits.exists()):
        raise Http404


def _arms_to_test(request: SignedInRequest, study: Study) -> list[ArmToTest]:
    arms = []
    for name in study.protocol.self_completed_arms:
        as_met = as_met_in(study.protocol, name)
        consent = next(iter(as_met.languages.values())).text["welcome_body"]
        limit = as_met.qc.speeder_seconds if attention.SPEEDER in as_met.cleaning.rules else None
        arms.append(ArmToTest(name, link_to(path_for_a_test(study, name), request), consent, limit))
    return arms


def _for_managers(request: SignedInRequest, study: Study) -> dict[str, object]:
    protocol = study.protocol
    return {
        "arms": _arms_to_test(request, study),
        "return_links": [
            (label, return_link(protocol.online, outcome, ID_IN_A_TEST))
            for outcome, label in OUTCOMES.items()
        ],
        "without_a_sheet": [
            language.name
            for code, language in protocol.languages.items()
            if not finished_sheet(protocol, code)
        ],
        "default_language": next(iter(protocol.languages)),
        "fails_on_checks": attention.FAILED_DOMINANCE in protocol.cleaning.rules,
        "is_short_of_room": is_short_of_room(),
        "has_most_starts": study.visits.count() >= most_starts(study),
    }


@study_view(READERS)
def online(request: SignedInRequest, study: Study) -> HttpResponse:
    _require_online(study)
    cap_form = CapForm(initial={"cap": study.online_cap})
    if request.method == "POST":
        only_for(request, Role.MANAGER)
        if "link" in request.POST:
            set_paused(study=study, is_paused=request.POST["link"] == "pause", by=request.user)
            return redirect("online", study.slug)
        cap_form = CapForm(request.POST)
        if cap_form.is_valid():
            set_cap(study=study, cap=cap_form.cleaned_data["cap"], by=request.user)
            messages.success(request, "The cap is set." if study.online_cap else "There is no cap now.")
            return redirect("online", study.slug)
    with snapshot():
        funnel = Funnel(study, timezone.now())
        context = {
            "entry_link": link_to(entry_path(study), request),
            "is_local": not settings.PUBLIC_URL,
            "is_open": takes_new_people(study),
            "cap_form": cap_form,
            "is_at_the_cap": study.online_cap and funnel.counted + funnel.holding >= study.online_cap,
            "funnel": funnel,
            "stages": online_tables.stages(funnel),
            "quotas": funnel.quotas(),
            "blocks": funnel.blocks(),
            "drop_out": online_tables.drop_out(funnel, as_content(study.protocol)),
            "devices": online_tables.devices(funnel),
        }
    if request.role == Role.MANAGER:
        context |= _for_managers(request, study)
    return render(request, "fieldwork/online.html", context)


@study_view(MANAGERS)
def ids(request: SignedInRequest, study: Study) -> HttpResponse:
    """Those of a pilot are among them, since the panel charges for those too."""
    _require_online(study)
    people = study.interviews.online().exclude(status="withdrawn")
    excluded = set(people.excluded().values_list("id", flat=True))
    fields = ("id", "respondent", "online_outcome", "started_utc", "seconds", "study_phase", "code")
    rows = [
        {
            "id": person.respondent,
            "outcome": person.online_outcome or UNFINISHED,
            "started_utc": person.started_utc,
            "seconds": person.seconds,
            "pilot": person.study_phase in BEFORE_FIELDWORK,
            "excluded": person.id in excluded,
            "interview": person.code,
        }
        for person in people.order_by("id").values_list(*fields, named=True)
    ]
    columns = ["id", "outcome", "started_utc", "seconds", "pilot", "excluded", "interview"]
    audit(study=study, by=request.user, event=PanelIdsDownloaded())
    name = f"{study.slug}-ids-simulated.csv" if study.simulated else f"{study.slug}-ids.csv"
    content = as_csv(pd.DataFrame(rows, columns=columns)).encode("utf-8-sig")
    return attachment(content, name, "text/csv; charset=utf-8")


@edits_protocol
def links(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    panel = PANELS.get(request.GET.get("panel", ""))
    form = merged_form(lambda given: OnlineForm(given, content, panel), request.POST)
    if form.is_valid():
        with problems_shown(form):
            then = "online" if study.protocol.self_completed_arms else "protocol"
            return save_edit(request, study, {"online": form.content()}, then)
    return render(request, "fieldwork/online_links.html", {"form": form, "panels": PANELS, "panel": panel})

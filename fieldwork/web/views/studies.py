from django import forms
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from fieldwork.actions.clearance import set_needs
from fieldwork.actions.studies import copy_study, create_study, time_zones
from fieldwork.models import DeletedStudy, Role, Study
from fieldwork.protocol.files import EXAMPLES, build_protocol, example
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.schema import Protocol
from fieldwork.training.clearance import USUAL_NEEDS, Needs
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.forms import problems_shown

OWN_INSTRUMENT = "own"


def time_zone_choices() -> list[tuple[str, str]]:
    names = sorted(name for name in time_zones() if "/" in name and "Etc/" not in name)
    return [(name, name.replace("_", " ")) for name in ["UTC", *names]]


class NamingForm(forms.Form):
    title = forms.CharField(max_length=120)
    slug = forms.SlugField(
        label="Short name",
        max_length=50,
        help_text="For addresses and commands, such as norway-2027.",
        error_messages={"invalid": "Use only plain letters, digits, - and _, with no spaces."},
    )


class StudyForm(NamingForm):
    time_zone = forms.ChoiceField(choices=time_zone_choices, help_text="Weeks and reports follow this clock.")
    example = forms.ChoiceField(
        label="Start from",
        choices=[*EXAMPLES.items(), (OWN_INSTRUMENT, "My own instrument")],
        help_text="You can edit the protocol, or load your own file, until fieldwork begins.",
    )
    clearance = forms.BooleanField(
        label="Require clearance before anyone's first real interview",
        required=False,
        help_text=f"It takes {USUAL_NEEDS.in_words()}. You can change this later.",
    )


def home(request: SignedInRequest) -> HttpResponse:
    user = request.user
    memberships = list(user.memberships.filter(active=True).select_related("study").order_by("study__title"))
    roles = {member.study: member.role for member in memberships}
    if user.is_superuser:
        roles = dict.fromkeys(Study.objects.all(), "administrator")
    elif memberships and set(roles.values()) == {Role.INTERVIEWER}:
        return redirect("interview_app")
    context = {"roles": roles.items(), "deleted": DeletedStudy.objects.defer("drawn")}
    return render(request, "fieldwork/studies.html", context)


def _for_an_own_instrument() -> Protocol:
    """In one language, since no pack has that instrument's wording."""
    return build_protocol(
        {"languages": {"en": {"note": "The screens have stand-in wording, written for Evenpoint."}}}
    )


def new_study(request: SignedInRequest) -> HttpResponse:
    if not request.user.can_create_studies:
        raise PermissionDenied("Managers and administrators can create studies.")
    form = StudyForm(request.POST or None)
    if form.is_valid():
        with problems_shown(form):
            start_from = form.cleaned_data.pop("example")
            protocol = _for_an_own_instrument() if start_from == OWN_INSTRUMENT else example(start_from)
            needs = USUAL_NEEDS if form.cleaned_data.pop("clearance") else Needs()
            study = create_study(
                **form.cleaned_data, protocol=protocol, by=request.user, phase=StudyPhase.SET_UP
            )
            set_needs(study=study, needs=needs, spares_those_at_work=False, by=request.user)
            if start_from == OWN_INSTRUMENT:
                return redirect(reverse("instrument", args=[study.slug], query={"empty": ""}))
            return redirect("dashboard", study.slug)
    return render(request, "fieldwork/new_study.html", {"form": form})


@study_view(MANAGERS, works_in_an_archive=True)
def copy(request: SignedInRequest, study: Study) -> HttpResponse:
    form = NamingForm(request.POST or None)
    if form.is_valid():
        with problems_shown(form):
            made = copy_study(original=study, **form.cleaned_data, by=request.user, phase=StudyPhase.SET_UP)
            set_needs(study=made, needs=study.needs, spares_those_at_work=False, by=request.user)
            return redirect("protocol", made.slug)
    return render(request, "fieldwork/copy_study.html", {"form": form})


@study_view(MANAGERS)
def audit_log(request: SignedInRequest, study: Study) -> HttpResponse:
    page = Paginator(study.audit.select_related("by"), 100).get_page(request.GET.get("page"))
    return render(request, "fieldwork/audit.html", {"page": page})

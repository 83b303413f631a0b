"""See, edit, load, download and preview a study's protocol."""

import re
from contextlib import suppress
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fieldwork.actions import studies
from fieldwork.models import Role, Study
from fieldwork.protocol.files import as_content, as_toml, build_protocol, read_protocol
from fieldwork.protocol.panels import without_secrets
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.script import script_for
from fieldwork.protocol.texts import Content
from fieldwork.protocol.translating import StudyLanguage, all_languages, wording_warnings
from fieldwork.queries.belonging import FROZEN_SECTIONS, is_frozen
from fieldwork.web.forms.files import FileForm
from fieldwork.web.forms.protocol_in_words import FormNaming, section_title
from fieldwork.web.forms.protocol_sections import SECTIONS, ThresholdsForm
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, View, study_view
from fieldwork.web.views.studies import time_zone_choices
from groundwork.errors import InputError
from groundwork.forms import SeveralFilesField, attachment, problems_shown, takes_up_to
from groundwork.merging_forms import is_overtaken, merged_form
from groundwork.messages import Setting
from groundwork.source import MEGABYTE, Source
from groundwork.toml import setting_of

OVERTAKEN = (
    "Nothing is saved yet: this list was changed elsewhere while you were editing. "
    "Look at it in another tab, and add here what should stay. Saving again replaces it with this one."
)


class DetailsForm(forms.Form):
    title = forms.CharField(max_length=120)
    time_zone = forms.ChoiceField(choices=time_zone_choices)
    target = forms.IntegerField(label="Interviews to complete", min_value=1, max_value=1_000_000)
    lowest_age = forms.IntegerField(
        min_value=0,
        max_value=120,
        required=False,
        help_text="Nobody younger can go past the question on age. Empty for none.",
    )


class UploadForm(FileForm):
    uploads = SeveralFilesField(
        label="Protocol file", help_text="One TOML file, with any design files that it names."
    )

    def __init__(self, study: Study, *posted: Any) -> None:
        super().__init__(*posted)
        if study.draft:
            self.fields["replaces_draft"] = forms.BooleanField(label="Give up the edits that wait as a draft")


def edits_protocol(view: View) -> View:
    """For managers. What the view reads of the protocol stays as it is until the view has saved its edit."""

    @study_view(MANAGERS)
    @wraps(view)
    def editing(request: SignedInRequest, study: Study, **parts: object) -> HttpResponseBase:
        if request.method != "POST":
            return view(request, study, **parts)
        with studies.held_for_editing(study):
            return view(request, study, **parts)

    return editing


def save_edit(
    request: SignedInRequest, study: Study, changes: Content, then: str = "protocol"
) -> HttpResponse:
    """`then` is the route to go on to, unless the edit has to wait as a draft."""
    if studies.edit_protocol(study=study, changes=changes, by=request.user):
        messages.success(
            request, f"Saved. New interviews use protocol version {study.current_version.number}."
        )
        return redirect(then, study.slug)
    return redirect("protocol", study.slug)


def may_be_saved(request: SignedInRequest, rows: forms.BaseFormSet, stored: list[Content]) -> bool:
    if is_overtaken(rows, stored, request.POST):
        messages.error(request, OVERTAKEN)
        return False
    return rows.is_valid()


def arm_asked_for(request: SignedInRequest, content: Content) -> Content:
    """The stored arm that the address names, for a page that can be about one. Empty if it names none."""
    name = request.GET.get("arm")
    if not name:
        return {}
    for arm in content["arms"]:
        if arm["name"] == name:
            return arm
    raise Http404


def _draft_problems(study: Study, content: Content) -> list[tuple[str, str]]:
    """Each with the address of the form that mends it."""
    try:
        build_protocol(content)
    except InputError as error:
        naming = FormNaming(content)
        return [
            (fault.sentence(naming), _form_for(study, content, setting_of(fault))) for fault in error.messages
        ]
    return []


def _form_for(study: Study, content: Content, setting: Setting | None) -> str:
    match setting:
        case Setting(path=("languages", code, *_)) if code in content["languages"]:
            return reverse("wording", args=[study.slug, code])
        case Setting(path=("design", *_)):
            return reverse("designs", args=[study.slug])
        case Setting(path=(name, *_)) if name in (*SECTIONS, "instrument", "online"):
            return reverse("protocol_section", args=[study.slug, name])
    return ""


@study_view(READERS)
def overview(request: SignedInRequest, study: Study) -> HttpResponse:
    content = studies.working_content(study)
    context = {
        "protocol": study.protocol,
        "languages": [StudyLanguage(content, code) for code in all_languages(content)],
        "warnings": wording_warnings(as_content(study.protocol)),
        "problems": _draft_problems(study, content),
        "frozen": is_frozen(study),
    }
    return render(request, "fieldwork/protocol.html", context)


def as_shown_to(request: SignedInRequest, protocol: Protocol) -> Protocol:
    return protocol if request.role == Role.MANAGER else without_secrets(protocol)


@study_view(READERS)
def download(request: SignedInRequest, study: Study, version: int | None = None) -> HttpResponse:
    protocol = study.protocol
    name = f"{study.slug}.toml"
    if version:
        protocol = get_object_or_404(study.versions, number=version).protocol
        name = f"{study.slug}-version-{version}.toml"
    return attachment(as_toml(as_shown_to(request, protocol)), name, "application/toml; charset=utf-8")


@edits_protocol
def details(request: SignedInRequest, study: Study) -> HttpResponse:
    content = studies.working_content(study)
    initial = {"title": study.title, "time_zone": study.time_zone, "target": content["target"]}
    initial["lowest_age"] = content.get("lowest_age") or None
    form = merged_form(lambda given: DetailsForm(given, initial=initial), request.POST)
    if form.is_valid():
        with problems_shown(form):
            changes = {name: form.cleaned_data.pop(name) or 0 for name in ("target", "lowest_age")}
            studies.change_details(study=study, by=request.user, **form.cleaned_data)
            then = "protocol" if changes["target"] == content["target"] else "rescale_quotas"
            return save_edit(request, study, changes, then)
    return render(
        request,
        "fieldwork/protocol_form.html",
        {"form": form, "title": "Title, time zone, target and lowest age"},
    )


@edits_protocol
def section(request: SignedInRequest, study: Study, name: str) -> HttpResponse:
    if name not in SECTIONS:
        raise Http404
    part = SECTIONS[name]
    stored = studies.working_content(study)[name]
    form = part.bound(stored, request.POST)
    if isinstance(form, ThresholdsForm):
        form.hide_unused(study.protocol)
    frozen = name in FROZEN_SECTIONS and is_frozen(study)
    is_sound = may_be_saved(request, form, stored) if part.is_list else form.is_valid()
    if is_sound and not frozen:
        with problems_shown(request):
            return save_edit(request, study, {name: part.content(form)}, part.back_to)
    context = {
        "form": form,
        "title": part.title,
        "about": part.about,
        "is_list": part.is_list,
        "frozen": frozen,
        "back_to": part.back_to,
    }
    return render(request, "fieldwork/protocol_form.html", context)


@takes_up_to(20 * MEGABYTE)
@study_view(MANAGERS)
def upload(request: SignedInRequest, study: Study) -> HttpResponse:
    if "discard" in request.POST:
        studies.discard_draft(study=study, by=request.user)
        return redirect("protocol", study.slug)
    form = UploadForm(study, request.POST, request.FILES) if request.method == "POST" else UploadForm(study)
    if form.is_valid():
        # The file's languages may not be the study's, so they are named by their codes.
        with problems_shown(form, FormNaming({"languages": {}})):
            protocol = _uploaded_protocol(form.cleaned_data["uploads"])
            changed = studies.change_protocol(study=study, protocol=protocol, by=request.user)
            titles = ", ".join(map(section_title, changed))
            messages.success(request, f"Loaded the protocol. Changed: {titles or 'nothing'}.")
            return redirect("rescale_quotas" if "target" in changed else "protocol", study.slug)
    return render(request, "fieldwork/protocol_form.html", {"form": form, "title": "Load a protocol file"})


def _uploaded_protocol(uploads: list[Source]) -> Protocol:
    by_name = {source.name.lower(): source for source in uploads}
    protocols = [source for name, source in by_name.items() if name.endswith(".toml")]
    if len(protocols) != 1:
        raise InputError("Choose exactly one file whose name ends in .toml.")

    def among_uploads(path: str) -> Source:
        name = re.split(r"[/\\]", path)[-1].lower()  # a browser sends no folders
        if name not in by_name:
            raise InputError(f"choose the file '{path}' together with the protocol.")
        return by_name[name]

    return read_protocol(protocols[0], among_uploads)


@study_view(READERS)
def preview(request: SignedInRequest, study: Study) -> HttpResponse:
    """The real screens, with nothing stored."""
    protocol = study.protocol
    language = request.GET.get("language", "")
    if language in protocol.translations:
        content = as_content(protocol)
        with suppress(InputError):  # a file may hold any wording for it
            protocol = build_protocol(content | StudyLanguage(content, language).worded({}, use_anyway=True))
    if language not in protocol.languages:
        language = next(iter(protocol.languages))
    plan = specimen_plan(protocol, request.GET.get("arm", ""), "preview")
    interview = {
        "plan": plan,
        "script": script_for(protocol, plan["arm"]),
        "language": language,
    }
    return render(request, "fieldwork/preview.html", {"interview": interview})

"""Add, word, remove and put to use a study's languages."""

from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.clickjacking import xframe_options_sameorigin

from fieldwork.actions.studies import edit_protocol, working_content
from fieldwork.models import Study
from fieldwork.protocol import translating
from fieldwork.protocol.arm_wording import ArmLanguage
from fieldwork.protocol.screen_preview import screen_preview
from fieldwork.protocol.texts import Content, Needed
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.protocol.wording_screens import Screen, screens_of
from fieldwork.web.forms.wording import AboutLanguageForm, NewLanguageForm, ScreenForm, WordingFileForm
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import arm_asked_for, edits_protocol, save_edit
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_confirmation
from groundwork.merging_forms import merged_form


class _Listed(NamedTuple):
    screen: Screen
    texts: list[Needed]
    worded: int  # of them, in this language or this arm
    address: str

    @property
    def to_do(self) -> int:
        return len(self.texts) - self.worded


def language_or_404(content: Content, code: str) -> StudyLanguage:
    if code not in translating.all_languages(content):
        raise Http404
    return StudyLanguage(content, code)


def language_asked_for(request: SignedInRequest, content: Content, code: str) -> StudyLanguage | ArmLanguage:
    """An arm's wording of it, if the address names an arm."""
    arm = arm_asked_for(request, content)
    if not arm:
        return language_or_404(content, code)
    if code not in content["languages"]:
        raise Http404
    return ArmLanguage(content, arm["name"], code)


def wording_address(study: Study, code: str, arm: str = "", screen: str = "") -> str:
    query = {name: given for name, given in (("arm", arm), ("screen", screen)) if given}
    return reverse("wording", args=[study.slug, code], query=query)


def saved_wording(
    request: SignedInRequest, study: Study, code: str, changes: Content, screen: str = ""
) -> HttpResponse:
    """Goes on to that screen, or else to the list of them. The manager is told when a language comes into use."""
    was_in_use = code in study.protocol.languages
    is_sound = edit_protocol(study=study, changes=changes, by=request.user)
    language = StudyLanguage(working_content(study), code)
    if is_sound and language.is_in_use and not was_in_use:
        messages.success(
            request, f"Saved. {language.about['name']} is now in use, in stock taken from now on."
        )
    else:
        messages.success(request, "Saved." if is_sound else "Saved in the draft.")
    return redirect(wording_address(study, code, request.GET.get("arm", ""), screen))


@edits_protocol
def new_language(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    form = NewLanguageForm(request.POST or None, content)
    if form.is_valid():
        with problems_shown(form):
            code = translating.language_code(form.cleaned_data.pop("code"))
            language = translating.new_language(content, code, **form.cleaned_data)
            return saved_wording(request, study, code, language.worded({}))
    about = "Interviewers get the language once it is fully translated."
    return render(
        request, "fieldwork/protocol_form.html", {"form": form, "title": "Add a language", "about": about}
    )


def _act(request: SignedInRequest, study: Study, language: StudyLanguage) -> HttpResponse:
    action = request.POST["action"]
    if action == "default":
        return save_edit(request, study, language.made_default())
    require_confirmation(request)
    if action == "use":
        return saved_wording(request, study, language.code, language.worded({}, use_anyway=True))
    if language.is_default:
        raise InputError("Make another language the default before you remove this one.")
    return save_edit(request, study, language.removed())


def _listed(study: Study, language: StudyLanguage | ArmLanguage, arm: str) -> list[_Listed]:
    listed = []
    for screen, texts in screens_of(language.content, language.needed, language.source | language.own):
        worded = sum(text.key in language.own for text in texts)
        listed.append(_Listed(screen, texts, worded, wording_address(study, language.code, arm, screen.name)))
    return listed


def _one_screen(
    request: SignedInRequest, study: Study, language: StudyLanguage | ArmLanguage, screens: list[_Listed]
) -> HttpResponse:
    names = [listed.screen.name for listed in screens]
    if request.GET["screen"] not in names:
        raise Http404
    place = names.index(request.GET["screen"])
    shown = screens[place]
    following = screens[place + 1] if place + 1 < len(screens) else None
    form = merged_form(lambda given: ScreenForm(given, language, shown.texts), request.POST)
    if form.is_valid():
        with problems_shown(form):
            then = following if "go_on" in request.POST else shown
            changes = language.worded(form.cleaned_data)
            return saved_wording(request, study, language.code, changes, then.screen.name if then else "")
    arm = request.GET.get("arm", "")
    context = {
        "form": form,
        "language": language,
        "arm": arm,
        "screen": shown.screen,
        "before": screens[place - 1] if place else None,
        "following": following,
        "all_screens": wording_address(study, language.code, arm),
        "has_preview": screen_preview(language.content, language.code, arm, shown.screen) is not None,
    }
    return render(request, "fieldwork/wording_screen.html", context)


@edits_protocol
def wording(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    language = language_asked_for(request, working_content(study), code)
    arm = request.GET.get("arm", "")
    screens = _listed(study, language, arm)
    if "screen" in request.GET:
        return _one_screen(request, study, language, screens)
    context = {"language": language, "arm": arm, "screens": screens, "file_form": WordingFileForm()}
    if isinstance(language, ArmLanguage):
        return render(request, "fieldwork/arm_wording.html", context)

    if request.POST.get("action") in ("default", "use", "remove"):
        with problems_shown(request):
            return _act(request, study, language)
        return redirect("wording", study.slug, code)
    form = merged_form(lambda given: AboutLanguageForm(given, language), request.POST)
    if form.is_valid():
        with problems_shown(form):
            return saved_wording(request, study, code, language.worded({}, form.cleaned_data))
    return render(request, "fieldwork/wording.html", context | {"form": form})


@xframe_options_sameorigin
@study_view(MANAGERS)
def preview_of_screen(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    """For the frame beside a screen's texts."""
    language = language_asked_for(request, working_content(study), code)
    arm = request.GET.get("arm", "")
    for listed in _listed(study, language, arm):
        if listed.screen.name == request.GET.get("screen", "welcome"):
            interview = screen_preview(language.content, code, arm, listed.screen)
            if interview:
                return render(request, "fieldwork/screen_preview.html", {"interview": interview})
    raise Http404

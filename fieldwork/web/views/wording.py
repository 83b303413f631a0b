"""Add, word, remove and put to use a study's languages."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from fieldwork.actions.studies import edit_protocol, working_content
from fieldwork.models import Study
from fieldwork.protocol import translating
from fieldwork.protocol.texts import Content
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.web.forms.wording import NewLanguageForm, WordingFileForm, WordingForm
from fieldwork.web.views.access import SignedInRequest
from fieldwork.web.views.protocol import edits_protocol, save_edit
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_confirmation
from groundwork.merging_forms import merged_form


def language_or_404(content: Content, code: str) -> StudyLanguage:
    if code not in translating.all_languages(content):
        raise Http404
    return StudyLanguage(content, code)


def saved_wording(request: SignedInRequest, study: Study, code: str, changes: Content) -> HttpResponse:
    """The manager stays with a language that needs more work, and is told when one comes into use."""
    was_in_use = code in study.protocol.languages
    is_sound = edit_protocol(study=study, changes=changes, by=request.user)
    language = StudyLanguage(working_content(study), code)
    if is_sound and language.is_in_use and not was_in_use:
        messages.success(
            request, f"Saved. {language.about['name']} is now in use, in stock taken from now on."
        )
    else:
        messages.success(request, "Saved." if is_sound else "Saved in the draft.")
    if language.untranslated or language.level_warnings:
        return redirect("wording", study.slug, code)
    return redirect("protocol", study.slug)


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


@edits_protocol
def wording(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    language = language_or_404(working_content(study), code)
    if request.POST.get("action") in ("default", "use", "remove"):
        with problems_shown(request):
            return _act(request, study, language)
        return redirect("wording", study.slug, code)
    form = merged_form(lambda given: WordingForm(given, language), request.POST)
    if form.is_valid():
        with problems_shown(form):
            return saved_wording(request, study, code, language.worded(form.texts(), form.about()))
    context = {"form": form, "language": language, "file_form": WordingFileForm()}
    return render(request, "fieldwork/wording.html", context)

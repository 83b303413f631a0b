"""A language's wording goes out and comes back as a spreadsheet."""

import tempfile
from pathlib import Path

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from fieldwork.actions.studies import held_for_editing, working_content
from fieldwork.models import Study
from fieldwork.protocol.wording_files import read_wording, write_wording
from fieldwork.web.forms.wording import WordingFileForm
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.wording import language_asked_for, saved_wording, wording_address
from groundwork.forms import attachment, problems_shown, require_valid

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@study_view(MANAGERS)
def spreadsheet(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    language = language_asked_for(request, working_content(study), code)
    arm = request.GET.get("arm", "")
    if request.method != "POST":
        with tempfile.TemporaryDirectory() as folder:
            write_wording(language, path := Path(folder, "wording.xlsx"))
            return attachment(
                path.read_bytes(), "-".join(filter(None, [study.slug, "wording", arm, f"{code}.xlsx"])), XLSX
            )
    with problems_shown(request):
        require_valid(form := WordingFileForm(request.POST, request.FILES))
        loaded = read_wording(form.cleaned_data["file"], language)
        with held_for_editing(study) as content:
            page = saved_wording(
                request, study, code, language_asked_for(request, content, code).worded(loaded.texts)
            )
        messages.info(request, " ".join(loaded.notes))
        return page
    return redirect(wording_address(study, code, arm))

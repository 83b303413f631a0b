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
from fieldwork.web.views.wording import language_or_404, saved_wording
from groundwork.forms import attachment, problems_shown, require_valid

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@study_view(MANAGERS)
def spreadsheet(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    language = language_or_404(working_content(study), code)
    if request.method != "POST":
        with tempfile.TemporaryDirectory() as folder:
            write_wording(language, path := Path(folder, "wording.xlsx"))
            return attachment(path.read_bytes(), f"{study.slug}-wording-{code}.xlsx", XLSX)
    with problems_shown(request):
        require_valid(form := WordingFileForm(request.POST, request.FILES))
        loaded = read_wording(form.cleaned_data["file"], language)
        with held_for_editing(study) as content:
            page = saved_wording(request, study, code, language_or_404(content, code).worded(loaded.texts))
        messages.info(request, " ".join(loaded.notes))
        return page
    return redirect("wording", study.slug, code)

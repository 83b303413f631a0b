"""Import from a page: upload, map the columns, check, and store."""

from typing import Any

import tomli_w
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldwork.dataset.folder import is_folder
from fieldwork.dataset.maps import read_map
from fieldwork.dataset.polarity import polarity_doubts
from fieldwork.forms.mapping import MappingForm
from fieldwork.jobs.imports import prepare_import, read_upload, uploaded_sources
from fieldwork.jobs.queue import release_job
from fieldwork.models import Job, Study
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import SeveralFilesField, problems_shown, uploaded
from groundwork.tables.reader import read_table
from groundwork.toml import read_toml

PREVIEW_ROWS = 6
ENCODINGS = [
    ("", "Detect it"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1252", "Western European"),
    ("windows-1256", "Arabic"),
    ("gb18030", "Simplified Chinese"),
    ("big5", "Traditional Chinese"),
    ("cp932", "Japanese"),
    ("cp949", "Korean"),
]


class UploadForm(forms.Form):
    uploads = SeveralFilesField(
        label="Data",
        help_text="One CSV, TSV, XLSX, Stata or SPSS table; or a dataset, as its files or their ZIP.",
    )
    map = forms.FileField(
        required=False, help_text="If you have one. Otherwise the next page helps you make it."
    )
    sheet = forms.CharField(
        required=False, max_length=60, help_text="Only for a workbook with several sheets."
    )
    encoding = forms.ChoiceField(label="Text encoding", choices=ENCODINGS, required=False)


@study_view(STAFF)
def upload(request: SignedInRequest, study: Study) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with problems_shown(form):
            given = form.cleaned_data
            options = {
                "encoding": given["encoding"],
                "sheet": given["sheet"],
                "has_map_file": bool(given["map"]),
            }
            if given["map"]:
                read_map(source := uploaded(given["map"]))
                options["map"] = {"sheet": given["sheet"]} | read_toml(source)
            job = prepare_import(study=study, files=given["uploads"], options=options, by=request.user)
            return redirect("import_preview", study.slug, job.id)
    return render(request, "fieldwork/import_upload.html", {"form": form})


@study_view(STAFF)
def preview(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    job = get_object_or_404(study.jobs, id=job_id, kind="import", status=Job.Status.PREPARING)
    context: dict[str, Any] = {"job": job}
    try:
        if _has_a_layout(request, job, context):
            _check(job, context)
            job.options["insist"] = "insist" in request.POST
            if "import" in request.POST and (job.options["insist"] or not context["doubts"]):
                release_job(job=job, by=request.user)
                return redirect("job", study.slug, job.id)
    except InputError as error:
        context["problems"] = error.problems
    return render(request, "fieldwork/import_preview.html", context)


def _has_a_layout(request: SignedInRequest, job: Job, context: dict[str, Any]) -> bool:
    """A dataset and a table with a map file have one. Any other table gets it from the form."""
    names = [file.name for file in job.files.all()]
    if not names:
        raise InputError("The uploaded files have been erased. Upload them again.")
    if job.options["has_map_file"] or is_folder(names):
        return True
    table = read_table(uploaded_sources(job)[0], sheet=job.options["sheet"])
    form = MappingForm(request.POST or None, table, job.study.protocol.instrument)
    context |= {"form": form, "table": table, "sample": table.rows.head(PREVIEW_ROWS).to_numpy().tolist()}
    if form.is_valid():
        job.options["map"] = {"sheet": job.options["sheet"]} | form.content()
        context["map_file"] = tomli_w.dumps(form.content())
    return form.is_valid()


def _check(job: Job, context: dict[str, Any]) -> None:
    incoming = read_upload(job)
    context |= {
        "summary": incoming.summary(),
        "notes": incoming.notes,
        "doubts": polarity_doubts(incoming.dataset),
    }

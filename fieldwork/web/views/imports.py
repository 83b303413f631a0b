"""Import from a page: upload, map the columns, check, and store."""

import tomli_w
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldwork.dataset.folder import is_folder
from fieldwork.dataset.maps import read_map
from fieldwork.dataset.outline import Outline
from fieldwork.job_kinds import IMPORT, IMPORT_PREVIEW
from fieldwork.jobs.imports import ERASED, prepare_import
from fieldwork.jobs.previews import NotYet, looked_at
from fieldwork.jobs.queue import release_job
from fieldwork.models import Job, Study
from fieldwork.web.forms.files import encoding_field, sheet_field
from fieldwork.web.forms.mapping import MappingForm
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import SeveralFilesField, problems_shown, uploaded
from groundwork.toml import read_toml


class UploadForm(forms.Form):
    uploads = SeveralFilesField(
        label="Data",
        help_text="One CSV, TSV, XLSX, Stata or SPSS table; or a dataset, as its files or their ZIP.",
    )
    map = forms.FileField(
        required=False, help_text="If you have one. Otherwise the next page helps you make it."
    )
    sheet = sheet_field()
    encoding = encoding_field()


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
                source = uploaded(given["map"])  # the encoding is the data's
                read_map(source)
                options["map"] = {"sheet": given["sheet"]} | read_toml(source)
            job = prepare_import(study=study, files=given["uploads"], options=options, by=request.user)
            return redirect("import_preview", study.slug, job.id)
    return render(request, "fieldwork/import_upload.html", {"form": form})


@study_view(STAFF)
def preview(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    job = get_object_or_404(study.jobs, id=job_id, kind=IMPORT.name, status=Job.Status.PREPARING)
    context: dict[str, object] = {"job": job}
    try:
        if _has_a_layout(request, job, context):
            job.options["insist"] = "insist" in request.POST
            context |= looked_at(job, "check", request.user)
            if "import" in request.POST and (job.options["insist"] or not context["doubts"]):
                release_job(job=job, by=request.user)
                study.jobs.filter(kind=IMPORT_PREVIEW.name, options__upload=job.id).delete()
                return redirect("job", study.slug, job.id)
    except InputError as error:
        context["problems"] = error.problems
    except NotYet as pending:
        if request.method == "POST":  # the page that follows the worker must be safe to reload
            study.jobs.filter(id=job.id, status=job.status).update(options=job.options)
            return redirect("import_preview", study.slug, job.id)
        context = {"job": job, "pending": pending.job}
    return render(request, "fieldwork/import_preview.html", context)


def _has_a_layout(request: SignedInRequest, job: Job, context: dict[str, object]) -> bool:
    """A dataset and a table with a map file have one. Any other table gets it from the form."""
    names = [file.name for file in job.files.all()]
    if not names:
        raise InputError(ERASED)
    if job.options["has_map_file"] or is_folder(names):
        return True
    outline = Outline(**looked_at(job, "outline", request.user))
    form = MappingForm(request.POST or job.options.get("form"), outline, job.study.protocol)
    context |= {"form": form, "outline": outline}
    if form.is_valid():
        job.options |= {"form": form.cleaned_data, "map": {"sheet": job.options["sheet"]} | form.content()}
        context["map_file"] = tomli_w.dumps(form.content())
    return form.is_valid()

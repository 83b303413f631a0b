"""Upload a file of one's own, see how it is read, and run an outcome method on it."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from analysis.actions import remove_own_file
from analysis.job_kinds import OUTCOME, OUTCOME_FILE, THRESHOLD
from analysis.loading import Choices, own_utilities_among, value_set_choices
from analysis.outcomes.catalogue import FORMS
from analysis.outcomes.jobs import looked_at
from analysis.outcomes.shared.fields import value_set_field
from analysis.outcomes.shared.forms import MethodForm
from analysis.outcomes.threshold.form import ThresholdForm
from fieldwork.jobs.imports import store_upload
from fieldwork.jobs.previews import NotYet
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.web.forms.files import encoding_field, sheet_field
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import posted_for, problems_shown, require_confirmation

JOBS_LISTED = 30
# What a file's settings for one method say for any other.
SHARED = ("value_set", "missing", "level_names", "time_unit", "times", "wide", "ranges")


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text="CSV, Excel, Stata or SPSS. This study's managers and researchers can open it."
    )
    analysis = forms.ChoiceField(
        choices=[(name, f"{form.title}: {form.needs}") for name, form in FORMS.items()],
        widget=forms.RadioSelect,
        initial="qalys",
    )

    def __init__(self, posted: QueryDict | None, files: Any, value_sets: Choices) -> None:
        super().__init__(posted, files)
        self.fields["value_set"] = value_set_field(value_sets)
        self.fields["sheet"] = sheet_field()
        self.fields["encoding"] = encoding_field()


def _upload(study: Study, job_id: int) -> Job:
    return get_object_or_404(study.jobs, id=job_id, kind=OUTCOME_FILE.name)


def _address(upload: Job, query: str) -> str:
    return f"{reverse('own_file', args=[upload.study.slug, upload.id])}?{query}"


@study_view(STAFF)
def outcomes(request: SignedInRequest, study: Study) -> HttpResponse:
    value_sets = value_set_choices(study)
    form = UploadForm(*posted_for(request, "upload"), value_sets)
    threshold = ThresholdForm(posted_for(request, "threshold")[0], own_utilities_among(value_sets, study))
    if form.is_valid():
        given = form.cleaned_data
        file = form.cleaned_data["file"]
        options = {name: given[name] for name in ("sheet", "encoding")}
        upload = store_upload(
            study=study,
            kind=OUTCOME_FILE.name,
            title=file.name,
            files=[file],
            options=options,
            by=request.user,
        )
        return redirect(
            _address(upload, urlencode({name: given[name] for name in ("analysis", "value_set")}))
        )
    if threshold.is_valid():
        options = {name: value for name, value in threshold.cleaned_data.items() if value is not None}
        job = start_job(study=study, kind=THRESHOLD.name, options=options, by=request.user)
        return redirect("job", study.slug, job.id)
    jobs = study.jobs.select_related("by").defer("result")
    context = {
        "form": form,
        "threshold": threshold,
        "files": jobs.filter(kind=OUTCOME_FILE.name),
        "jobs": jobs.filter(kind__in=[OUTCOME.name, THRESHOLD.name])[:JOBS_LISTED],
    }
    return render(request, "analysis/outcomes.html", context)


@study_view(STAFF)
def own_file(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    """The settings live in the address, so that a reload, a second tab or a result's link back all keep them."""
    upload = _upload(study, job_id)
    given = request.POST or request.GET
    name = given.get("analysis", "") if given.get("analysis") in FORMS else next(iter(FORMS))
    shared = {
        key: value for key, value in given.items() if value and (key in SHARED or key.startswith("column_"))
    }
    context: dict[str, object] = {
        "upload": upload,
        "analysis": name,
        "methods": [(key, form.title, urlencode(shared | {"analysis": key})) for key, form in FORMS.items()],
    }
    try:
        context["outline"] = outline = looked_at(upload, {}, request.user)
        context["form"] = form = FORMS[name](given or {"analysis": name}, study, outline["headings"])
        if form.is_valid() and request.method == "POST":
            return _checked_or_run(request, upload, form)
        if form.is_valid():
            context |= looked_at(upload, form.settings(), request.user)
    except InputError as error:
        context["problems"] = error.problems
    except NotYet as pending:
        context = {"upload": upload, "pending": pending.job}
    return render(request, "analysis/own_file.html", context)


def _checked_or_run(request: SignedInRequest, upload: Job, form: MethodForm) -> HttpResponse:
    query = QueryDict(mutable=True)
    for key in (key for key in ("analysis", *form.fields) if request.POST.get(key)):
        query.setlist(key, request.POST.getlist(key))
    if "run" not in request.POST:
        return redirect(_address(upload, query.urlencode()))
    job = start_job(
        study=upload.study,
        kind=OUTCOME.name,
        title=f"{form.title}: {upload.title}",
        options={"upload": upload.id, "settings": form.settings(), "query": query.urlencode()},
        by=request.user,
    )
    return redirect("job", upload.study.slug, job.id)


@study_view(STAFF, works_in_an_archive=True)
@require_POST
def remove(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    upload = _upload(study, job_id)
    with problems_shown(request):
        require_confirmation(request)
        remove_own_file(upload=upload, by=request.user)
        messages.success(request, f"Removed {upload.title} and its results.")
    return redirect("outcomes", study.slug)

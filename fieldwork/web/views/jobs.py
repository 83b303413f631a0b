from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.audit import audit
from fieldwork.audit_events import JobFileDownloaded
from fieldwork.jobs.queue import cancel_job, release_job
from fieldwork.models import Job, JobFile, Role, Study
from fieldwork.models.job_kind import job_kinds
from fieldwork.web.views.access import READERS, STAFF, SignedInRequest, study_view
from groundwork.forms import problems_shown


def _open_to(request: SignedInRequest) -> QuerySet[Job]:
    if request.role == Role.REVIEWER:
        kinds = [kind.name for kind in job_kinds().values() if kind.is_open_to_reviewers]
        return request.study.jobs.filter(kind__in=kinds)
    return request.study.jobs.all()


@study_view(READERS)
def job(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    """A kind of job shows its result through `jobs/KIND.html`."""
    found = get_object_or_404(_open_to(request).exclude(status=Job.Status.PREPARING), id=job_id)
    if request.method == "POST":
        release_job(job=found, by=request.user)
        return redirect("job", study.slug, found.id)
    return render(request, [f"jobs/{found.kind}.html", "jobs/job.html"], {"job": found})


@study_view(STAFF, works_in_an_archive=True)
@require_POST
def cancel(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    found = get_object_or_404(study.jobs.exclude(status=Job.Status.PREPARING), id=job_id)
    with problems_shown(request):
        cancel_job(job=found, by=request.user)
    return redirect("job", study.slug, found.id)


@study_view(READERS)
def download(request: SignedInRequest, study: Study, file_id: int) -> FileResponse:
    return audited_download(request, get_object_or_404(JobFile, id=file_id, job__in=_open_to(request)))


def audited_download(request: SignedInRequest, file: JobFile) -> FileResponse:
    try:
        content = file.content.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    downloaded = JobFileDownloaded(name=file.name, job=file.job_id, kind=file.job.kind)
    audit(study=request.study, by=request.user, event=downloaded)
    return FileResponse(content, as_attachment=True, filename=file.name)

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldwork.actions.audit import audit
from fieldwork.jobs.queue import release_job
from fieldwork.models import Job, JobFile, Role, Study
from fieldwork.views.access import READERS, SignedInRequest, study_view


def _open_to(request: SignedInRequest) -> QuerySet[Job]:
    jobs = request.study.jobs
    return jobs.filter(kind="qc_report") if request.role == Role.REVIEWER else jobs.all()


@study_view(READERS)
def job(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    """A kind of job shows its result through `jobs/KIND.html`."""
    found = get_object_or_404(_open_to(request).exclude(status=Job.Status.PREPARING), id=job_id)
    if request.method == "POST":
        release_job(job=found, by=request.user)
        return redirect("job", study.slug, found.id)
    return render(request, [f"jobs/{found.kind}.html", "jobs/job.html"], {"job": found})


@study_view(READERS)
def download(request: SignedInRequest, study: Study, file_id: int) -> FileResponse:
    return audited_download(request, get_object_or_404(JobFile, id=file_id, job__in=_open_to(request)))


def audited_download(request: SignedInRequest, file: JobFile) -> FileResponse:
    try:
        content = file.content.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    audit(
        study=request.study,
        by=request.user,
        action="Downloaded a file",
        detail=f"{file.name} (job {file.job_id})",
    )
    return FileResponse(content, as_attachment=True, filename=file.name)

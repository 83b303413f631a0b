from django import forms
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Role, Study
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from fieldwork.web.views.jobs import audited_download
from qc.views.scope import ScopeForm

REPORTS_LISTED = 200


class ReportForm(ScopeForm):
    feedback = forms.BooleanField(
        label="With feedback sheets, which interviewers can then read", required=False
    )


@study_view(READERS)
def reports(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ReportForm(request.POST or None, study)
    if form.is_valid():
        options = {name: given if given is True else str(given) for name, given in form.chosen().items()}
        scope = [
            f"{word} {options[name]}"
            for name, word in (("since", "from"), ("until", "to"), ("arm", "arm"))
            if name in options
        ] + (["training interviews"] if "training" in options else [])
        job = start_job(
            study=study,
            kind="qc_report",
            title=", ".join(["QC report", *scope]),
            options=options,
            by=request.user,
        )
        return redirect("job", study.slug, job.id)
    jobs = study.jobs.filter(kind="qc_report").select_related("by")[:REPORTS_LISTED]
    return render(request, "qc/reports.html", {"form": form, "jobs": jobs})


@study_view((Role.INTERVIEWER, Role.MANAGER))
def own_feedback(request: SignedInRequest, study: Study) -> HttpResponseBase:
    """The latest sheet about the person who asks."""
    for job in study.jobs.filter(kind="qc_report", status=Job.Status.DONE)[:REPORTS_LISTED]:
        if file := job.files.filter(name=job.result.get("sheets", {}).get(request.user.username, "")).first():
            return audited_download(request, file)
    return render(request, "qc/no_feedback.html")

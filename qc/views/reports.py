"""Make a QC report, list the earlier ones, and give an interviewer their own feedback sheet."""

from collections.abc import Mapping

from django import forms
from django.http import HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Role, Study
from fieldwork.own_language import in_own_language
from fieldwork.web.second_factor_gate import needs_no_second_factor
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from fieldwork.web.views.jobs import audited_download
from qc.job_kinds import QC_REPORT
from qc.views.scope import ScopeForm

REPORTS_LISTED = 200


class ReportForm(ScopeForm):
    feedback = forms.BooleanField(
        label="With feedback sheets, which interviewers can then read", required=False
    )

    def __init__(self, given: QueryDict | None, study: Study) -> None:
        super().__init__(given, study)
        if not study.protocol.interviewed_arms:
            del self.fields["feedback"]

    def job_options(self) -> dict[str, bool | str]:
        """A job keeps them as JSON, so a date becomes text."""
        return {name: given if given is True else str(given) for name, given in self.chosen().items()}


def _title(options: Mapping[str, object]) -> str:
    parts = ["QC report"]
    if "since" in options:
        parts.append(f"from {options['since']}")
    if "until" in options:
        parts.append(f"to {options['until']}")
    if "arm" in options:
        parts.append(f"arm {options['arm']}")
    if "training" in options:
        parts.append("training interviews")
    elif "pilot" in options:
        parts.append("pilot interviews")
    return ", ".join(parts)


@study_view(READERS)
def reports(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ReportForm(request.POST or None, study)
    if form.is_valid():
        options = form.job_options()
        job = start_job(
            study=study, kind=QC_REPORT.name, title=_title(options), options=options, by=request.user
        )
        return redirect("job", study.slug, job.id)
    jobs = study.jobs.filter(kind=QC_REPORT.name).select_related("by")[:REPORTS_LISTED]
    return render(request, "qc/reports.html", {"form": form, "jobs": jobs})


@needs_no_second_factor
@in_own_language
@study_view((Role.INTERVIEWER, Role.MANAGER))
def own_feedback(request: SignedInRequest, study: Study) -> HttpResponseBase:
    """The latest sheet about the person who asks."""
    for job in study.jobs.filter(kind=QC_REPORT.name, status=Job.Status.DONE)[:REPORTS_LISTED]:
        sheets = job.result.get("sheets", {})  # the names of the files, by interviewer
        file = job.files.filter(name=sheets.get(request.user.username, "")).first()
        if file:
            return audited_download(request, file)
    return render(request, "qc/no_feedback.html")

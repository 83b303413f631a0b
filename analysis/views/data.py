from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis.cleaning import clean
from analysis.exports.flow import flow_table, from_first_approach
from analysis.job_kinds import EXPORT
from analysis.weighting.standing import weights_warning
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.job_kinds import IMPORT
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.phrases import counted_people

FORMATS = {"csv": "CSV", "xlsx": "Excel", "dta": "Stata", "sav": "SPSS"}
JOBS_LISTED = 30


class ExportForm(forms.Form):
    format = forms.ChoiceField(
        choices=list(FORMATS.items()), help_text="R reads CSV, and Stata or SPSS files with haven."
    )
    rules = forms.MultipleChoiceField(
        label="Optional cleaning rules",
        choices=list(RULE_NAMES.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="In brackets: what the rule removes on its own. The study's own rules are ticked at first.",
    )
    raw = forms.BooleanField(
        label="Raw: keep every row, and mark those that cleaning would remove", required=False
    )
    events = forms.BooleanField(label="With the paradata (every click, as CSV)", required=False)
    deidentified = forms.BooleanField(
        label="De-identified: no free text, exact times, codes or names", required=False
    )
    # Sent from the page of an interview that is held apart.
    protocol_version = forms.IntegerField(required=False, min_value=1, widget=forms.HiddenInput)


@study_view(STAFF, works_in_an_archive=True)
def data(request: SignedInRequest, study: Study) -> HttpResponse:
    rules = list(study.protocol.cleaning.rules)
    form = ExportForm(request.POST or None, initial={"rules": rules})
    if form.is_valid():
        options = form.cleaned_data
        rules = options["rules"]
        if "preview" not in request.POST:
            title = f"{'Raw' if options['raw'] else 'Cleaned'} data for {FORMATS[options['format']]}"
            if options["deidentified"]:
                title += ", de-identified"
            if options["events"]:
                title += ", with paradata"
            if options["protocol_version"]:
                title += f", of protocol version {options['protocol_version']}"
            job = start_job(study=study, kind=EXPORT.name, title=title, options=options, by=request.user)
            return redirect("job", study.slug, job.id)
    dataset = load_dataset(study)
    alone = {rule: clean(dataset, [rule]).flow["people_affected"].iloc[-1] for rule in RULE_NAMES}
    form.fields["rules"].widget.choices = [
        (rule, f"{name} ({counted_people(alone[rule])})") for rule, name in RULE_NAMES.items()
    ]
    jobs = study.jobs.filter(kind__in=[EXPORT.name, IMPORT.name]).exclude(status=Job.Status.PREPARING)
    online = int(dataset.is_self_completed.sum())
    flow = from_first_approach(clean(dataset, rules).flow, load_sample(study).response, online)
    context = {
        "form": form,
        "flow": flow_table(flow),
        "weights_warning": weights_warning(study),
        "imports": study.imports.select_related("by").defer("tables", "details", "logs"),
        "jobs": jobs.select_related("by")[:JOBS_LISTED],
    }
    return render(request, "analysis/data.html", context)

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from analysis.actions import save_fit
from analysis.estimation.covariates import person_variables
from analysis.job_kinds import FIT
from analysis.modelling.forms import FieldLabels, OwnModelForm, PickForm, Preset
from analysis.views.value_sets import NamingForm
from analysis.weighting.standing import weights_warning
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.queries.loading import load_usable_people
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_valid

JOBS_LISTED = 30


@study_view(STAFF)
def models(request: SignedInRequest, study: Study) -> HttpResponse:
    people = load_usable_people(study)
    variables = [name for name in person_variables(people, study.protocol) if people[name].nunique() > 1]
    pick = PickForm(request.POST or None, variables)
    own = OwnModelForm(request.POST or None, variables)
    if pick.is_valid() and own.is_valid():
        with problems_shown(pick, FieldLabels()):
            wanted = _wanted(pick, own, study)
            if not study.interviews.filter(status="complete").exists():
                raise InputError("There are no complete interviews yet.")
            title = wanted[0].title if len(wanted) == 1 else f"Comparison of {len(wanted)} models"
            job = start_job(
                study=study,
                kind=FIT.name,
                title=title,
                options={"models": wanted, "raw": pick.cleaned_data["raw"]},
                by=request.user,
            )
            return redirect("job", study.slug, job.id)
    jobs = study.jobs.filter(kind=FIT.name).select_related("by").defer("result")[:JOBS_LISTED]
    context = {"pick": pick, "own": own, "jobs": jobs, "weights_warning": weights_warning(study)}
    return render(request, "analysis/models.html", context)


def _wanted(pick: PickForm, own: OwnModelForm, study: Study) -> list[Preset]:
    presets = pick.ticked()
    own_options = own.options(study.protocol.instrument)
    if own_options is not None:
        presets.append(Preset("Own model", own_options))
    if not presets:
        raise InputError("Tick at least one model.")
    return [Preset(preset.title, preset.options | pick.for_every_model()) for preset in presets]


@study_view(STAFF)
@require_POST
def save(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    job = get_object_or_404(study.jobs, id=job_id, kind=FIT.name, status=Job.Status.DONE)
    form = NamingForm(request.POST)
    prefix = request.POST.get("model", "")  # of the chosen model's files
    with problems_shown(request):
        require_valid(form)
        if prefix not in dict(job.result["savable"]):
            raise InputError("Choose a model.")
        saved = save_fit(job=job, prefix=prefix, by=request.user, **form.cleaned_data)
        return redirect("value_set", study.slug, saved.id)
    return redirect("job", study.slug, job.id)

from typing import Any, NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from analysis.actions import save_fit
from analysis.estimation.options import RECIPES, Model
from analysis.estimation.terms import parse_term
from analysis.views.value_sets import NamingForm
from analysis.weighting.standing import weights_warning
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.protocol.instrument import Instrument
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_valid

JOBS_LISTED = 30


class Preset(NamedTuple):
    title: str
    options: dict[str, Any]


COMMON = [
    Preset("Hybrid", {}),
    Preset("Censored hybrid", {"censor": True}),
    Preset("Heteroscedastic censored hybrid", {"censor": True, "heteroscedastic": True}),
    Preset("CALE censored hybrid", {"censor": True, "form": "cale"}),
    Preset("cTTO, least squares", {"data": "ctto"}),
    Preset("cTTO, Tobit", {"data": "ctto", "censor": True}),
    Preset(
        "cTTO, random-intercept Tobit",
        {"data": "ctto", "censor": True, "intercept": True, "random_intercept": True},
    ),
    Preset("Choices, on the worst state's value", {"data": "dce", "anchor": "worst-state"}),
]
PUBLISHED = [Preset(recipe.title, {"recipe": name}) for name, recipe in RECIPES.items()]


def _ticks(label: str, presets: list[Preset]) -> forms.Field:
    choices = [(preset.title, preset.title) for preset in presets]
    return forms.MultipleChoiceField(
        label=label, choices=choices, widget=forms.CheckboxSelectMultiple, required=False
    )


class PickForm(forms.Form):
    common = _ticks("Common models", COMMON)
    published = _ticks("Published analyses, each with its own cleaning rules", PUBLISHED)
    raw = forms.BooleanField(label="Use raw data, with no cleaning", required=False)


def _choice(label: str, **choices: str) -> forms.Field:
    return forms.ChoiceField(
        label=label,
        choices=[(key.replace("_", "-").strip("-"), text) for key, text in choices.items()],
        required=False,
    )


def _tick(label: str) -> forms.Field:
    return forms.BooleanField(label=label, required=False)


class OwnModelForm(forms.Form):
    prefix = "own"
    answers = _choice(
        "Answers", _="No model of my own", hybrid="cTTO and choices", ctto="cTTO only", dce="Choices only"
    )
    form = _choice("Form", main="Main effects", cale="CALE")
    distribution = _choice("cTTO errors", normal="Normal", logistic="Logistic")
    link = _choice("Choices", logit="Logit", probit="Probit")
    anchor = _choice(
        "Anchor for choices only",
        _="None: a latent scale",
        worst_state="Worst state's value",
        dead="Dead",
        dead_wtd="Dead, if ever preferred",
    )
    se = _choice(
        "Standard errors",
        clustered="Clustered by person",
        information="Observed information",
        opg="Outer product",
        robust="Robust",
    )
    bootstrap = forms.IntegerField(label="Or bootstrap draws", min_value=2, required=False)
    terms = forms.CharField(
        label="Extra terms", required=False, max_length=200, help_text="Such as N45, D1, K45^2, MO*AD"
    )
    censor = _tick("Censor at the floor")
    censor_top = _tick("Censor at 1")
    censor_zero = _tick("Censor 0 where lead time was not shown")
    intervals = _tick("Intervals from paths")
    heteroscedastic = _tick("Heteroscedastic cTTO")
    heteroscedastic_choices = _tick("Heteroscedastic choices")
    random_intercept = _tick("Random intercept")
    intercept = _tick("Intercept")
    rescale = _tick("Rescale by the intercept")
    stepwise = _tick("Stepwise among the terms")
    monotone = _tick("Monotone")
    weights = _tick("Sampling weights")
    robust_regression = _tick("Robust regression")

    def options(self, instrument: Instrument) -> dict[str, Any] | None:
        # A form has attributes called data and errors, so those two fields go by other names.
        names = {"answers": "data", "distribution": "errors"}
        given = {names.get(name, name): value for name, value in self.cleaned_data.items() if value}
        model = Model(**given)
        for term in model.terms:
            parse_term(term, instrument)
        if model.chosen and "data" not in given:
            raise InputError("Under your own model, choose which answers it fits.")
        return model.chosen if "data" in given else None


@study_view(STAFF)
def models(request: SignedInRequest, study: Study) -> HttpResponse:
    pick = PickForm(request.POST or None, initial={"common": ["Hybrid", "Censored hybrid"]})
    own = OwnModelForm(request.POST or None)
    if pick.is_valid() and own.is_valid():
        with problems_shown(pick):
            ticked = pick.cleaned_data["common"] + pick.cleaned_data["published"]
            wanted = [preset for title in ticked for preset in COMMON + PUBLISHED if preset.title == title]
            if (options := own.options(study.protocol.instrument)) is not None:
                wanted.append(Preset("Own model", options))
            if not wanted:
                raise InputError("Tick at least one model.")
            if not study.interviews.filter(status="complete").exists():
                raise InputError("There are no complete interviews yet.")
            title = wanted[0].title if len(wanted) == 1 else f"Comparison of {len(wanted)} models"
            job = start_job(
                study=study,
                kind="fit",
                title=title,
                options={"models": wanted, "raw": pick.cleaned_data["raw"]},
                by=request.user,
            )
            return redirect("job", study.slug, job.id)
    jobs = study.jobs.filter(kind="fit").select_related("by").defer("result")[:JOBS_LISTED]
    context = {"pick": pick, "own": own, "jobs": jobs, "weights_warning": weights_warning(study)}
    return render(request, "analysis/models.html", context)


@study_view(STAFF)
@require_POST
def save(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    job = get_object_or_404(study.jobs, id=job_id, kind="fit", status=Job.Status.DONE)
    form, prefix = NamingForm(request.POST), request.POST.get("model", "")
    with problems_shown(request):
        require_valid(form)
        if prefix not in dict(job.result["savable"]):
            raise InputError("Choose a model.")
        saved = save_fit(job=job, prefix=prefix, by=request.user, **form.cleaned_data)
        return redirect("value_set", study.slug, saved.id)
    return redirect("job", study.slug, job.id)

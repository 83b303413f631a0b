from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis.weighting.actions import load_weights, rake_weights, remove_weights
from analysis.weighting.standing import StudyWeights
from fieldwork.models import Study
from fieldwork.sampling.population import read_population
from fieldwork.web.forms.files import FileForm
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.forms import posted_for, problems_shown, require_confirmation


class RakeForm(FileForm):
    population = forms.FileField(label="Population table", required=False)
    highest = forms.FloatField(
        label="Highest weight",
        required=False,
        help_text="Such as 3, where the mean is 1. Empty for no trimming.",
    )
    lowest = forms.FloatField(label="Lowest weight", required=False, help_text="Such as 0.3.")


class LoadForm(FileForm):
    file = forms.FileField(
        label="Table of weights", help_text="With weight, and either interview or respondent."
    )


@study_view(STAFF)
def weights(request: SignedInRequest, study: Study) -> HttpResponse:
    rake = RakeForm(
        *posted_for(request, "rake"), initial={end: study.weighting.get(end) for end in ("lowest", "highest")}
    )
    load = LoadForm(*posted_for(request, "load"), auto_id="load_%s")
    done = ""
    if rake.is_valid():
        with problems_shown(rake):
            file = rake.cleaned_data.pop("population")
            population = read_population(file) if file else None
            rake_weights(study=study, population=population, by=request.user, **rake.cleaned_data)
            done = "The weights are raked. Exports made from now on have them."
    if load.is_valid():
        with problems_shown(load):
            load_weights(study=study, source=load.cleaned_data["file"], by=request.user)
            done = "The weights are loaded. Exports made from now on have them."
    if request.POST.get("action") == "remove":
        with problems_shown(request):
            require_confirmation(request)
            remove_weights(study=study, by=request.user)
            done = "The weights are removed."
    if done:
        messages.success(request, done)
        return redirect("weights", study.slug)
    context = {
        "rake": rake,
        "load": load,
        "standing": StudyWeights(study) if study.weighting else None,
        "has_imported": study.interviews.exclude(weight=None).exists(),
    }
    return render(request, "analysis/weights.html", context)

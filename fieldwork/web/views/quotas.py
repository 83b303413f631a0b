"""Set a study's quotas in a grid or from its population, and rescale them to a new target."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.population import set_population
from fieldwork.actions.studies import working_content
from fieldwork.models import Study
from fieldwork.protocol.arm_wording import with_arm_changed
from fieldwork.protocol.files import as_content
from fieldwork.protocol.texts import Content
from fieldwork.sampling.population import read_population
from fieldwork.sampling.quotas import rescaled
from fieldwork.web.forms.protocol_in_words import FormNaming
from fieldwork.web.forms.quotas import COLUMNS, PopulationForm, QuotaGrid
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import arm_asked_for, edits_protocol, save_edit
from groundwork.forms import problems_shown, require_valid
from groundwork.merging_forms import merged_form


@edits_protocol
def quotas(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    arm = arm_asked_for(request, content)
    shown = content | {"quotas": arm.get("quotas", [])} if arm else content
    form = merged_form(lambda given: QuotaGrid(given, shown), request.POST)
    if form.is_valid():
        with problems_shown(form):
            if arm:
                return save_edit(
                    request, study, with_arm_changed(content, arm["name"], quotas=form.quotas()), "arms"
                )
            return save_edit(request, study, {"quotas": form.quotas()})
    context = {"form": form, "columns": COLUMNS.values(), "file_form": PopulationForm(), "arm": arm}
    return render(request, "fieldwork/quotas.html", context)


@study_view(MANAGERS)
@require_POST
def population(request: SignedInRequest, study: Study) -> HttpResponse:
    with problems_shown(request, FormNaming(working_content(study))):
        form = PopulationForm(request.POST, request.FILES)
        require_valid(form)
        shares = read_population(form.cleaned_data["file"])
        with_quotas = form.cleaned_data["with_quotas"]
        done = set_population(study=study, population=shares, with_quotas=with_quotas, by=request.user)
        messages.success(request, done)
    return redirect("quotas", study.slug)


def _target_when_quotas_were_set(study: Study, content: Content) -> int:
    target: int = content["target"]
    for version in study.versions.order_by("-number"):
        earlier = as_content(version.protocol)
        if earlier["quotas"] != content["quotas"]:
            break
        target = earlier["target"]
    return target


@edits_protocol
def rescale(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    if not content["quotas"]:
        return redirect("protocol", study.slug)
    old_target = _target_when_quotas_were_set(study, content)
    if old_target == content["target"]:
        return redirect("protocol", study.slug)
    new = rescaled(content["quotas"], old_target, content["target"])
    if request.method == "POST":
        return save_edit(request, study, {"quotas": new})
    context = {
        "old_target": old_target,
        "new_target": content["target"],
        "rows": zip(content["quotas"], new, strict=True),
    }
    return render(request, "fieldwork/rescale_quotas.html", context)

"""Review a study's designs, and replace one from a file or with a generated one."""

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from pydantic import ValidationError

from fieldwork.actions.studies import held_for_editing, refuse_if_frozen, working_content
from fieldwork.designs.priors import read_priors
from fieldwork.job_kinds import DESIGN
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.protocol.arm_wording import with_arm_changed
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.design_files import read_blocks
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.waves import current_pairs
from fieldwork.queries.belonging import is_frozen
from fieldwork.web.forms.files import FileForm
from fieldwork.web.forms.sample_size import SampleSizeForm
from fieldwork.web.views.access import MANAGERS, STAFF, SignedInRequest, study_view
from fieldwork.web.views.protocol import arm_asked_for, save_edit
from groundwork.errors import InputError
from groundwork.forms import posted_for, problems_shown

PARTS = [("ctto", "cTTO states"), ("dce", "Choice pairs")]


class LoadForm(FileForm):
    prefix = "load"
    part = forms.ChoiceField(label="Design", choices=PARTS)
    file = forms.FileField(help_text="CSV or XLSX with block and state, or with block, state_a and state_b.")


class GenerateForm(FileForm):
    part = forms.ChoiceField(label="Design", choices=PARTS)
    blocks = forms.IntegerField(
        min_value=1, max_value=1000, required=False, help_text="If empty, enough for the instrument."
    )
    per_block = forms.IntegerField(
        label="Tasks in a block",
        min_value=1,
        max_value=40,
        required=False,
        help_text="If empty, 10 states or 7 pairs.",
    )
    overlap = forms.IntegerField(
        min_value=0,
        max_value=10,
        initial=0,
        help_text="For pairs: dimensions at the same level in both states.",
    )
    priors = forms.FileField(
        required=False, help_text="For pairs: term and estimate, from a choices-only fit."
    )
    seed = forms.IntegerField(min_value=0, max_value=2**31, initial=1)


def _instrument(study: Study) -> Instrument:
    try:
        return Instrument.model_validate(working_content(study)["instrument"])
    except ValidationError:
        raise InputError("Mend the instrument in the protocol's draft first.") from None


def _replace(request: SignedInRequest, study: Study, arm: str, part: str, blocks: list[str]) -> HttpResponse:
    """With no blocks, an arm goes back to the study's design."""
    refuse_if_frozen(study, "the designs")
    with held_for_editing(study) as content:
        waves = content["waves"]
        if part == "dce":  # or a wave from the pilot would still stand in the new pairs' place
            waves = [wave for wave in waves if (wave.get("arm") or "") != arm]
        if not arm:
            return save_edit(request, study, {"design": content["design"] | {part: blocks}, "waves": waves})
        stored = [one.get("design", {}) for one in content["arms"] if one["name"] == arm]
        if not stored:
            raise InputError(f"The study no longer has the arm {arm}.")
        changes = with_arm_changed(content, arm, design=stored[0] | {part: blocks})
        return save_edit(request, study, changes | {"waves": waves}, "arms")


def _start_generating(request: SignedInRequest, study: Study, arm: str, form: GenerateForm) -> HttpResponse:
    instrument = _instrument(study)
    priors = read_priors(form.cleaned_data["priors"], instrument)
    options = form.cleaned_data | {
        "priors": priors.tolist(),
        "instrument": instrument.model_dump(),
        "arm": arm,
    }
    job = start_job(study=study, kind=DESIGN.name, options=options, by=request.user)
    return redirect("job", study.slug, job.id)


@study_view(MANAGERS)
def designs(request: SignedInRequest, study: Study) -> HttpResponse:
    arm = arm_asked_for(request, working_content(study)).get("name", "")
    load = LoadForm(*posted_for(request, "load"))
    generate = GenerateForm(*posted_for(request, "generate"))
    if load.is_valid():
        with problems_shown(load):
            part = load.cleaned_data["part"]
            return _replace(request, study, arm, part, read_blocks(load.cleaned_data["file"], part))
    if generate.is_valid():
        with problems_shown(generate):
            return _start_generating(request, study, arm, generate)
    with problems_shown(request):
        if (job_id := request.POST.get("use", "")).isdecimal():
            job = get_object_or_404(study.jobs, id=int(job_id[:15]), kind=DESIGN.name, status=Job.Status.DONE)
            return _replace(
                request, study, job.options.get("arm", ""), job.options["part"], job.result["blocks"]
            )
        if arm and request.POST.get("give_up") in dict(PARTS):
            return _replace(request, study, arm, request.POST["give_up"], [])
    protocol = as_met_in(study.protocol, arm)
    figures = SampleSizeForm(request.GET)
    parts = {part: list(blocks) for part, blocks in protocol.design if blocks}
    context = {
        "load": load,
        "generate": generate,
        "figures": figures,
        "reviews": figures.reviews(parts, protocol.instrument, read_priors(None, protocol.instrument)),
        "frozen": is_frozen(study),
        "arm": arm,
        "own_parts": [(part, name) for part, name in PARTS if getattr(study.protocol.arm(arm).design, part)],
        "wave": current_pairs(study.protocol, arm).wave,
    }
    return render(request, "fieldwork/designs.html", context)


@study_view(STAFF)
def sample_size(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    """For a generated design, under the priors that it was made with."""
    job = get_object_or_404(study.jobs, id=job_id, kind=DESIGN.name, status=Job.Status.DONE)
    figures = SampleSizeForm(request.GET)
    options = job.options
    (found,) = figures.reviews(
        {options["part"]: job.result["blocks"]},
        Instrument.model_validate(options["instrument"]),
        np.array(options["priors"]),
    )
    return render(request, "fieldwork/sample_size.html", {"job": job, "figures": figures, "review": found})

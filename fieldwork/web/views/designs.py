"""Review a study's designs, and replace one from a file or with a generated one."""

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from pydantic import ValidationError

from fieldwork.actions.studies import working_content
from fieldwork.designs.assessment import USUAL, Assumptions
from fieldwork.designs.priors import read_priors
from fieldwork.designs.review import USUAL_MARGIN, Review, margin_for, review
from fieldwork.job_kinds import DESIGN
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.protocol.design_files import read_blocks
from fieldwork.protocol.instrument import Instrument
from fieldwork.queries.belonging import is_frozen
from fieldwork.web.forms.files import FileForm
from fieldwork.web.views.access import MANAGERS, STAFF, SignedInRequest, study_view
from fieldwork.web.views.protocol import save_edit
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


def _figure(label: str, usual: float, help_text: str) -> forms.Field:
    widget = forms.NumberInput({"placeholder": usual})
    return forms.FloatField(label=label, help_text=help_text, required=False, widget=widget)


class SampleSizeForm(forms.Form):
    """Its figures live in the address. One that is left empty takes the usual value."""

    ctto_margin = _figure(
        "Margin for cTTO", USUAL_MARGIN["ctto"], "Half-width of the 95% intervals, in utility"
    )
    variance = _figure("Variance of a cTTO answer", USUAL.variance, "About its state's mean")
    correlation = _figure("Correlation", USUAL.correlation, "Between one person's cTTO answers")
    dce_margin = _figure("Margin for choices", USUAL_MARGIN["dce"], "On the logit's scale")
    loss = forms.CharField(
        label="People you expect to lose",
        help_text="A percentage, as 20%, or a share, as 0.2",
        required=False,
    )

    def reviews(
        self, parts: dict[str, list[str]], instrument: Instrument, priors: np.ndarray
    ) -> list[Review]:
        """With the usual figures, if those given are refused."""
        margins = USUAL_MARGIN
        assumed = USUAL
        if self.is_valid():
            given = self.cleaned_data
            with problems_shown(self):
                asked_for = {part: margin_for(part, given[f"{part}_margin"]) for part in USUAL_MARGIN}
                assumed = Assumptions.given(given["variance"], given["correlation"], given["loss"])
                margins = asked_for  # only now, so that one refusal leaves all the figures as usual
        return [
            review(part, blocks, instrument, priors, margins[part], assumed) for part, blocks in parts.items()
        ]


def _instrument(study: Study) -> Instrument:
    try:
        return Instrument.model_validate(working_content(study)["instrument"])
    except ValidationError:
        raise InputError("Mend the instrument in the protocol's draft first.") from None


def _replace(request: SignedInRequest, study: Study, part: str, blocks: list[str]) -> HttpResponse:
    if is_frozen(study):
        raise InputError("Fieldwork has begun, so the designs cannot change.")
    return save_edit(request, study, {"design": working_content(study)["design"] | {part: blocks}})


@study_view(MANAGERS)
def designs(request: SignedInRequest, study: Study) -> HttpResponse:
    load = LoadForm(*posted_for(request, "load"))
    generate = GenerateForm(*posted_for(request, "generate"))
    if load.is_valid():
        with problems_shown(load):
            part = load.cleaned_data["part"]
            return _replace(request, study, part, read_blocks(load.cleaned_data["file"], part))
    if generate.is_valid():
        with problems_shown(generate):
            instrument = _instrument(study)
            file = generate.cleaned_data["priors"]
            priors = read_priors(file, instrument)
            options = generate.cleaned_data | {
                "priors": priors.tolist(),
                "instrument": instrument.model_dump(),
            }
            job = start_job(study=study, kind=DESIGN.name, options=options, by=request.user)
            return redirect("job", study.slug, job.id)
    if (job_id := request.POST.get("use", "")).isdecimal():
        with problems_shown(request):
            job = get_object_or_404(study.jobs, id=int(job_id[:15]), kind=DESIGN.name, status=Job.Status.DONE)
            return _replace(request, study, job.options["part"], job.result["blocks"])
    protocol = study.protocol
    figures = SampleSizeForm(request.GET)
    parts = {part: list(blocks) for part, blocks in protocol.design if blocks}
    context = {
        "load": load,
        "generate": generate,
        "figures": figures,
        "reviews": figures.reviews(parts, protocol.instrument, read_priors(None, protocol.instrument)),
        "frozen": is_frozen(study),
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

"""Add a wave of pairs during fieldwork."""

import json
from typing import Any

from django import forms
from django.db.models import Count
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.views.decorators.http import require_POST

from analysis.job_kinds import FIT, WAVE
from fieldwork.actions.studies import working_content
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, JobFile, Study
from fieldwork.protocol.schema import MOST_WAVES, Protocol
from fieldwork.protocol.waves import FIRST_WAVE, arms_of_a_wave, current_pairs
from fieldwork.queries.belonging import real_interviews
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import edits_protocol, save_edit
from groundwork.documents.dates import long_date
from groundwork.errors import InputError
from groundwork.forms import problems_shown

FITS_OFFERED = 30


def _fits(study: Study) -> dict[str, tuple[JobFile, str]]:
    """The latest, by the id of their record, each with its description."""
    records = JobFile.objects.filter(
        job__study=study, job__kind=FIT.name, job__status=Job.Status.DONE, name__endswith="-fit.json"
    )
    fits = {}
    for record in records.select_related("job").defer("job__result").order_by("-job_id", "id")[:FITS_OFFERED]:
        position = int(record.name.split("-")[1])  # as in model-2-fit.json
        title, _ = record.job.options["models"][position - 1]
        day = long_date(record.job.created_at.astimezone(study.zone))
        fits[str(record.id)] = (record, f"the model “{title[:200]}”, fitted on {day}")
    return fits


def _for_whom(protocol: Protocol) -> list[tuple[str, str]]:
    """Empty if no interview has choices."""
    with_choices = protocol.arms_with_choices
    sharing = [name for name in arms_of_a_wave(protocol, None) if name in with_choices]
    choices = [("", "The study's design")] if sharing else []
    return choices + [(name, f"The arm {name}") for name in with_choices if name not in sharing]


class WaveForm(forms.Form):
    fit = forms.ChoiceField(
        label="Priors from",
        required=False,
        help_text="Any model that you fit under Models is offered here too.",
    )
    arm = forms.ChoiceField(label="In place of the pairs of", required=False)
    blocks = forms.IntegerField(min_value=1, max_value=1000)
    per_block = forms.IntegerField(label="Pairs in a block", min_value=1, max_value=40)
    overlap = forms.IntegerField(
        min_value=0, max_value=10, help_text="Dimensions at the same level in both states."
    )
    seed = forms.IntegerField(min_value=0, max_value=2**31)

    def __init__(
        self, posted: QueryDict | None, protocol: Protocol, fits: dict[str, tuple[JobFile, str]]
    ) -> None:
        for_whom = _for_whom(protocol)
        blocks = current_pairs(protocol, for_whom[0][0]).pairs
        overlaps = [sum(a == b for a, b in zip(*pair, strict=True)) for block in blocks for pair in block]
        like_the_last = {"blocks": len(blocks), "per_block": len(blocks[0]), "overlap": min(overlaps)}
        super().__init__(posted, initial=like_the_last | {"seed": len(protocol.waves) + FIRST_WAVE + 1})
        fields: dict[str, Any] = self.fields
        fields["fit"].choices = [
            ("", "A logit of the choices so far"),
            *((key, capfirst(fit[1])) for key, fit in fits.items()),
        ]
        fields["arm"].choices = for_whom
        if not any(name for name, _ in for_whom):
            del self.fields["arm"]


def _priors(fit: tuple[JobFile, str] | None) -> dict[str, object]:
    if not fit:
        return {"decrements": {}, "origin": ""}
    record, origin = fit
    try:
        with record.content.open("rb") as file:
            return {"decrements": json.load(file)["decrements"], "origin": origin}
    except (FileNotFoundError, KeyError):
        raise InputError("That fit's estimates are no longer stored. Fit the model again.") from None


def _so_far(study: Study) -> list[dict[str, object]]:
    protocol = study.protocol
    complete = real_interviews(study).filter(status="complete")
    counts = dict(complete.values_list("design_wave").annotate(Count("id")))
    rows: list[dict[str, object]] = [{"number": FIRST_WAVE, "priors": "The first design"}]
    for number, wave in enumerate(protocol.waves, FIRST_WAVE + 1):
        rows.append({"number": number, "priors": capfirst(wave.priors), "arm": wave.arm})
    return [row | {"interviews": counts.get(str(row["number"]), 0)} for row in rows]


@study_view(MANAGERS)
def waves(request: SignedInRequest, study: Study) -> HttpResponse:
    if not _for_whom(study.protocol):
        return render(request, "analysis/waves.html")
    fits = _fits(study)
    form = WaveForm(request.POST or None, study.protocol, fits)
    if form.is_valid():
        with problems_shown(form):
            given = form.cleaned_data
            options = {"arm": ""} | given | _priors(fits.get(given["fit"]))
            job = start_job(study=study, kind=WAVE.name, options=options, by=request.user)
            return redirect("job", study.slug, job.id)
    return render(request, "analysis/waves.html", {"form": form, "waves": _so_far(study)})


@edits_protocol
@require_POST
def start(request: SignedInRequest, study: Study, job_id: int) -> HttpResponse:
    job = get_object_or_404(study.jobs, id=job_id, kind=WAVE.name, status=Job.Status.DONE)
    earlier = working_content(study)["waves"]
    with problems_shown(request):
        if any(wave["dce"] == job.result["blocks"] for wave in earlier):
            raise InputError("These pairs are a wave already.")
        if len(earlier) >= MOST_WAVES:
            raise InputError(f"A study can have up to {MOST_WAVES} further waves.")
        wave = {
            "dce": job.result["blocks"],
            "arm": job.options["arm"] or None,
            "priors": job.result["origin"],
        }
        return save_edit(request, study, {"waves": [*earlier, wave]}, then="waves")
    return redirect("waves", study.slug)

"""Fit several models in a worker, and compare them."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings

from analysis.modelling.comparison import comparison_table
from analysis.modelling.report import sections, with_agreement
from analysis.modelling.runs import Run, run_model, write_run
from analysis.weighting.standing import weights_warning
from fieldwork.dataset.frames import Dataset
from fieldwork.models import Job, Study
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from groundwork.documents.pdf import NoPangoError, write_pdf
from groundwork.errors import InputError
from groundwork.progress import Progress, within
from groundwork.tables.writer import write_csv


def write_report(
    study: Study, dataset: Dataset, runs: dict[str, Run], folder: Path, refused: list[str]
) -> dict[str, Any]:
    """Returns the `report`, and under `no_pdf` why it has no PDF, if so."""
    comparison = with_agreement(comparison_table({name: run.fit for name, run in runs.items()}), runs)
    write_csv(comparison, folder / "comparison.csv")
    report = sections(runs, comparison, dataset, load_sample(study).response) | {"refused": refused}
    if any(run.fit.model.weights for run in runs.values()):
        report["weights_warning"] = weights_warning(study)
    context = {"study": study, "report": report}
    try:
        write_pdf(folder / "fit-report.pdf", "analysis/fit_report.html", context, study.zone)
    except NoPangoError as error:
        return {"report": report, "no_pdf": str(error)}
    return {"report": report}


def compare_models(job: Job, folder: Path, progress: Progress) -> dict[str, Any]:
    """A model that cannot be fitted is listed with its cause, and the others go on."""
    dataset, wanted = load_dataset(job.study), job.options["models"]
    runs: dict[str, Run] = {}
    refused, savable = [], []
    for place, (title, options) in enumerate(wanted):
        name, prefix = f"{place + 1}. {title}", f"model-{place + 1}-"
        within_this_model = within(progress, 0.7 * place / len(wanted), 0.7 * (place + 1) / len(wanted), name)
        within_this_model(0, "Fitting")
        try:
            runs[name] = run_model(dataset, raw=job.options["raw"], progress=within_this_model, **options)
        except InputError as error:
            refused.append(f"{name}: {error}")
            continue
        write_run(runs[name], folder, settings.VERSION, prefix)
        if not runs[name].fit.is_latent:
            savable.append([prefix, name])
    if not runs:
        raise InputError(*refused)
    progress(0.7, "Comparing the models")
    written = write_report(job.study, dataset, runs, folder, refused)
    return {"savable": savable, **json.loads(json.dumps(written, default=asdict))}

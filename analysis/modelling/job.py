"""Fit several models in a worker, and compare them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from analysis.modelling.comparison import comparison_table
from analysis.modelling.report.gathering import gather, with_agreement
from analysis.modelling.report.sections import report_blocks
from analysis.modelling.report.stored import FitReport
from analysis.modelling.runs import Run, run_model, write_run
from analysis.weighting.standing import weights_warning
from fieldwork.models import Job, Study
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from groundwork.documents.dates import long_date
from groundwork.documents.model import Document, Paragraph, Style
from groundwork.documents.pdf import NoPangoError, write_document
from groundwork.errors import InputError
from groundwork.progress import Progress, within
from groundwork.tables.writer import write_csv

FITTING_ENDS = 0.7  # as a share of the job's progress


def _document(study: Study, report: FitReport) -> Document:
    heading = "Comparison of models" if len(report.models) > 1 else "Model estimates"
    today = long_date(timezone.localdate(timezone=study.zone))
    origin = Paragraph(
        f"{study.protocol.instrument.name}. Fitted with Evenpoint {settings.VERSION} on {today}.",
        style=Style.SOFT,
    )
    return Document(
        "Value-set models", study.title, study.simulated, heading, [origin, *report_blocks(report)]
    )


def write_report(
    study: Study, runs: Mapping[str, Run], folder: Path, refused: Sequence[str] = ()
) -> dict[str, object]:
    """Returns the `report` to store, and under `no_pdf` why it has no PDF, if so."""
    fits = {name: run.fit for name, run in runs.items()}
    comparison = with_agreement(comparison_table(fits), fits)
    write_csv(comparison, folder / "comparison.csv")
    report = gather(runs, comparison, load_sample(study).response)
    report.refused = list(refused)
    if any(fit.model.weights for fit in fits.values()):
        report.weights_warning = weights_warning(study)
    result: dict[str, object] = {"report": report.model_dump(mode="json")}
    try:
        write_document(folder / "fit-report.pdf", _document(study, report), study.zone)
    except NoPangoError as error:
        result["no_pdf"] = str(error)
    return result


def compare_models(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    """A model that cannot be fitted is listed with its cause, and the others go on."""
    dataset = load_dataset(job.study)
    wanted = job.options["models"]
    share_of_each = FITTING_ENDS / len(wanted)
    runs: dict[str, Run] = {}
    refused = []
    savable = []  # for each value set, how its files' names begin and what it is called
    for position, (title, options) in enumerate(wanted, 1):
        name = f"{position}. {title}"
        within_this_model = within(progress, share_of_each * (position - 1), share_of_each * position, name)
        within_this_model(0, "Fitting")
        try:
            run = run_model(dataset, raw=job.options["raw"], progress=within_this_model, **options)
        except InputError as error:
            refused.append(f"{name}: {error}")
            continue
        runs[name] = run
        prefix = f"model-{position}-"
        write_run(run, folder, settings.VERSION, prefix)
        if not run.fit.is_latent:
            savable.append([prefix, name])
    if not runs:
        raise InputError(*refused)
    progress(FITTING_ENDS, "Comparing the models")
    return {"savable": savable, **write_report(job.study, runs, folder, refused)}

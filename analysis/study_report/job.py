"""Fit a brief's models, and write the study report's files."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NotRequired, TypedDict

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.modelling.flags import read_flags
from analysis.modelling.runs import Run, add_subgroups, run_model
from analysis.study_report.brief import Brief, NamedModel, as_toml
from analysis.study_report.document import as_document, write_draft
from analysis.study_report.loading import Fieldwork, load_fieldwork
from analysis.study_report.results import too_long_to_print
from analysis.study_report.usual_models import has_nothing_to_anchor_on, usual_models
from analysis.value_sets.downloads import TEXTS
from fieldwork.dataset.frames import Dataset
from fieldwork.models import Job, Study
from groundwork.documents.pdf import NoPangoError, write_document
from groundwork.documents.workbook import write_workbook
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched, within

# Of the time for fitting. The chosen model is fitted again under each other cleaning.
SHARE_OF_THE_CHOSEN_MODEL = 0.7


class Written(TypedDict):
    missing: list[str]  # what the researcher has yet to say
    no_pdf: NotRequired[str]  # why there is none


def _with_its_rules(model: NamedModel, run: Run | None) -> NamedModel:
    """So that it gives the same fit after the study's own rules have changed."""
    if not run or run.raw:
        return model
    if read_flags(model.flags)["rules"] is not None:
        return model
    rules = ",".join(run.rules) if run.rules else "none"
    return NamedModel(name=model.name, flags=f"{model.flags} --rules {rules}".strip())


def _run(dataset: Dataset, model: NamedModel, progress: Progress, sensitivity: bool = False) -> Run:
    options = {**read_flags(model.flags), "sensitivity": sensitivity}
    return run_model(dataset, progress=progress, **options)


def _split_by_arm(run: Run) -> Run:
    """With a value set for each arm, if they are large enough and the model asks for no other groups."""
    if run.subgroups or run.fit.model.classes > 1 or run.fit.dataset.interviews["arm"].nunique() < 2:
        return run
    try:
        add_subgroups(run.fit, "arm", unwatched)
    except InputError:
        return run
    return replace(run, subgroups="arm")


def _chosen_run(work: Fieldwork, chosen: NamedModel, progress: Progress) -> Run:
    """It must give a value set, if the study can have one."""
    if has_nothing_to_anchor_on(work.complete):
        try:
            # Other cleaning would change the latent scale itself, so the fits would not compare.
            return _run(work.everything, chosen, progress, sensitivity=False)
        except InputError as error:
            raise InputError(f"{chosen.name} cannot be fitted.", *error.messages) from None
    try:
        run = _run(work.everything, chosen, progress, sensitivity=True)
        fitted_value_set(run.fit)  # refuses a latent scale
    except InputError as error:
        raise InputError(f"{chosen.name} gives no value set.", *error.messages) from None
    return run


def _fit_models(
    work: Fieldwork, models: Sequence[NamedModel], progress: Progress
) -> tuple[dict[str, Run], list[str]]:
    """With why any but the first could not be fitted."""
    chosen, *others = models
    run = _chosen_run(work, chosen, within(progress, 0, SHARE_OF_THE_CHOSEN_MODEL, chosen.name))
    runs = {chosen.name: _split_by_arm(run)}
    refused = []
    within_the_others = within(progress, SHARE_OF_THE_CHOSEN_MODEL, 1)
    for index, model in enumerate(others):
        within_this_one = within(
            within_the_others, index / len(others), (index + 1) / len(others), model.name
        )
        within_this_one(0, "Fitting")
        try:
            runs[model.name] = _run(work.everything, model, within_this_one)
        except InputError as error:
            refused.append(f"{model.name}: {error}")
    return runs, refused


def _write_figures(path: Path, figures: Sequence[bytes]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, svg in enumerate(figures, 1):
            archive.writestr(f"figure-{number}.svg", svg)


def write_study_report(study: Study, brief: Brief, folder: Path, progress: Progress) -> Written:
    progress(0, "Reading the study")
    work = load_fieldwork(study)
    if work.complete.interviews.empty:
        raise InputError("There are no complete interviews yet.")
    models = brief.models or usual_models(work.complete)
    runs, refused = _fit_models(work, models, within(progress, 0.05, 0.7))
    fit = runs[models[0].name].fit

    progress(0.7, "Writing the report")
    draft = write_draft(brief.answers, work, runs, refused)
    document = as_document(draft, work)

    progress(0.85, "Writing the files")
    write_workbook(folder / "tables.xlsx", document, too_long_to_print(fit))
    _write_figures(folder / "figures.zip", draft.figures)
    if not fit.is_latent:
        value_set = TEXTS["value-set.toml"](fitted_value_set(fit))
        (folder / "value-set.toml").write_text(value_set, encoding="utf-8")
    (folder / "reproduce.txt").write_text("\n".join(draft.lines_of_code) + "\n", encoding="utf-8")
    settled = tuple(_with_its_rules(model, runs.get(model.name)) for model in models)
    (folder / "report.toml").write_bytes(as_toml(Brief(models=settled, answers=brief.answers)).encode())
    try:
        write_document(folder / "study-report.pdf", document, study.zone)
    except NoPangoError as error:
        return {"missing": draft.missing, "no_pdf": str(error)}
    return {"missing": draft.missing}


def build_study_report(job: Job, folder: Path, progress: Progress) -> Written:
    return write_study_report(job.study, Brief.model_validate(job.options["brief"]), folder, progress)

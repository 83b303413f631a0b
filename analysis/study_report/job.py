"""Fit a brief's models, and write the study report's files."""

import zipfile
from pathlib import Path
from typing import Any

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.exports.writing import raw_checksums
from analysis.modelling.flags import read_flags
from analysis.modelling.runs import Run, run_model
from analysis.study_report import methods, people, results
from analysis.study_report.brief import Brief, NamedModel, as_toml
from analysis.study_report.document import Document
from analysis.study_report.workbook import write_workbook
from analysis.value_sets.downloads import TEXTS
from fieldwork.dataset.frames import Dataset
from fieldwork.models import Job, Study
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from groundwork.database import snapshot
from groundwork.documents.pdf import NoPangoError, write_pdf
from groundwork.errors import InputError
from groundwork.progress import Progress, within


def _common_models(data: Dataset) -> tuple[NamedModel, ...]:
    if data.main_tasks.empty:
        common = {"Choices, anchored on dead": "--data dce --anchor dead"}
    elif data.dce.empty:
        common = {"Tobit": "--data ctto --censor", "Least squares": "--data ctto"}
    else:
        common = {"Censored hybrid": "--censor", "Hybrid": "", "Tobit": "--data ctto --censor"}
    return tuple(NamedModel(name=name, flags=flags) for name, flags in common.items())


def _load(study: Study) -> methods.Fieldwork:
    with snapshot():
        dataset, sample = load_dataset(study), load_sample(study)
        drawn_from = dict(study.interviews.values_list("code", "drawn_from"))
    everyone = dataset.interviews
    complete = dataset.only(
        (everyone["status"] == "complete") & ~everyone["training"] & ~dataset.is_held_apart
    )
    versions: list[int | None] = [drawn_from[code] for code in complete.interviews["interview"]]
    protocols = [own.protocol for own in study.versions.filter(id__in=set(versions)).order_by("number")]
    return methods.Fieldwork(study, dataset, complete, sample, versions.count(None), protocols)


def _with_its_rules(model: NamedModel, run: Run | None) -> NamedModel:
    """So that it gives the same fit after the study's own rules have changed."""
    if not run or run.raw or read_flags(model.flags)["rules"] is not None:
        return model
    return NamedModel(name=model.name, flags=f"{model.flags} --rules {','.join(run.rules) or 'none'}".strip())


def _fitted(
    dataset: Dataset, models: tuple[NamedModel, ...], progress: Progress
) -> tuple[dict[str, Run], list[str]]:
    """With why any but the first could not be fitted."""
    runs, refused, (chosen, *others) = {}, [], models
    try:
        options: dict[str, Any] = read_flags(chosen.flags) | {"sensitivity": True}
        runs[chosen.name] = run_model(dataset, progress=within(progress, 0, 0.7, chosen.name), **options)
        fitted_value_set(runs[chosen.name].fit)
    except InputError as error:
        raise InputError(f"{chosen.name} gives no value set.", *error.problems) from None
    for place, model in enumerate(others):
        own = within(within(progress, 0.7, 1), place / len(others), (place + 1) / len(others), model.name)
        own(0, "Fitting")
        try:
            options = read_flags(model.flags) | {"sensitivity": False}
            runs[model.name] = run_model(dataset, progress=own, **options)
        except InputError as error:
            refused.append(f"{model.name}: {error}")
    return runs, refused


def _reproducing(document: Document, work: methods.Fieldwork, runs: dict[str, Run]) -> None:
    slug = work.study.slug
    document.section("Reproducing this report")
    document.say(
        "These commands give the data, each model's files, and this report, for which report.toml holds the models and "
        "the researcher's answers. They are also in reproduce.txt."
    )
    document.code(
        f"evenpoint export {slug} --raw --rules none --no-events --out data",
        *(
            f"evenpoint fit {slug} {run.flags} --out model-{place}"
            for place, run in enumerate(runs.values(), 1)
        ),
        f"evenpoint study_report {slug} --brief report.toml --out report",
    )
    document.say(
        "The export's files have these SHA-256 checksums, which its manifest lists too. "
        "If they differ, the data has changed since this report."
    )
    document.code(*(f"{checksum}  {name}" for name, checksum in raw_checksums(work.everything).items()))


def _written(brief: Brief, work: methods.Fieldwork, runs: dict[str, Run], refused: list[str]) -> Document:
    document, (name, chosen) = Document(brief.answers, work.everything.is_simulated), next(iter(runs.items()))
    for section in (
        methods.instrument,
        methods.design,
        methods.sampling,
        methods.collection,
        people.quality_control,
    ):
        section(document, work)
    people.exclusions(document, work, chosen)
    people.respondents(document, work, chosen)
    results.models(document, runs, refused)
    results.value_set(document, name, chosen.fit)
    results.scoring(document, chosen.fit)
    _reproducing(document, work, runs)
    document.section("Checklist")
    document.table(document.checklist())
    return document


def write_study_report(study: Study, brief: Brief, folder: Path, progress: Progress) -> dict[str, Any]:
    """Returns what is `missing`, and under `no_pdf` why there is no PDF, if so."""
    progress(0, "Reading the study")
    work = _load(study)
    if work.complete.interviews.empty:
        raise InputError("There are no complete interviews yet.")
    models = brief.models or _common_models(work.complete)
    runs, refused = _fitted(work.everything, models, within(progress, 0.05, 0.7))
    progress(0.7, "Writing the report")
    document, fit = _written(brief, work, runs, refused), runs[models[0].name].fit

    progress(0.85, "Writing the files")
    mark = " (SIMULATED DATA)" * work.everything.is_simulated
    sheets = {label: (f"{label}. {own.title}{mark}", own.figures) for label, own in document.tables.items()}
    sheets |= {title: (title + mark, table) for title, table in results.whole_tables(fit).items()}
    write_workbook(folder / "tables.xlsx", sheets)
    with zipfile.ZipFile(folder / "figures.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, svg in enumerate(document.figures, 1):
            archive.writestr(f"figure-{number}.svg", svg)
    (folder / "value-set.toml").write_text(TEXTS["value-set.toml"](fitted_value_set(fit)), encoding="utf-8")
    (folder / "reproduce.txt").write_text("\n".join([*document.lines_of_code, ""]), encoding="utf-8")
    settled = tuple(_with_its_rules(model, runs.get(model.name)) for model in models)
    (folder / "report.toml").write_bytes(as_toml(Brief(models=settled, answers=brief.answers)).encode())
    try:
        context = {"study": study, "document": document}
        write_pdf(folder / "study-report.pdf", "analysis/study_report_pdf.html", context, study.zone)
    except NoPangoError as error:
        return {"missing": document.missing, "no_pdf": str(error)}
    return {"missing": document.missing}


def build_study_report(job: Job, folder: Path, progress: Progress) -> dict[str, Any]:
    return write_study_report(job.study, Brief.model_validate(job.options["brief"]), folder, progress)

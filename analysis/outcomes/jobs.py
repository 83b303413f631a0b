"""Look at an uploaded file, and run a method on it. One upload serves any number of runs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from analysis.job_kinds import OUTCOME_PREVIEW
from analysis.loading import chosen_value_set
from analysis.outcomes.catalogue import FORMS, METHODS
from analysis.outcomes.outcome import Outcome
from analysis.outcomes.scoring.reading import free_column, write_scored
from analysis.outcomes.shared.forms import FieldNaming, MethodForm
from analysis.outcomes.shared.method import Presentation
from analysis.outcomes.shared.prepared import ROWS_PREVIEWED
from analysis.outcomes.shared.results import write_results
from analysis.outcomes.shared.showing import as_printed, as_result, shown_notes
from analysis.outcomes.threshold.method import THRESHOLD
from analysis.outcomes.threshold.reading import study_threshold
from analysis.own_files.input_file import open_table
from analysis.own_files.layout import Layout
from analysis.value_sets.value_set import ValueSet
from fieldwork.jobs.imports import ERASED, uploaded_sources
from fieldwork.jobs.previews import from_a_worker, while_the_page_waits
from fieldwork.models import Job, User
from fieldwork.queries.loading import load_dataset
from groundwork.apart.lanes import TOO_MUCH
from groundwork.errors import InputError
from groundwork.messages import AS_TYPED, Naming
from groundwork.progress import Progress
from groundwork.tables.reader import Table, first_rows
from groundwork.tables.writing_back import suffix_for

Settings = Mapping[str, Any]  # a form's; or nothing, for only the file's outline


def _naming(settings: Settings) -> Naming:
    return FieldNaming(FORMS[settings["method"]] if settings else MethodForm)


@contextmanager
def _problems_named_by(naming: Naming) -> Iterator[None]:
    """A failed job stores its problems as sentences, so they are made here."""
    try:
        yield
    except InputError as error:
        if error.has_code(TOO_MUCH):  # a worker takes it over
            raise
        raise InputError(*error.sentences(naming)) from None


def _opened(
    upload: Job, settings: Settings, *, for_a_page: bool = False
) -> tuple[Table, Layout, ValueSet | None]:
    layout = Layout(**upload.options, **settings.get("layout", {}))
    table = open_table(uploaded_sources(upload, for_a_page=for_a_page)[0], layout)
    value_set = None
    if settings.get("value_set"):
        value_set = chosen_value_set(upload.study, settings["value_set"])
    return table, layout, value_set


def _upload_of(job: Job) -> Job:
    upload = job.study.jobs.filter(id=job.options["upload"]).first()
    if not upload:
        raise InputError(ERASED)
    return upload


def looked_at(upload: Job, settings: Settings, by: User) -> dict[str, Any]:
    """Raises NotYet while a worker reads a large file."""
    found = while_the_page_waits(upload, lambda: _look(upload, settings, for_a_page=True))
    return found or from_a_worker(upload, OUTCOME_PREVIEW.name, {"settings": settings}, by)


def _look(upload: Job, settings: Settings, *, for_a_page: bool = False) -> dict[str, Any]:
    naming = _naming(settings)
    with _problems_named_by(naming):
        table, layout, value_set = _opened(upload, settings, for_a_page=for_a_page)
        if not settings:
            sample = first_rows(table, ROWS_PREVIEWED)
            return {"headings": list(table.headings.values()), "rows": len(table.rows), "sample": sample}
        prepared, account = METHODS[settings["method"]].read(table, layout, value_set, **settings["options"])
    return {
        **shown_notes(account, naming),
        "read": as_printed(prepared.rows.head(ROWS_PREVIEWED), exactly=True),
    }


def run_preview(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    progress(0.3, "Reading the file")
    return _look(_upload_of(job), job.options["settings"])


def run_method(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    progress(0.05, "Reading the file")
    settings = job.options["settings"]
    method = METHODS[settings["method"]]
    naming = _naming(settings)
    with _problems_named_by(naming):
        table, layout, value_set = _opened(_upload_of(job), settings)
        if value_set and method.name == "score":  # it gives the user's own file back, and no tables
            target = folder / f"scored{suffix_for(table.name)}"
            notes = write_scored(table, value_set, layout, target, free_column(table))
            return dict(shown_notes(notes, naming))
        prepared, account = method.read(table, layout, value_set, **settings["options"])
        outcome = prepared.run(lambda share, doing: progress(0.1 + 0.8 * share, doing))
    outcome.notes = account + outcome.notes
    progress(0.9, "Drawing")
    return _written(outcome, method.presentation, folder, naming)


def run_threshold(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    progress(0, "Fitting the models")
    options = dict(job.options)
    value_set = chosen_value_set(job.study, options.pop("value_set"))
    outcome = study_threshold(load_dataset(job.study), value_set, progress, **options)
    return _written(outcome, THRESHOLD, folder, AS_TYPED)


def _written(outcome: Outcome, presentation: Presentation, folder: Path, naming: Naming) -> dict[str, object]:
    """Write the job's files, and give what its page shows."""
    plots = presentation.plots(outcome.tables)
    write_results(outcome, plots, folder, naming)
    return as_result(outcome, presentation.tables, plots, naming)

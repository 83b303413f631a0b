"""The kinds of job that belong to fieldwork."""

from fieldwork.models.job_kind import Holds, JobKind, Lane

IMPORT = JobKind(
    name="import",
    title="Import",
    handler="fieldwork.jobs.imports.run_import",
    holds=Holds.UPLOAD,
    free_text=("title", "result.lines"),
    is_cancellable=False,  # it changes the study
)
IMPORT_PREVIEW = JobKind(
    name="preview",
    title="Check",
    handler="fieldwork.jobs.previews.run_preview",
    holds=Holds.PREVIEW_OF_AN_UPLOAD,
    is_cancellable=False,  # a page waits for it
)
DESIGN = JobKind(
    name="design",
    title="Generated design",
    handler="fieldwork.jobs.designs.generate_design",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
)
INSTRUMENT = JobKind(
    name="instrument",
    title="New instrument",
    handler="fieldwork.jobs.instrument.change_instrument",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
    is_cancellable=False,  # it changes the study
)
SIMULATION = JobKind(
    name="simulation",
    title="Simulated interviews",
    handler="fieldwork.jobs.simulation.run_simulation",
    lane=Lane.LONG,
    holds=Holds.NO_PERSONAL_DATA,
    is_cancellable=False,  # it changes the study
)
ETHICS_PACK = JobKind(
    name="ethics_pack",
    title="Ethics pack",
    handler="fieldwork.ethics.pack.build_ethics_pack",
    holds=Holds.NO_PERSONAL_DATA,
    is_open_to_reviewers=True,
)

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from analysis.audit_events import ModelFitted
from analysis.management.model_options import add_model_options, model_options
from fieldwork.actions.audit import audit
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.messages import sentences
from groundwork.phrases import counted, counted_people


class Command(PlainCommand):
    help = "Fit a value-set model. With no options, the main-effects hybrid."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument("--tables-only", action="store_true", help="write no PDF")
        add_model_options(parser)

    def handle(self, *, study: str, out: Path, tables_only: bool, **given: Any) -> None:
        from analysis.modelling.runs import FILES_OF_SOME_FITS, run_model, write_run
        from analysis.value_sets.downloads import left_over
        from analysis.weighting.standing import weights_warning
        from fieldwork.queries.loading import load_dataset

        found = find_study(study)
        options = model_options(given)
        no_pdf = None
        with all_or_nothing(out) as folder, terminal_progress() as progress:
            dataset = load_dataset(found)
            run = run_model(dataset, progress=progress, **options)
            write_run(run, folder, settings.VERSION)
            stale = left_over(folder, out, FILES_OF_SOME_FITS)
            if not tables_only:
                from analysis.modelling.job import write_report

                progress(0.9, "Writing the report")
                runs = {given["recipe"].title() or "The model": run}
                no_pdf = write_report(found, runs, folder).get("no_pdf")
        audit(study=found, by=None, event=ModelFitted(flags=run.fit.model.flags))
        answers = f"{counted(run.fit.answers, 'answer')} from {counted_people(run.fit.people)}"
        self.stdout.write(
            "\n".join(
                [f"Fitted {answers}, and wrote the results to {out}.", *run.fit.notes, *sentences(stale)]
            )
        )
        about_the_weights = weights_warning(found) if run.fit.model.weights else ""
        if about_the_weights:
            self.stdout.write(about_the_weights)
        if no_pdf:
            raise InputError(str(no_pdf))

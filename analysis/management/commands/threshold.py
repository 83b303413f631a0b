from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import OutcomeCommand, value_set_named
from analysis.outcomes.threshold import arguments
from fieldwork.management.studies import find_study
from groundwork.commands import terminal_progress


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, *, study: str, out: Path, **options: Any) -> None:
        from analysis.outcomes.threshold.method import THRESHOLD
        from analysis.outcomes.threshold.reading import study_threshold
        from fieldwork.queries.loading import load_dataset

        dataset = load_dataset(find_study(study))
        value_set = value_set_named(options["value_set"], options["crosswalk"])
        method_options = {name: options[name] for name in ("raw", "rules", "bootstrap", "seed")}
        with terminal_progress() as progress:
            outcome = study_threshold(dataset, value_set, progress, **method_options)
        self.finish(outcome, THRESHOLD, out)

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.arguments import add_cleaning_options
from analysis.management.outcomes import OutcomeCommand, add_out, add_value_set, value_set_of
from fieldwork.management.studies import find_study
from groundwork.commands import terminal_progress


class Command(OutcomeCommand):
    help = "The difference in a value set that a study's own respondents agree with."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        add_value_set(parser, required=True)
        add_out(parser)
        add_cleaning_options(parser)
        parser.add_argument(
            "--bootstrap", type=int, default=200, metavar="N", help="draws for the intervals, or 0"
        )
        parser.add_argument("--seed", type=int, default=1)

    def handle(self, *, study: str, out: Path, **options: Any) -> None:
        from analysis.outcomes.threshold.reading import study_threshold
        from analysis.plots import outcomes as plots
        from fieldwork.queries.loading import load_dataset

        own = {name: options[name] for name in ("raw", "rules", "bootstrap", "seed")}
        with terminal_progress() as progress:
            outcome = study_threshold(load_dataset(find_study(study)), value_set_of(options), progress, **own)
        self.finish(outcome, plots.threshold(outcome.tables), out)

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.options import add_cleaning_options
from analysis.management.outcomes import OutcomeCommand, add_out, add_value_set, value_set_of
from fieldwork.management.studies import find_study


class Command(OutcomeCommand):
    help = "The difference in a value set that a study's own respondents agree with."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        add_value_set(parser, required=True)
        add_out(parser)
        add_cleaning_options(parser)

    def handle(self, *, study: str, out: Path, raw: bool, rules: list[str] | None, **options: Any) -> None:
        from analysis.cleaning import clean
        from analysis.outcomes.valuation_threshold import valuation_threshold
        from analysis.plots import outcomes as plots
        from fieldwork.loading import load_dataset

        dataset = load_dataset(find_study(study))
        outcome = valuation_threshold(
            dataset if raw else clean(dataset, rules).cleaned(), value_set_of(options)
        )
        if dataset.is_simulated:
            outcome.notes.append("The study's data is simulated.")
        self.finish(outcome, plots.threshold(outcome.tables), out)

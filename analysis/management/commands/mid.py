from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import OutcomeCommand, add_out, add_value_set, cells_of, value_set_of


class Command(OutcomeCommand):
    help = "A value set's instrument-defined minimally important difference."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_value_set(parser, required=True)
        add_out(parser)
        parser.add_argument("--direction", choices=["both", "improving", "worsening"], default="both")
        parser.add_argument(
            "--cohort", type=Path, metavar="FILE", help="summarise over these baselines, not all states"
        )

    def handle(self, *, out: Path, direction: str, cohort: Path | None, **options: Any) -> None:
        from analysis.outcomes.instrument_mid import instrument_mid
        from analysis.outcomes.scoring import state_places
        from analysis.plots import outcomes as plots

        value_set, baselines = value_set_of(options), None
        if cohort:
            table = cells_of({"file": cohort, "encoding": "", "sheet": ""}).table
            baselines = state_places(table.rows, value_set.instrument, table.name)
        outcome = instrument_mid(value_set, direction, baselines)
        self.finish(outcome, plots.mid(outcome.tables), out)

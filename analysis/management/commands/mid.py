from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import (
    OutcomeCommand,
    add_layout,
    add_out,
    add_value_set,
    layout_of,
    table_of,
    value_set_of,
)


class Command(OutcomeCommand):
    help = "A value set's instrument-defined minimally important difference."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_value_set(parser, required=True)
        add_out(parser)
        parser.add_argument("--direction", choices=["both", "improving", "worsening"], default="both")
        parser.add_argument(
            "--cohort", type=Path, metavar="FILE", help="summarise over these baselines, not all states"
        )
        add_layout(parser)

    def handle(self, *, out: Path, direction: str, cohort: Path | None, **options: Any) -> None:
        from analysis.outcomes.instrument_mid.calculation import instrument_mid
        from analysis.own_files.reading import Reading
        from analysis.own_files.states import state_places, state_roles
        from analysis.plots import outcomes as plots

        value_set, layout, baselines = value_set_of(options), layout_of(options), None
        account = (
            ["Ignored: how the file is written, as there is no --cohort."]
            if any(vars(layout).values())
            else []
        )
        if cohort:
            file = Reading(table_of(cohort, layout), layout, state_roles(value_set.instrument))
            baselines, account = state_places(file, value_set.instrument), file.account()
        outcome = instrument_mid(value_set, direction, baselines)
        outcome.notes[:0] = account
        self.finish(outcome, plots.mid(outcome.tables), out)

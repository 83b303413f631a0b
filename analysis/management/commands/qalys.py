from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.options import names_or_none
from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
    cells_of,
    value_set_of,
)


class Command(OutcomeCommand):
    help = "QALYs for each person and arm: plain, from baseline, adjusted and MID-gated."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "person, arm, years, and health states or value")
        add_value_set(parser, required=False)
        add_out(parser)
        parser.add_argument(
            "--covariates", type=names_or_none, default=[], help="columns to adjust for, beside baseline"
        )
        parser.add_argument(
            "--reference", default="", metavar="ARM", help="the arm to compare with (default: the first)"
        )
        parser.add_argument(
            "--variant", choices=["all", "without_largest"], default="all", help="of the baseline state's MID"
        )
        parser.add_argument("--mid", type=float, help="one MID for everyone instead")

    def handle(self, *, out: Path, reference: str, variant: str, mid: float | None, **options: Any) -> None:
        from analysis.outcomes.qalys import qalys, read_trial
        from analysis.plots import outcomes as plots

        cells, value_set = cells_of(options, ["person", "arm", "years"]), value_set_of(options)
        outcome = qalys(*read_trial(cells, value_set, options["covariates"], variant, mid), reference)
        outcome.notes += value_set.notes if value_set else []
        self.finish(outcome, plots.qalys(outcome.tables), out)

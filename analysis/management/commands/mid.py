from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import OutcomeCommand, layout_of, table_of, value_set_named
from analysis.outcomes.instrument_mid import arguments


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, *, out: Path, direction: str, cohort: Path | None, **options: Any) -> None:
        from analysis.outcomes.instrument_mid.method import INSTRUMENT_MID
        from analysis.outcomes.instrument_mid.reading import mid_over

        value_set = value_set_named(options["value_set"], options["crosswalk"])
        layout = layout_of(options)
        table = table_of(cohort, layout) if cohort else None
        self.finish(mid_over(table, layout, value_set, direction), INSTRUMENT_MID, out)

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
    cells_of,
    value_set_of,
)


class Command(OutcomeCommand):
    help = "Test whether values differ between known groups."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "a group, and health states or value")
        add_value_set(parser, required=False)
        add_out(parser)
        parser.add_argument("--group", default="group", metavar="COLUMN")

    def handle(self, *, out: Path, group: str, **options: Any) -> None:
        from analysis.outcomes.inputs import groups_of, raise_problems, repeats_note, values_of
        from analysis.outcomes.known_groups import known_groups
        from analysis.plots import outcomes as plots

        cells, value_set = cells_of(options, [group]), value_set_of(options)
        values, groups = values_of(cells, value_set), groups_of(cells, group)
        raise_problems(cells, values)
        outcome = known_groups(values, groups)
        outcome.notes += repeats_note(cells) + (value_set.notes if value_set else [])
        self.finish(outcome, plots.known_groups(outcome.tables), out)

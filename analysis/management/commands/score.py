from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import layout_of, table_of, value_set_named
from analysis.outcomes.scoring import arguments
from groundwork.commands import PlainCommand
from groundwork.folders import all_or_nothing
from groundwork.messages import sentences


class Command(PlainCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, *, file: Path, out: Path, column: str, **options: Any) -> None:
        from analysis.outcomes.scoring.reading import write_scored

        value_set = value_set_named(options["value_set"], options["crosswalk"])
        layout = layout_of(options)
        with all_or_nothing(out.parent) as folder:
            notes = write_scored(table_of(file, layout), value_set, layout, folder / out.name, column)
        self.stdout.write("\n".join([*sentences(notes), f"Wrote {out}."]))

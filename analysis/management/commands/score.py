from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import add_file, add_value_set, cells_of, value_set_of
from groundwork.commands import PlainCommand
from groundwork.folders import staged


class Command(PlainCommand):
    help = "Add each health state's value to a table."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "state, or mo sc ua pd ad")
        add_value_set(parser, required=True)
        parser.add_argument("--out", type=Path, required=True, metavar="FILE.csv")
        parser.add_argument("--column", default="value", help="name of the new column (default: value)")

    def handle(self, *, out: Path, column: str, **options: Any) -> None:
        from analysis.outcomes.scored_table import write_scored

        value_set = value_set_of(options)
        with staged(out.parent) as folder:
            notes = write_scored(cells_of(options).table, value_set, folder / out.name, column)
        self.stdout.write("\n".join([*notes, f"Wrote {out}."]))

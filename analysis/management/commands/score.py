from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import add_file, add_value_set, layout_of, table_of, value_set_of
from groundwork.commands import PlainCommand
from groundwork.folders import staged


class Command(PlainCommand):
    help = "Add each health state's value to a table."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "state, or mo sc ua pd ad")
        add_value_set(parser, required=True)
        parser.add_argument(
            "--out",
            type=Path,
            required=True,
            metavar="FILE",
            help="ending in .csv, .tsv, .xlsx, .dta or .sav",
        )
        parser.add_argument("--column", default="value", help="name of the new column (default: value)")

    def handle(self, *, out: Path, column: str, **options: Any) -> None:
        from analysis.outcomes.scoring.reading import write_scored

        value_set, layout = value_set_of(options), layout_of(options)
        with staged(out.parent) as folder:
            notes = write_scored(
                table_of(options["file"], layout), value_set, layout, folder / out.name, column
            )
        self.stdout.write("\n".join([*notes, f"Wrote {out}."]))

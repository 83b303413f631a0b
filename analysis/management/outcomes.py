"""What the outcome commands share: their options, and how results are written."""

from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from groundwork.commands import PlainCommand
from groundwork.folders import staged
from groundwork.source import Source

TABLES_SHOWN, ROWS_SHOWN = 3, 40
VALUE_SET_HELP = "a built-in name, such as spain-2018, or a table with state and value"


def add_file(parser: ArgumentParser, holding: str) -> None:
    parser.add_argument("file", type=Path, help=f"a table with {holding}")
    parser.add_argument("--sheet", default="", help="of a workbook with several")
    parser.add_argument("--encoding", default="", help="of text that is neither Unicode nor Windows-1252")


def add_value_set(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument("--value-set", required=required, metavar="V", help=VALUE_SET_HELP)


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")


def cells_of(options: dict[str, Any], expected: Iterable[str] = ()) -> Any:
    from groundwork.tables.cells import Cells
    from groundwork.tables.reader import read_table

    source = Source.at(options["file"], options["encoding"])
    return Cells(read_table(source, [*expected, "state", "mo", "sc", "ua", "pd", "ad"], options["sheet"]))


def value_set_of(options: dict[str, Any]) -> Any:
    from analysis.outcomes.published import find_value_set

    return find_value_set(options["value_set"]) if options["value_set"] else None


class OutcomeCommand(PlainCommand):
    def finish(self, outcome: Any, plots: dict[str, Any], out: Path) -> None:
        """Write the tables and plots, and show the first tables if they are short."""
        from groundwork.documents.charts import as_png
        from groundwork.tables.writer import write_csv

        with staged(out) as folder:
            for name, table in outcome.tables.items():
                write_csv(table.round(10), folder / f"{name}.csv")
            for name, figure in plots.items():
                (folder / f"{name}.png").write_bytes(as_png(figure))
            notes = "".join(f"{note}\n" for note in outcome.notes or ["Nothing was left out."])
            (folder / "notes.txt").write_text(notes, encoding="utf-8")
        for name, table in list(outcome.tables.items())[:TABLES_SHOWN]:
            if 0 < len(table) <= ROWS_SHOWN:
                shown = table.to_string(index=False, na_rep="", float_format="{:.4f}".format)
                self.stdout.write(f"{name}.csv\n{shown}\n\n")
        self.stdout.write("\n".join([*outcome.notes, f"Wrote the tables and plots to {out}."]))

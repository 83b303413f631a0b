"""What the outcome commands share: their options, and how results are shown."""

import re
from argparse import ArgumentParser
from dataclasses import fields
from pathlib import Path
from typing import Any

from analysis.arguments import names_or_none
from analysis.own_files.layout import DATES, YEARS_IN, Layout, entries
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import staged
from groundwork.source import Source

SHOWN_FIRST, ROWS_SHOWN = 3, 40
ALSO_SHOWN = ("effects-imputed", "t-tests", "factors")
VALUE_SET_HELP = "a name that value_sets lists, a value-set file, or a table with state and value"


def add_file(parser: ArgumentParser, holding: str, has_visits: bool = False) -> None:
    parser.add_argument("file", type=Path, help=f"a table with {holding}")
    add_layout(parser, has_visits)


def add_layout(parser: ArgumentParser, has_visits: bool = False) -> None:
    # Before Python 3.14, argparse takes -99,999 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("how the file is written, where a guess is not safe")
    group.add_argument("--sheet", default="", help="of a workbook with several")
    group.add_argument("--encoding", default="", help="of text that is neither Unicode nor Windows-1252")
    lists = {
        "--columns": ("ROLE=HEADING,…", "such as person=id,mo=Q1; with no heading, there is no such column"),
        "--level-names": ("A,B,…", "the levels from best to worst, as words or codes"),
        "--missing": ("CODE,…", "codes that mean missing, such as -99,999 or age=99"),
        "--ranges": ("HEADING=LOW:HIGH,…", "the numbers that a column can hold"),
    }
    if has_visits:
        lists["--wide"] = ("HEADING=TIME,…", "each visit's column, or the ending that its columns share")
        lists["--times"] = ("VISIT=TIME,…", "for visits that have names; with no time, a visit is left out")
        group.add_argument("--time-unit", choices=[*YEARS_IN, *DATES], default="")
    for flag, (form, about) in lists.items():
        group.add_argument(flag, type=entries, action="extend", default=[], metavar=form, help=about)


def add_covariates(parser: ArgumentParser, about: str) -> None:
    parser.add_argument("--covariates", type=names_or_none, default=[], help=about)
    parser.add_argument(
        "--categories", type=names_or_none, default=[], help="covariates whose numbers are codes"
    )


def add_value_set(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument("--value-set", required=required, metavar="V", help=VALUE_SET_HELP)
    add_crosswalk(parser)


def add_crosswalk(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--crosswalk",
        action="store_true",
        help="take that three-level set's crosswalk, for five-level answers",
    )


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")


def layout_of(options: dict[str, Any]) -> Layout:
    return Layout(**{field.name: options[field.name] for field in fields(Layout) if field.name in options})


def table_of(path: Path, layout: Layout) -> Any:
    from analysis.own_files.reading import open_table

    return open_table(Source.at(path), layout)


def value_set_of(options: dict[str, Any]) -> Any:
    from analysis.value_sets.catalogue import find_value_set
    from analysis.value_sets.crosswalk import crosswalk_to

    found = find_value_set(options["value_set"]) if options.get("value_set") else None
    if not options.get("crosswalk"):
        return found
    if not found:
        raise InputError("--crosswalk needs a three-level --value-set.")
    return crosswalk_to(found)


class OutcomeCommand(PlainCommand):
    def run_method(self, name: str, options: dict[str, Any]) -> None:
        """The method takes those of the options that it has a parameter for."""
        from inspect import signature

        from analysis.methods.catalogue import METHODS

        method, layout = METHODS[name], layout_of(options)
        own = {key: options[key] for key in list(signature(method.prepare).parameters)[2:]}
        prepared, account = method.read(
            table_of(options["file"], layout), layout, value_set_of(options), **own
        )
        with terminal_progress() as progress:
            outcome = prepared.run(progress)
        outcome.notes[:0] = account
        self.finish(outcome, method.plots(outcome.tables), options["out"])

    def finish(self, outcome: Any, plots: dict[str, Any], out: Path) -> None:
        """Write the tables and plots, and show the main tables if they are short."""
        from analysis.methods.results import write_results

        with staged(out) as folder:
            write_results(outcome, plots, folder)
        for place, (name, table) in enumerate(outcome.tables.items()):
            if 0 < len(table) <= ROWS_SHOWN and (place < SHOWN_FIRST or name in ALSO_SHOWN):
                shown = table.to_string(index=False, na_rep="", float_format="{:.4f}".format)
                self.stdout.write(f"{name}.csv\n{shown}\n\n")
        self.stdout.write("\n".join([*outcome.notes, f"Wrote the tables and plots to {out}."]))

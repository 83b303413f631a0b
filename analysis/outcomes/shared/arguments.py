"""The command-line arguments that outcome methods share."""

import re
from argparse import ArgumentParser
from pathlib import Path

from analysis.arguments import names_or_none
from analysis.own_files.layout import DATES, YEARS_IN, entries

VALUE_SET_HELP = "a name that value_sets lists, a value-set file, or a table with state and value"


def add_file(parser: ArgumentParser, holding: str, has_visits: bool = False) -> None:
    parser.add_argument("file", type=Path, help=f"a table with {holding}")
    add_layout(parser, has_visits)


def add_layout(parser: ArgumentParser, has_visits: bool = False) -> None:
    """An argument for each field of `Layout`."""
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

from argparse import ArgumentParser
from pathlib import Path

from analysis.outcomes.shared.arguments import add_file, add_value_set

HELP = "Add each health state's value to a table."


def add_to(parser: ArgumentParser) -> None:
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

from argparse import ArgumentParser

from analysis.arguments import names_or_none
from analysis.outcomes.shared.arguments import add_file, add_out

HELP = "Describe a sample's answers before scoring them: levels, profiles, level sums, floor and ceiling."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "health states, and optionally a group")
    add_out(parser)
    parser.add_argument(
        "--group",
        type=names_or_none,
        default=[],
        metavar="A,B",
        help="columns to split by, such as arm,visit",
    )
    parser.add_argument("--levels", default="", metavar="WORST", help="another instrument, such as 33333")
    parser.add_argument("--value-set", metavar="V", help="or take the instrument from this set")

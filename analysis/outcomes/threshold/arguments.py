from argparse import ArgumentParser

from analysis.arguments import add_cleaning_options
from analysis.outcomes.shared.arguments import add_out, add_value_set

HELP = "The difference in a value set that a study's own respondents agree with."


def add_to(parser: ArgumentParser) -> None:
    parser.add_argument("study")
    add_value_set(parser, required=True)
    add_out(parser)
    add_cleaning_options(parser)
    parser.add_argument(
        "--bootstrap", type=int, default=200, metavar="N", help="draws for the intervals, or 0"
    )
    parser.add_argument("--seed", type=int, default=1)

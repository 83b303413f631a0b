from argparse import ArgumentParser

from analysis.outcomes.shared.arguments import add_file, add_out, add_value_set

HELP = "Test whether values differ between known groups."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "a group, and health states or value")
    add_value_set(parser, required=False)
    add_out(parser)
    parser.add_argument("--group", default="group", metavar="COLUMN")
    parser.add_argument("--quartiles", action="store_true", help="split that column into three classes")

from argparse import ArgumentParser
from pathlib import Path

from analysis.outcomes.shared.arguments import add_layout, add_out, add_value_set

HELP = "A value set's instrument-defined minimally important difference."


def add_to(parser: ArgumentParser) -> None:
    add_value_set(parser, required=True)
    add_out(parser)
    parser.add_argument("--direction", choices=["both", "improving", "worsening"], default="both")
    parser.add_argument(
        "--cohort", type=Path, metavar="FILE", help="summarise over these baselines, not all states"
    )
    add_layout(parser)

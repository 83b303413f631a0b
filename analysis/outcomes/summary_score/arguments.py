from argparse import ArgumentParser

from analysis.outcomes.shared.arguments import add_file, add_out
from analysis.own_files.layout import entries

HELP = "Derive an experimental 0–100 summary score from patients' own answers."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "health states; for ratings also mo_rating … ad_rating, and optionally group and vas")
    parser.add_argument("--method", choices=["ratings", "irt", "mirt"], required=True)
    add_out(parser)
    parser.add_argument(
        "--reversed", choices=["mild", "strong", "none"], default="mild", help="rule for dropping raters"
    )
    parser.add_argument(
        "--levels", default="55555", help="for irt and mirt, another instrument by its worst state"
    )
    parser.add_argument(
        "--factors", type=entries, default=[], metavar="NAME=A+B,…", help="for mirt, each factor's items"
    )

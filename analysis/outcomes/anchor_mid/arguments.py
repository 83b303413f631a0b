from argparse import ArgumentParser

from analysis.arguments import names_or_none
from analysis.outcomes.shared.arguments import add_covariates, add_file, add_out, add_value_set

HELP = "The anchor-based minimally important difference, with responder thresholds."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "person, time, score (or health states) and the anchors", has_visits=True)
    parser.add_argument(
        "--anchors",
        type=names_or_none,
        required=True,
        help="columns; pain:1:2 makes 1 to 2 points of pain a small change; "
        "grc:1:1:4 is a rating of change where 4 is none",
    )
    add_value_set(parser, required=False)
    add_out(parser)
    add_covariates(parser, "columns for the regression")
    parser.add_argument("--by", metavar="COLUMN", help="also estimate by this subgroup")
    parser.add_argument("--reliability", type=float, help="of the score, for the detectable change")
    parser.add_argument("--lower-is-better", action="store_true", help="for a score such as pain")
    parser.add_argument("--bootstrap", type=int, default=1000, metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--correlation",
        choices=["pearson", "spearman", "polyserial", "polychoric"],
        default="pearson",
        help="that screens the anchors; all but the first are Musoro's",
    )
    parser.add_argument(
        "--since",
        choices=["baseline", "previous"],
        default="baseline",
        help="the visit that a rating of change looks back to",
    )

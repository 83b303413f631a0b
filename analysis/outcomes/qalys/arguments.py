from argparse import ArgumentParser

from analysis.outcomes.shared.arguments import add_covariates, add_file, add_out, add_value_set
from analysis.own_files.layout import entries

HELP = "QALYs for each person and arm: plain, from baseline, adjusted and MID-gated."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "person, arm, a time, and health states or value", has_visits=True)
    add_value_set(parser, required=False)
    add_out(parser)
    add_covariates(parser, "columns to adjust for, beside baseline")
    parser.add_argument(
        "--reference", default="", metavar="ARM", help="the arm to compare with (default: the first)"
    )
    parser.add_argument(
        "--variant", choices=["all", "without_largest"], default="all", help="of the baseline state's MID"
    )
    parser.add_argument("--mid", type=float, help="one MID for everyone instead")
    parser.add_argument(
        "--visits",
        type=entries,
        default=[],
        metavar="T,T,…",
        help="the planned times (default: from the file)",
    )
    parser.add_argument(
        "--discount", default="", metavar="RATE", help="for each year after the first, such as 3.5"
    )
    parser.add_argument(
        "--impute",
        type=int,
        nargs="?",
        const=50,
        default=0,
        metavar="N",
        help="also impute missing visits, 50 or N times",
    )
    parser.add_argument("--seed", type=int, default=1, help="of the imputation")

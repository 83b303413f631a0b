"""Command-line arguments that commands of several features share."""

from argparse import ArgumentParser

from fieldwork.dataset.cleaning_rules import RULE_NAMES
from groundwork.phrases import comma_separated


def names_or_none(text: str) -> list[str]:
    return [word for word in comma_separated(text) if word.lower() != "none"]


def add_cleaning_options(parser: ArgumentParser) -> None:
    parser.add_argument("--raw", action="store_true", help="keep every row")
    parser.add_argument(
        "--rules",
        type=names_or_none,
        help=f"optional cleaning rules in place of the study's, separated by commas, or none: {', '.join(RULE_NAMES)}",
    )

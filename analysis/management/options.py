"""Options that several commands share."""

from argparse import ArgumentParser

from fieldwork.dataset.cleaning_rules import RULE_NAMES


def comma_separated(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip().lower() not in ("", "none")]


def add_cleaning_options(parser: ArgumentParser) -> None:
    parser.add_argument("--raw", action="store_true", help="keep every row")
    parser.add_argument(
        "--rules",
        type=comma_separated,
        help=f"optional cleaning rules in place of the study's, separated by commas, or none: {', '.join(RULE_NAMES)}",
    )

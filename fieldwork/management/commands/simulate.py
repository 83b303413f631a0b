from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from fieldwork.actions.simulate import simulate_interviews
from fieldwork.management.studies import found_or_made
from fieldwork.protocol.files import example
from fieldwork.simulation.team import CONDUCT
from groundwork.commands import PlainCommand, terminal_progress


def _planted(typed: str) -> tuple[str, float]:
    arm, _, difference = typed.partition("=")
    try:
        return arm, float(difference.replace(",", "."))
    except ValueError:
        raise ArgumentTypeError("write the arm and the difference, such as child=0.1") from None


def _share(typed: str) -> float:
    try:
        return float(typed.replace(",", "."))
    except ValueError:
        raise ArgumentTypeError("write a share, such as 0.25") from None


class Command(PlainCommand):
    help = "Add simulated interviews to a study, as events through the real intake."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--interviews", type=int, default=200, metavar="N")
        parser.add_argument("--interviewers", type=int, default=8, metavar="K")
        parser.add_argument("--seed", type=int, default=1, metavar="S")
        parser.add_argument(
            "--conduct",
            type=lambda names: names.split(","),
            default=[],
            help=f"how the first interviewers behave, separated by commas: {', '.join(CONDUCT)}",
        )
        parser.add_argument(
            "--plant",
            type=_planted,
            action="append",
            default=[],
            metavar="ARM=D",
            help="that arm's people value its states D higher, on average; D can be negative",
        )
        parser.add_argument(
            "--coin-tossers",
            type=_share,
            default=0,
            metavar="SHARE",
            help="this share of the online respondents chooses at random, at an ordinary pace; such as 0.25",
        )

    def handle(self, *, study: str, **options: Any) -> None:
        wanted = {
            name: options[name] for name in ("interviews", "interviewers", "seed", "conduct", "coin_tossers")
        }
        with found_or_made(study, example("standard")) as found, terminal_progress() as progress:
            simulate_interviews(
                study=found, by=None, progress=progress, planted=dict(options["plant"]), **wanted
            )
        self.stdout.write(f"Added {wanted['interviews']:,} simulated interviews to {study}.")

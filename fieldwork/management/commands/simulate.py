from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.simulate import simulate_interviews
from fieldwork.management.studies import found_or_made
from fieldwork.protocol.files import example
from fieldwork.simulation.team import CONDUCT
from groundwork.commands import PlainCommand, terminal_progress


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

    def handle(self, *, study: str, **options: Any) -> None:
        wanted = {name: options[name] for name in ("interviews", "interviewers", "seed", "conduct")}
        with found_or_made(study, example("standard")) as found, terminal_progress() as progress:
            simulate_interviews(study=found, by=None, progress=progress, **wanted)
        self.stdout.write(f"Added {wanted['interviews']:,} simulated interviews to {study}.")

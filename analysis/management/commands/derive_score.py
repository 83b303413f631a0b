from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import OutcomeCommand
from analysis.outcomes.summary_score import arguments


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, **options: Any) -> None:
        from analysis.outcomes.summary_score.method import SUMMARY_SCORE

        self.run_method(SUMMARY_SCORE, options)

from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import OutcomeCommand
from analysis.outcomes.description import arguments


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, **options: Any) -> None:
        from analysis.outcomes.description.method import DESCRIPTION

        self.run_method(DESCRIPTION, options)

from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import OutcomeCommand
from analysis.outcomes.known_groups import arguments


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, **options: Any) -> None:
        from analysis.outcomes.known_groups.method import KNOWN_GROUPS

        self.run_method(KNOWN_GROUPS, options)

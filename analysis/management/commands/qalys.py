from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import OutcomeCommand
from analysis.outcomes.qalys import arguments


class Command(OutcomeCommand):
    help = arguments.HELP

    def add_arguments(self, parser: ArgumentParser) -> None:
        arguments.add_to(parser)

    def handle(self, **options: Any) -> None:
        from analysis.outcomes.qalys.method import QALYS

        self.run_method(QALYS, options)

from argparse import ArgumentParser
from typing import Any

from analysis.arguments import names_or_none
from analysis.management.outcomes import OutcomeCommand, add_file, add_out


class Command(OutcomeCommand):
    help = "Describe a sample's answers before scoring them: levels, profiles, level sums, floor and ceiling."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "health states, and optionally a group")
        add_out(parser)
        parser.add_argument(
            "--group",
            type=names_or_none,
            default=[],
            metavar="A,B",
            help="columns to split by, such as arm,visit",
        )
        parser.add_argument("--levels", default="", metavar="WORST", help="another instrument, such as 33333")
        parser.add_argument("--value-set", metavar="V", help="or take the instrument from this set")

    def handle(self, **options: Any) -> None:
        self.run_method("describe", options)

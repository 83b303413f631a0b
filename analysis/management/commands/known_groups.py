from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
)


class Command(OutcomeCommand):
    help = "Test whether values differ between known groups."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "a group, and health states or value")
        add_value_set(parser, required=False)
        add_out(parser)
        parser.add_argument("--group", default="group", metavar="COLUMN")
        parser.add_argument("--quartiles", action="store_true", help="split that column into three classes")

    def handle(self, **options: Any) -> None:
        self.run_method("known_groups", options)

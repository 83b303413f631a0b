from argparse import ArgumentParser
from typing import Any

from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
)


class Command(OutcomeCommand):
    help = "Population norms by age and sex."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "age, sex, and health states or value; optionally weight")
        add_value_set(parser, required=False)
        add_out(parser)

    def handle(self, **options: Any) -> None:
        self.run_method("norms", options)

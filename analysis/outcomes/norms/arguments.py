from argparse import ArgumentParser

from analysis.outcomes.shared.arguments import add_file, add_out, add_value_set

HELP = "Population norms by age and sex."


def add_to(parser: ArgumentParser) -> None:
    add_file(parser, "age, sex, and health states or value; optionally weight")
    add_value_set(parser, required=False)
    add_out(parser)

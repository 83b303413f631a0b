from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
    cells_of,
    value_set_of,
)


class Command(OutcomeCommand):
    help = "Population norms by age and sex."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "age, sex, and health states or value; optionally weight")
        add_value_set(parser, required=False)
        add_out(parser)

    def handle(self, *, out: Path, **options: Any) -> None:
        from analysis.outcomes.inputs import raise_problems, repeats_note, values_of
        from analysis.outcomes.norms import norms
        from analysis.plots import outcomes as plots

        cells, value_set = cells_of(options, ["age", "sex"]), value_set_of(options)
        cells.table.require("age", "sex")
        values, age = values_of(cells, value_set), cells.numbers("age")
        weights = cells.numbers("weight", required=True) if cells.table.has("weight") else None
        cells.complain("age", (age < 0) | (age > 130), "is not an age")
        if weights is not None:
            cells.complain("weight", weights < 0, "is below 0")
        raise_problems(cells, values)
        outcome = norms(values, age, cells.codes("sex"), weights)
        outcome.notes += repeats_note(cells) + (value_set.notes if value_set else [])
        self.finish(outcome, plots.norms(outcome.tables), out)

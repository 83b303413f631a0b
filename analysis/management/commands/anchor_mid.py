from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.options import names_or_none
from analysis.management.outcomes import (
    OutcomeCommand,
    add_file,
    add_out,
    add_value_set,
    cells_of,
    value_set_of,
)
from groundwork.errors import InputError, quoted


def _anchors(given: list[str]) -> dict[str, tuple[float, float] | None]:
    anchors: dict[str, tuple[float, float] | None] = {}
    for anchor in given:
        name, *cuts = anchor.split(":")
        try:
            low, high = map(float, cuts) if cuts else (1, 1)
        except ValueError:
            low = high = 0
        if not 0 < low <= high:
            raise InputError(
                f"{quoted(anchor)}: write an anchor as NAME, or NAME:FROM:TO for the size of a small change."
            )
        anchors[name] = (low, high) if cuts else None
    return anchors


class Command(OutcomeCommand):
    help = "The anchor-based minimally important difference, with responder thresholds."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser, "person, time, score (or health states) and the anchors")
        parser.add_argument(
            "--anchors",
            type=names_or_none,
            required=True,
            help="columns; pain:1:2 makes 1 to 2 points of pain a small change",
        )
        add_value_set(parser, required=False)
        add_out(parser)
        parser.add_argument("--covariates", type=names_or_none, default=[], help="columns for the regression")
        parser.add_argument("--by", metavar="COLUMN", help="also estimate by this subgroup")
        parser.add_argument("--reliability", type=float, help="of the score, for the detectable change")
        parser.add_argument("--lower-is-better", action="store_true", help="for a score such as pain")
        parser.add_argument("--bootstrap", type=int, default=1000, metavar="N")
        parser.add_argument("--seed", type=int, default=1)

    def handle(self, *, out: Path, by: str | None, bootstrap: int, seed: int, **options: Any) -> None:
        import pandas as pd

        from analysis.outcomes import inputs
        from analysis.outcomes.anchor_mid import anchor_mid
        from analysis.outcomes.paretian import paretian_between_visits
        from analysis.outcomes.scoring import has_states, state_places
        from analysis.plots import outcomes as plots
        from fieldwork.protocol.instrument import Instrument

        if not 2 <= bootstrap <= 10_000 or seed < 0:
            raise InputError("--bootstrap takes 2 to 10,000 draws, and --seed cannot be negative.")
        wanted = _anchors(options["anchors"])
        cells, value_set = cells_of(options, ["person", "time", "score"]), value_set_of(options)
        table = cells.table
        table.require(*wanted)
        turned = -1 if options["lower_is_better"] else 1
        visits = inputs.visits_of(cells, "time").assign(
            score=turned * inputs.values_of(cells, value_set, "score")
        )
        anchors = pd.DataFrame({name: cells.numbers(name) for name in wanted})
        covariates, subgroups = (
            inputs.covariates_of(cells, options["covariates"]),
            inputs.groups_of(cells, by) if by else None,
        )
        inputs.raise_problems(cells, visits["score"])
        outcome = anchor_mid(
            visits,
            anchors,
            cuts={name: cuts for name, cuts in wanted.items() if cuts},
            covariates=covariates,
            subgroups=subgroups,
            reliability=options["reliability"],
            draws=bootstrap,
            seed=seed,
        )
        instrument = value_set.instrument if value_set else Instrument()
        if has_states(table.rows, instrument):
            places = state_places(table.rows, instrument, table.name)
            outcome.tables["paretian"] = paretian_between_visits(visits.assign(place=places), instrument)
        outcome.notes += value_set.notes if value_set else []
        self.finish(outcome, plots.anchor_mid(outcome.tables), out)

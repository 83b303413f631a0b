from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.management.outcomes import OutcomeCommand, add_file, add_out, cells_of
from groundwork.phrases import counted


class Command(OutcomeCommand):
    help = "Derive an experimental 0–100 summary score from patients' own answers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(
            parser, "health states; for ratings also mo_rating … ad_rating, and optionally group and vas"
        )
        parser.add_argument("--method", choices=["ratings", "irt"], required=True)
        add_out(parser)
        parser.add_argument(
            "--reversed", choices=["mild", "strong", "none"], default="mild", help="rule for dropping raters"
        )
        parser.add_argument(
            "--levels", default="55555", help="for irt, another instrument by its worst state"
        )

    def handle(self, *, out: Path, method: str, **options: Any) -> None:
        import numpy as np

        from analysis.outcomes.inputs import groups_of, raise_problems
        from analysis.outcomes.item_response import from_item_responses
        from analysis.outcomes.rating_scales import from_rating_scales
        from analysis.outcomes.scoring import MISSING, levels_at, state_places
        from analysis.plots import outcomes as plots
        from fieldwork.protocol.instrument import instrument_with_worst

        cells = cells_of(options)
        instrument = instrument_with_worst(options["levels"] if method == "irt" else "55555")
        places = state_places(cells.table.rows, instrument, cells.table.name)
        known = places != MISSING
        if method == "irt":
            outcome = from_item_responses(levels_at(places[known], instrument), instrument)
        else:
            names = [f"{code}_rating" for code in instrument.codes]
            cells.table.require(*names)
            scales = {name: cells.numbers(name) for name in [*names, "vas"]}
            for name, given in scales.items():
                cells.complain(name, (given < 0) | (given > 100), "is outside 0 to 100")
            raise_problems(cells)
            answers = np.column_stack(list(scales.values()))
            known &= ~np.isnan(answers[:, :-1]).any(axis=1)
            groups = (
                groups_of(cells, "group") if cells.table.has("group") else cells.text("group")
            ).to_numpy()
            levels = levels_at(places[known], instrument)
            outcome = from_rating_scales(
                levels, answers[known, :-1], groups[known], answers[known, -1], options["reversed"]
            )
        if not known.all():
            outcome.notes.append(f"Left out {counted(int((~known).sum()), 'row')} with a missing answer.")
        self.finish(outcome, plots.summary_score(outcome.tables), out)

from analysis.outcomes.shared.method import Method, Options, Presentation, ShownTable
from analysis.outcomes.summary_score.plots import plots
from analysis.outcomes.summary_score.reading import (
    FIVE_LEVELS,
    RATINGS,
    instrument_for,
    prepare_summary_score,
)
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument


def _instrument(value_set: ValueSet | None, options: Options) -> Instrument:
    return instrument_for(options.get("method", "irt"), options.get("levels", FIVE_LEVELS))


TABLES = (
    ShownTable("decrements", "Points lost at each level", is_main=True),
    ShownTable("models", "Measures of fit", "RMSEA up to 0.05 and CFI from 0.95 are usually called good."),
    ShownTable("factors", "Correlations between the factors", is_always_printed=True),
    ShownTable("items", "Items"),
)
SUMMARY_SCORE = Method(
    name="derive_score",
    prepare=prepare_summary_score,
    roles=(*RATINGS, "vas", "group"),
    presentation=Presentation(plots, TABLES),
    instrument=_instrument,
)

from analysis.outcomes.description.plots import plots
from analysis.outcomes.description.reading import instrument_of, prepare_description
from analysis.outcomes.shared.method import Method, Options, Presentation, ShownTable
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument


def _instrument(value_set: ValueSet | None, options: Options) -> Instrument:
    return instrument_of(value_set, options.get("levels", ""))


TABLES = (
    ShownTable(
        "levels-table",
        "Levels by dimension",
        "Rows, and their share of those who answered that dimension.",
        is_main=True,
    ),
    ShownTable("floor-and-ceiling", "Floor and ceiling"),
    ShownTable(
        "level-sum-summary", "Level sums", "The sum of a profile's levels is a rough severity, and no value."
    ),
    ShownTable("profiles", "The commonest profiles"),
)
DESCRIPTION = Method(
    name="describe",
    prepare=prepare_description,
    roles=("group", "person"),
    presentation=Presentation(plots, TABLES),
    instrument=_instrument,
)

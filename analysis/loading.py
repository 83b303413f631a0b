from dataclasses import replace

from analysis.models import SavedValueSet
from analysis.outcomes.value_sets import ValueSet, read_value_set
from groundwork.source import Source


def load_value_set(saved: SavedValueSet) -> ValueSet:
    read = read_value_set(Source(saved.name, saved.table.encode()))
    own = saved.study.protocol.instrument
    instrument = own if own.levels == read.instrument.levels else read.instrument
    losses = saved.fit.get("decrements", {})
    effects = [
        [losses.get(f"{d.code.upper()}{level}", 0) for level in range(1, d.levels + 1)]
        for d in instrument.dimensions
    ]
    return replace(
        read,
        instrument=instrument,
        version=saved.version,
        citation=saved.citation,
        main_effects=effects if losses else None,
    )

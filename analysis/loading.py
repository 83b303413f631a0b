from dataclasses import replace

from analysis.models import SavedValueSet
from analysis.value_sets.catalogue import built_in
from analysis.value_sets.value_set import ValueSet, value_set_in
from fieldwork.models import Study
from groundwork.source import Source
from groundwork.tables.reader import read_table


def load_value_set(saved: SavedValueSet) -> ValueSet:
    read = value_set_in(read_table(Source(saved.name, saved.table.encode())), is_stored=True)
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


def value_set_choices(study: Study) -> list[tuple[str, str]]:
    """Each one's key and name: the study's own first, and then those that are built in."""
    saved = study.value_sets.values_list("id", "name", "version")
    return [(str(id), f"{name}, version {version}") for id, name, version in saved] + [
        (n, n) for n in built_in()
    ]


def chosen_value_set(study: Study, key: str) -> ValueSet:
    """By a key of `value_set_choices`."""
    return built_in().get(key) or load_value_set(study.value_sets.get(id=int(key))).checked()

"""The value sets that a study can choose from: those it has saved, and the built-in ones."""

import csv
import tomllib
from collections import defaultdict
from dataclasses import replace

from django.db.models.functions import Length

from analysis.models import SavedValueSet
from analysis.value_sets.catalogue import all_built_in, built_in, kind_of
from analysis.value_sets.context import are_comparable
from analysis.value_sets.crosswalk import PREFIX, crosswalk_to, has_a_crosswalk
from analysis.value_sets.definition import defined
from analysis.value_sets.instruments import FIVE_LEVEL, STANDARD
from analysis.value_sets.plausibility import with_doubts
from analysis.value_sets.state_tables import value_set_in
from analysis.value_sets.value_set import ValueSet
from fieldwork.models import Study
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.reader import read_table

Choices = list[tuple[str, list[tuple[str, str]]]]
GROUPS = {
    "valuation": "{}",
    "crosswalk": "Crosswalks, from {} to a 3L set",
    "summary score": "Experimental 0–100 scores",
}
LARGEST_THREE_LEVEL_TABLE = 20_000  # characters; a list of choices does not wait for longer ones to be read


def _from_its_table(saved: SavedValueSet) -> ValueSet:
    read = value_set_in(read_table(Source(saved.name, saved.table.encode())), is_stored=True)
    instrument = read.instrument
    of_the_study = saved.study.protocol.instrument
    # A table does not name its dimensions, so one that is no standard instrument takes the study's, if they fit.
    if instrument not in STANDARD and instrument.levels == of_the_study.levels:
        instrument = of_the_study
    losses = saved.fit.get("decrements")
    if not losses:
        return replace(read, instrument=instrument, main_effects=None)
    effects = [
        [losses.get(f"{dimension.code.upper()}{level}", 0) for level in range(1, dimension.levels + 1)]
        for dimension in instrument.dimensions
    ]
    return replace(read, instrument=instrument, main_effects=effects)


def _from_its_definition(saved: SavedValueSet) -> ValueSet:
    read = replace(defined(tomllib.loads(saved.definition), saved.name), name=saved.name)
    if saved.table:  # it was fitted here, and its table has the standard errors
        return replace(read, errors=_from_its_table(saved).errors)
    return with_doubts(read)


def load_value_set(saved: SavedValueSet) -> ValueSet:
    read = _from_its_definition(saved) if saved.definition else _from_its_table(saved)
    return replace(read, version=saved.version, citation=saved.citation or read.citation)


def saved_under(study: Study, key: str) -> SavedValueSet | None:
    """A key is a saved set's id, that id after `crosswalk-`, or a built-in name."""
    is_an_id = key.isascii() and key.isdecimal() and len(key) < 18
    return study.value_sets.filter(id=int(key)).first() if is_an_id else None


def value_set_under(study: Study, key: str) -> ValueSet | None:
    saved = saved_under(study, key.removeprefix(PREFIX))
    if not saved:
        return built_in(key)
    value_set = load_value_set(saved)
    if key.startswith(PREFIX):
        return crosswalk_to(value_set) if has_a_crosswalk(value_set) else None
    return value_set


def chosen_value_set(study: Study, key: str) -> ValueSet:
    """By a key of `value_set_choices`."""
    found = value_set_under(study, key)
    if not found:
        raise InputError("That value set is not in this study. Choose another.")
    return found.checked()


def _by_kind_and_instrument(value_set: ValueSet) -> tuple[int, int]:
    return list(GROUPS).index(kind_of(value_set)), STANDARD.index(value_set.instrument)


def value_set_choices(study: Study, like: ValueSet | None = None) -> Choices:
    """Each one's key and name, in groups, with the study's own first. `like` keeps the built-in ones on its scale."""
    small = study.value_sets.annotate(size=Length("table")).filter(size__lt=LARGEST_THREE_LEVEL_TABLE)
    crossed = {saved.id for saved in small if has_a_crosswalk(load_value_set(saved))}
    groups: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for id, name, version in study.value_sets.values_list("id", "name", "version"):
        groups["Saved in this study"].append((str(id), f"{name}, version {version}"))
        if id in crossed:
            groups["Saved in this study"].append((f"{PREFIX}{id}", f"Crosswalk to {name}, version {version}"))
    for value_set in sorted(all_built_in(), key=_by_kind_and_instrument):
        if not like or are_comparable(value_set, like):
            groups[GROUPS[kind_of(value_set)].format(value_set.instrument.name)].append(
                (value_set.name, value_set.name)
            )
    return list(groups.items())


def _scale_of(saved: SavedValueSet) -> tuple[list[int], bool]:
    """Its instrument's levels, and whether it gives utilities. A table may be long, and ends with the worst state."""
    if saved.definition:
        value_set = defined(tomllib.loads(saved.definition), saved.name)
        return value_set.instrument.levels, value_set.is_utility
    header, _, _ = saved.table.partition("\n")
    _, _, last_line = saved.table.rstrip().rpartition("\n")
    (last,) = csv.DictReader([header, last_line])
    return [int(level) for level in last["state"]], last.get("scale") != "score"


def own_utilities_among(choices: Choices, study: Study) -> Choices:
    """Only the sets that give utilities to the states of the study's instrument."""
    scales = {
        value_set.name: (value_set.instrument.levels, value_set.is_utility) for value_set in all_built_in()
    }
    for saved in study.value_sets.defer("fit", "code"):
        scales |= {str(saved.id): _scale_of(saved), f"{PREFIX}{saved.id}": (FIVE_LEVEL.levels, True)}
    wanted = (study.protocol.instrument.levels, True)
    kept = [(group, [(key, name) for key, name in sets if scales[key] == wanted]) for group, sets in choices]
    return [(group, sets) for group, sets in kept if sets]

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
    own = saved.study.protocol.instrument
    instrument = (
        own if own.levels == read.instrument.levels and read.instrument not in STANDARD else read.instrument
    )
    losses = saved.fit.get("decrements", {})
    effects = [
        [losses.get(f"{d.code.upper()}{level}", 0) for level in range(1, d.levels + 1)]
        for d in instrument.dimensions
    ]
    return replace(read, instrument=instrument, main_effects=effects if losses else None)


def load_value_set(saved: SavedValueSet) -> ValueSet:
    if saved.definition:
        read = replace(defined(tomllib.loads(saved.definition), saved.name), name=saved.name)
        read = replace(read, errors=_from_its_table(saved).errors) if saved.table else with_doubts(read)
    else:
        read = _from_its_table(saved)
    return replace(read, version=saved.version, citation=saved.citation or read.citation)


def saved_under(study: Study, key: str) -> SavedValueSet | None:
    """A key is a saved set's id, that id after `crosswalk-`, or a built-in name."""
    is_an_id = key.isascii() and key.isdecimal() and len(key) < 18
    return study.value_sets.filter(id=int(key)).first() if is_an_id else None


def value_set_under(study: Study, key: str) -> ValueSet | None:
    if not (saved := saved_under(study, key.removeprefix(PREFIX))):
        return built_in(key)
    own = load_value_set(saved)
    if key.startswith(PREFIX):
        return crosswalk_to(own) if has_a_crosswalk(own) else None
    return own


def chosen_value_set(study: Study, key: str) -> ValueSet:
    """By a key of `value_set_choices`."""
    if not (found := value_set_under(study, key)):
        raise InputError("That value set is not in this study. Choose another.")
    return found.checked()


def value_set_choices(study: Study, like: ValueSet | None = None) -> Choices:
    """Each one's key and name, in groups, with the study's own first. `like` keeps the built-in ones on its scale."""
    small = study.value_sets.annotate(size=Length("table")).filter(size__lt=LARGEST_THREE_LEVEL_TABLE)
    crossed = {saved.id for saved in small if has_a_crosswalk(load_value_set(saved))}
    groups: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for id, name, version in study.value_sets.values_list("id", "name", "version"):
        groups["Saved in this study"].append((str(id), f"{name}, version {version}"))
        if id in crossed:
            groups["Saved in this study"].append((f"{PREFIX}{id}", f"Crosswalk to {name}, version {version}"))
    for own in sorted(
        all_built_in(), key=lambda s: (list(GROUPS).index(kind_of(s)), STANDARD.index(s.instrument))
    ):
        if not like or are_comparable(own, like):
            groups[GROUPS[kind_of(own)].format(own.instrument.name)].append((own.name, own.name))
    return list(groups.items())


def _scale_of(saved: SavedValueSet) -> tuple[list[int], bool]:
    """Its instrument's levels, and whether it gives utilities. A table may be long, and ends with the worst state."""
    if saved.definition:
        own = defined(tomllib.loads(saved.definition), saved.name)
        return own.instrument.levels, own.is_utility
    (last,) = csv.DictReader([saved.table.partition("\n")[0], saved.table.rstrip().rpartition("\n")[2]])
    return list(map(int, last["state"])), last.get("scale") != "score"


def own_utilities_among(choices: Choices, study: Study) -> Choices:
    """Only the sets that give utilities to the states of the study's instrument."""
    scales = {own.name: (own.instrument.levels, own.is_utility) for own in all_built_in()}
    for saved in study.value_sets.defer("fit", "code"):
        scales |= {str(saved.id): _scale_of(saved), f"{PREFIX}{saved.id}": (FIVE_LEVEL.levels, True)}
    wanted = (study.protocol.instrument.levels, True)
    kept = [(group, [one for one in sets if scales[one[0]] == wanted]) for group, sets in choices]
    return [(group, sets) for group, sets in kept if sets]

"""The crosswalk from five-level answers to a three-level value set (van Hout et al. 2012)."""

from dataclasses import replace

import numpy as np

from analysis.value_sets.instruments import FIVE_LEVEL, THREE_LEVEL, standard_like
from analysis.value_sets.value_set import ValueSet
from groundwork.errors import InputError

PREFIX = "crosswalk-"
CITATION = "Crosswalk: van Hout et al. (2012), doi 10.1016/j.jval.2012.02.008."
SOURCE = "The crosswalk's chances are as the R package eq5dsuite 2.0.0 has them."
# For each dimension, the chance that level 2 of five is level 1 of three, and that level 4 is level 3.
# Otherwise both are level 2. Levels 1, 3 and 5 are always 1, 2 and 3.
_CHANCES = (
    (0.17734724, 0.07211538),
    (0.16734694, 0.24305556),
    (0.19781553, 0.32843137),
    (0.19886899, 0.39949749),
    (0.20660377, 0.49068323),
)


def has_a_crosswalk(value_set: ValueSet) -> bool:
    return value_set.is_utility and standard_like(value_set.instrument) is THREE_LEVEL


def _expected(value_set: ValueSet) -> np.ndarray:
    """The dimensions are taken to be independent."""
    grid = value_set.values.reshape(THREE_LEVEL.levels)
    for better, worse in _CHANCES:  # each turn takes the first axis, and adds its five levels as the last
        chances = [[1, better, 0, 0, 0], [0, 1 - better, 1, 1 - worse, 0], [0, 0, 0, worse, 1]]
        grid = np.tensordot(grid, np.array(chances), axes=(0, 0))
    return grid.ravel()


def crosswalk_to(value_set: ValueSet) -> ValueSet:
    if value_set.crosswalk_from:
        return value_set
    if not has_a_crosswalk(value_set):
        raise InputError(
            f"The crosswalk leads to a set of utilities for the adult {THREE_LEVEL.name}. {value_set.name} is for "
            f"{value_set.instrument.name}, with states up to {value_set.instrument.worst}."
        )
    origin = value_set.origin
    second = value_set.second_source
    if second and second.own:
        own = ValueSet(second.name, FIVE_LEVEL, _expected(second.own))
        second = replace(
            second, own=own, differs=f"Of the three-level set: {second.differs}" if second.differs else ""
        )
    changes = {
        "method": f"Crosswalk to a 3L set{f' ({origin.method})' if origin.method else ''}",
        "source": f"{origin.source} {SOURCE}".strip(),
        "remarks": f"{origin.remarks} {value_set.definition.get('crosswalk_remarks', '')}".strip(),
    }
    return ValueSet(
        PREFIX + value_set.name,
        FIVE_LEVEL,
        _expected(value_set),
        value_set.version,
        f"{value_set.citation.rstrip('.')}. {CITATION}" if value_set.citation else CITATION,
        simulated=value_set.simulated,
        origin=origin.model_copy(update=changes),
        second_source=second,
        crosswalk_from=value_set.name,
        cautions=value_set.cautions,
        is_built_in=value_set.is_built_in,
    )

"""Where a set's figures came from, and where a second source has others."""

import numpy as np
import pandas as pd

from analysis.value_sets.places import IS_DEAD, can_be_listed, levels_at, surveyed_places
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.states import as_states
from groundwork.phrases import counted

AGREEING = 0.0011  # a table that is printed to three decimals is this close to its coefficients
STATES_NAMED = 4


def _gaps(value_set: ValueSet, places: np.ndarray) -> np.ndarray:
    """The second source's value less ours, where they are in dispute, and otherwise 0."""
    second = value_set.second_source
    if not (second and second.own):
        return np.zeros(len(places))
    gaps = (second.own.at(places) - value_set.at(places)).round(9)
    return np.where(np.abs(gaps) > AGREEING, gaps, 0)


def disputed_states(value_set: ValueSet) -> pd.DataFrame:
    """The largest difference first."""
    places = surveyed_places(value_set.instrument)
    gaps = _gaps(value_set, places)
    order = np.argsort(-np.abs(gaps), kind="stable")[: np.count_nonzero(gaps)]
    values = value_set.at(places[order])
    return pd.DataFrame(
        {
            "state": as_states(levels_at(places[order], value_set.instrument)),
            "value": values,
            "second_source": (values + gaps[order]).round(9),
            "difference": gaps[order],
        }
    )


def largest_dispute(value_set: ValueSet) -> float:
    """NaN if no state is in dispute."""
    return np.abs(_gaps(value_set, surveyed_places(value_set.instrument))).max() or np.nan


def standing(value_set: ValueSet) -> str:
    """What a second source says: agrees, disputed, or none."""
    if not value_set.second_source:
        return "none"
    return "disputed" if largest_dispute(value_set) > 0 else "agrees"


def second_opinion(value_set: ValueSet) -> str:
    if not (second := value_set.second_source):
        return "No second source was compared."
    if (states := disputed_states(value_set)).empty:
        if not value_set.is_built_in:
            return f"Its file says that {second.name} agrees. That was not checked."
        return (
            f"{second.name} agrees with {value_set.crosswalk_from or 'it'} within {AGREEING} on every state."
        )
    named = "; ".join(
        f"{row['state']} is {row['value']:z.3f} here and {row['second_source']:z.3f} there"
        for row in states.head(1 if len(states) > STATES_NAMED else STATES_NAMED).to_dict("records")
    )
    return " ".join(
        filter(
            None,
            [
                f"{second.name} differs on {counted(len(states), 'state')} of {len(value_set.values):,}, by up to "
                f"{states['difference'].abs().max():.3f}: {'for example, ' * (len(states) > STATES_NAMED)}{named}.",
                second.differs,
                "Which is right is not settled.",
            ],
        )
    )


def notes_on_use(value_set: ValueSet, places: np.ndarray | None = None) -> list[str]:
    """What goes with every result. `places` are the states that were scored."""
    if standing(value_set) != "disputed":
        return value_set.notes
    warning = f"Warning: {value_set.name} is disputed. {second_opinion(value_set)}"
    if places is not None:
        warning += f" {_bearing(value_set, places)}"
    return [warning, *value_set.notes]


def _bearing(value_set: ValueSet, places: np.ndarray) -> str:
    # `value_counts` alone would show in the `scoring` benchmark.
    rows = (
        pd.Series(np.bincount(places - IS_DEAD)[-IS_DEAD:])
        if can_be_listed(value_set.instrument)
        else pd.Series(places[places >= 0]).value_counts()
    )
    rows = rows[rows > 0]
    gaps = _gaps(value_set, rows.index.to_numpy())
    if not gaps.any():
        return "None of your rows is in such a state."
    met = rows[gaps != 0].nlargest(STATES_NAMED + 1)
    names = as_states(levels_at(met.index.to_numpy()[:STATES_NAMED], value_set.instrument))
    return (
        f"That bears on {rows[gaps != 0].sum():,} of your {counted(rows.sum(), 'row')} with a state "
        f"({', '.join(names)}{' and others' * (len(met) > STATES_NAMED)}), "
        f"whose mean over all would change by {gaps @ rows / rows.sum():+.2g}."
    )

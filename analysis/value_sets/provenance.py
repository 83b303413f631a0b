"""Where a set's figures came from, and where a second source has others."""

import numpy as np
import pandas as pd

from analysis.value_sets.places import levels_at, surveyed_places
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.states import as_states
from groundwork.messages import Message, note, warning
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
    second = value_set.second_source
    if not second:
        return "No second source was compared."
    states = disputed_states(value_set)
    if states.empty and not value_set.is_built_in:
        return f"Its file says that {second.name} agrees. That was not checked."
    if states.empty:
        return (
            f"{second.name} agrees with {value_set.crosswalk_from or 'it'} within {AGREEING} on every state."
        )
    parts = [
        f"{second.name} differs on {counted(len(states), 'state')} of {len(value_set.values):,}, "
        f"by up to {states['difference'].abs().max():.3f}: {_in_words(states)}.",
        second.differs,
        "Which is right is not settled.",
    ]
    return " ".join(part for part in parts if part)


def _in_words(disputed: pd.DataFrame) -> str:
    """All of them if they are few, or else the largest."""
    described = [
        f"{row['state']} is {row['value']:z.3f} here and {row['second_source']:z.3f} there"
        for row in disputed.head(STATES_NAMED).to_dict("records")
    ]
    if len(disputed) > STATES_NAMED:
        return f"for example, {described[0]}"
    return "; ".join(described)


def which_set(value_set: ValueSet) -> Message:
    return note("value_set", "The value set is {signature}.", signature=value_set.signature)


def notes_on_use(value_set: ValueSet, places: np.ndarray | None = None) -> list[Message]:
    """What goes with every result. `places` are the states that were scored."""
    if standing(value_set) != "disputed":
        return value_set.messages
    dispute = second_opinion(value_set)
    if places is not None:
        dispute += f" {_bearing(value_set, places)}"
    disputed = warning("disputed", "{name} is disputed. {dispute}", name=value_set.name, dispute=dispute)
    return [disputed, *value_set.messages]


def _bearing(value_set: ValueSet, places: np.ndarray) -> str:
    """How the dispute bears on the user's own rows."""
    rows_by_place = pd.Series(places[places >= 0]).value_counts().sort_index()
    gaps = _gaps(value_set, rows_by_place.index.to_numpy())
    if not gaps.any():
        return "None of your rows is in such a state."
    in_dispute = rows_by_place[gaps != 0]
    commonest = in_dispute.nlargest(STATES_NAMED).index.to_numpy()
    names = ", ".join(as_states(levels_at(commonest, value_set.instrument)))
    if len(in_dispute) > STATES_NAMED:
        names += " and others"
    in_all = rows_by_place.sum()
    return (
        f"That bears on {in_dispute.sum():,} of your {counted(in_all, 'row')} with a state ({names}), "
        f"whose mean over all would change by {gaps @ rows_by_place / in_all:+.2g}."
    )

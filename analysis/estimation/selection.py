"""Choose among a model's extra terms, by Wald tests."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy.special import ndtr

from analysis.estimation.checks import Unestimable
from analysis.estimation.result import Fit
from fieldwork.protocol.states import typical_states

P_TO_ENTER = 0.05
P_TO_STAY = 0.10
Terms = tuple[str, ...]
FitWith = Callable[[Terms], Fit]


def _p_values(fit: Fit) -> dict[str, float]:
    table = fit.coefficients.set_index("term")
    return {
        term: 2 * ndtr(-abs(table.at[term, "estimate"] / table.at[term, "se"])) for term in fit.model.terms
    }


def _less(terms: Terms, term: str) -> Terms:
    return tuple(other for other in terms if other != term)


def forward(fit_with: FitWith, offered: Sequence[str]) -> Terms:
    """With removal. It stops when a step changes nothing, or would go round in a circle."""
    kept: Terms = ()
    visited = {frozenset(kept)}
    while True:
        following = _step_forward(fit_with, kept, offered)
        if frozenset(following) in visited:
            return kept
        kept = following
        visited.add(frozenset(kept))


def _step_forward(fit_with: FitWith, kept: Terms, offered: Sequence[str]) -> Terms:
    """Drop the weakest term, or else add the strongest. One that adds nothing estimable is passed over."""
    p_staying = _p_values(fit_with(kept))
    weakest = max(kept, key=lambda term: p_staying[term], default=None)
    if weakest and p_staying[weakest] > P_TO_STAY:
        return _less(kept, weakest)
    p_entering = {}
    for term in offered:
        if term not in kept:
            with suppress(Unestimable):
                p_entering[term] = _p_values(fit_with((*kept, term)))[term]
    strongest = min(p_entering, key=lambda term: p_entering[term], default=None)
    if strongest and p_entering[strongest] < P_TO_ENTER:
        return (*kept, strongest)
    return kept


def rising_moves(fit: Fit) -> np.ndarray:
    """For each dimension and state, whether one level worse raises the value."""
    form = fit.form
    decrements = fit.value_set.values
    states = typical_states(form.instrument)
    losses = form.design(states) @ decrements
    top = np.array(form.instrument.levels)
    rises = []
    for move in np.eye(len(top), dtype=int):
        worse = np.minimum(states + move, top)
        rises.append(form.design(worse) @ decrements < losses - 1e-9)
    return np.array(rises)


def backward(fit_with: FitWith, offered: Sequence[str]) -> Terms:
    """From all the terms that can be estimated together. The result has no rising move that the main effects lack."""
    kept: Terms = ()
    for term in offered:
        with suppress(Unestimable):
            kept = fit_with((*kept, term)).model.terms
    unavoidable = rising_moves(fit_with(()))

    def faults(terms: Terms) -> int:
        return int((rising_moves(fit_with(terms)) & ~unavoidable).sum())

    while kept:
        p = _p_values(fit_with(kept))
        weakest_first = sorted(kept, key=p.__getitem__, reverse=True)
        weak = [term for term in weakest_first if p[term] > P_TO_ENTER]
        if faults(kept):  # some term must go, and best a weak one
            kept = min((_less(kept, term) for term in weak or weakest_first), key=faults)
            continue
        dispensable = next((term for term in weak if not faults(_less(kept, term))), None)
        if not dispensable:
            break
        kept = _less(kept, dispensable)
    return kept

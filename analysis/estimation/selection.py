"""Choose among a model's extra terms, by Wald tests."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy.special import ndtr

from analysis.estimation.checks import Unestimable
from analysis.estimation.result import Fit
from fieldwork.protocol.states import typical_states

P_TO_ENTER, P_TO_STAY = 0.05, 0.10
Terms = tuple[str, ...]
FitWith = Callable[[Terms], Fit]


def _p_values(fit: Fit) -> dict[str, float]:
    table = fit.coefficients.set_index("term")
    return {
        term: 2 * ndtr(-abs(table.at[term, "estimate"] / table.at[term, "se"])) for term in fit.model.terms
    }


def _less(terms: Terms, term: str) -> Terms:
    return tuple(own for own in terms if own != term)


def forward(fit_with: FitWith, offered: Sequence[str]) -> Terms:
    """With removal. A term that adds nothing estimable is passed over."""
    kept: Terms = ()
    visited = {frozenset(kept)}
    while True:
        staying, entering = _p_values(fit_with(kept)), {}
        weakest = max(kept, key=staying.__getitem__, default=None)
        if weakest and staying[weakest] > P_TO_STAY:
            following = _less(kept, weakest)
        else:
            for term in (term for term in offered if term not in kept):
                with suppress(Unestimable):
                    entering[term] = _p_values(fit_with((*kept, term)))[term]
            best = min(entering, key=entering.__getitem__, default=None)
            following = (*kept, best) if best and entering[best] < P_TO_ENTER else kept
        if frozenset(following) in visited:
            return kept
        kept = following
        visited.add(frozenset(kept))


def rising_moves(fit: Fit) -> np.ndarray:
    """For each state and dimension, whether one level worse raises the value."""
    form, decrements = fit.form, fit.value_set[0]
    states = typical_states(form.instrument)
    losses, top = form.design(states) @ decrements, np.array(form.instrument.levels)
    worse = (np.minimum(states + move, top) for move in np.eye(len(top), dtype=int))
    return np.array([form.design(own) @ decrements < losses - 1e-9 for own in worse])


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
        if faults(kept):
            weak = [term for term in weakest_first if p[term] > P_TO_ENTER]
            kept = min((_less(kept, term) for term in weak or weakest_first), key=faults)
            continue
        shorter = (_less(kept, term) for term in weakest_first if p[term] > P_TO_ENTER)
        if (following := next((terms for terms in shorter if not faults(terms)), None)) is None:
            break
        kept = following
    return kept

"""Derive a 0–100 summary score from a graded response model (Janssen, Finch and Bonsel)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import chdtrc, expit, logit, logsumexp

from analysis.outcomes.inputs import Outcome
from analysis.outcomes.rating_scales import decrement_table
from analysis.outcomes.value_sets import EXPERIMENTAL, summary_score
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import dummies
from groundwork.errors import InputError

SEVERITY = np.linspace(-6, 6, 121)
LOG_PRIOR = -(SEVERITY**2) / 2 - logsumexp(-(SEVERITY**2) / 2)
FEWEST_PEOPLE = 100
STEEPEST = 25


class GradedResponse:
    """P(level above k) = logistic(slope × severity − cut k), with a standard normal severity.

    The parameters are the slopes, then for each dimension its first cut and the logs of the gaps between cuts.
    """

    def __init__(self, levels: np.ndarray, instrument: Instrument, equal_slopes: bool) -> None:
        self.patterns, self.counts = np.unique(levels, axis=0, return_counts=True)
        self._slopes = 1 if equal_slopes else len(instrument.levels)
        self._ends = self._slopes + np.cumsum([count - 1 for count in instrument.levels])
        self._shown = [np.eye(count)[self.patterns[:, d] - 1] for d, count in enumerate(instrument.levels)]
        cuts = [2 * logit(np.cumsum(self.counts @ shown)[:-1] / len(levels)) for shown in self._shown]
        self.start = np.concatenate(
            [np.full(self._slopes, 2.0), *([own[0], *np.log(np.diff(own))] for own in cuts)]
        )

    def items(self, parameters: np.ndarray) -> list[tuple[float, np.ndarray]]:
        own = np.split(parameters, [self._slopes, *self._ends[:-1]])[1:]
        return [
            (parameters[d % self._slopes], np.cumsum([raw[0], *np.exp(raw[1:])])) for d, raw in enumerate(own)
        ]

    def _evaluate(
        self, parameters: np.ndarray
    ) -> tuple[float, np.ndarray, list[np.ndarray], list[np.ndarray]]:
        above = [expit(slope * SEVERITY - cuts[:, None]) for slope, cuts in self.items(parameters)]
        chances = [np.maximum(-np.diff(own, axis=0, prepend=1, append=0), 1e-300) for own in above]
        joint = LOG_PRIOR + sum(shown @ np.log(own) for shown, own in zip(self._shown, chances, strict=True))
        marginal = logsumexp(joint, axis=1)
        return float(self.counts @ marginal), np.exp(joint - marginal[:, None]), above, chances

    def loss(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log-likelihood per person, and its gradient."""
        loglik, posterior, above, chances = self._evaluate(parameters)
        gradient = np.zeros(len(parameters))
        for d, (shown, end) in enumerate(zip(self._shown, self._ends, strict=True)):
            expected = (shown.T * self.counts) @ posterior / chances[d]
            by_cut = np.diff(expected, axis=0) * above[d] * (1 - above[d])
            gradient[d % self._slopes] += by_cut.sum(axis=0) @ SEVERITY
            own = slice(end - len(by_cut), end)
            gradient[own] = -np.cumsum(by_cut.sum(axis=1)[::-1])[::-1] * np.append(
                1, np.exp(parameters[own][1:])
            )
        return -loglik / self.counts.sum(), -gradient / self.counts.sum()

    def fit(self) -> tuple[np.ndarray, float, np.ndarray]:
        """The parameters, the log-likelihood, and each pattern's posterior mean severity."""
        limits = [(-STEEPEST, STEEPEST)] * self._slopes + [(-60, 60)] * (len(self.start) - self._slopes)
        found = minimize(
            self.loss,
            self.start,
            jac=True,
            method="L-BFGS-B",
            bounds=limits,
            options={"ftol": 1e-14, "gtol": 1e-7, "maxiter": 3000},
        )
        slopes = found.x[: self._slopes]
        if np.abs(found.jac).max() > 1e-4 or not 0.1 < slopes.min() <= slopes.max() < STEEPEST / 2:
            raise InputError(
                "The graded response model did not converge: some dimension is unrelated to the others, or repeats one."
            )
        loglik, posterior, _, _ = self._evaluate(found.x)
        return found.x, loglik, posterior @ SEVERITY


def scaled_to_100(coefficients: list[np.ndarray]) -> list[np.ndarray]:
    """From each dimension's coefficients for levels 2 and up, so that the worst levels sum to 100."""
    of_worst_state = sum(own[-1] for own in coefficients)
    return [np.append(0, own) * 100 / of_worst_state for own in coefficients]


def from_item_responses(levels: np.ndarray, instrument: Instrument) -> Outcome:
    """Fit `GradedResponse` to a row of levels for each person, and regress their severities on the dummies."""
    if len(levels) < FEWEST_PEOPLE:
        raise InputError(
            f"There is too little data: {FEWEST_PEOPLE} complete profiles are needed, not {len(levels)}."
        )
    for dimension, answers in zip(instrument.dimensions, levels.T, strict=True):
        if unused := set(range(1, dimension.levels + 1)) - set(answers):
            raise InputError(f"Nobody has {dimension.code} at level {min(unused)}, so it cannot be placed.")
    items, schemes = [], {}
    models: list[dict[str, Any]] = []
    for name, equal_slopes in (("graded", False), ("equal_slopes", True)):
        model = GradedResponse(levels, instrument, equal_slopes)
        parameters, loglik, severity = model.fit()
        x, root = (
            np.column_stack([dummies(model.patterns, instrument), np.ones(len(severity))]),
            np.sqrt(model.counts),
        )
        if np.linalg.matrix_rank(x) < x.shape[1]:
            raise InputError(
                "Some levels only ever occur together, so their decrements cannot be told apart."
            )
        coefficients = np.linalg.lstsq(x * root[:, None], severity * root)[0]
        schemes[name] = scaled_to_100(
            np.split(coefficients, np.cumsum([n - 1 for n in instrument.levels]))[:-1]
        )
        models.append(
            {
                "model": name,
                "loglik": loglik,
                "parameters": len(parameters),
                "aic": 2 * (len(parameters) - loglik),
            }
        )
        items += [
            {"model": name, "dimension": code, "slope": slope}
            | {f"threshold_{k}": cut / slope for k, cut in enumerate(cuts, 2)}
            for code, (slope, cuts) in zip(instrument.codes, model.items(parameters), strict=True)
        ]
    models[1]["p_against_graded"] = chdtrc(
        len(instrument.levels) - 1, max(2 * (models[0]["loglik"] - models[1]["loglik"]), 0)
    )
    tables = {
        "decrements": decrement_table(instrument, **schemes),
        "items": pd.DataFrame(items),
        "models": pd.DataFrame(models),
    }
    return Outcome(
        tables
        | {"values": summary_score("irt", instrument, [own.tolist() for own in schemes["graded"]]).table},
        [EXPERIMENTAL],
    )

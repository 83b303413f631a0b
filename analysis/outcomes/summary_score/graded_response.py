"""The graded response model, with one factor or with up to three that are correlated."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit, softmax

from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

MOST_FACTORS = 3
# The points on each factor, by the number of factors.
GRIDS = {1: np.linspace(-6, 6, 121), 2: np.linspace(-5, 5, 51), 3: np.linspace(-4.5, 4.5, 37)}
STEEPEST = 25
AT_ONCE = 1000  # patterns of answers, to bound the memory
USUAL_EVALUATIONS = 100


@dataclass(frozen=True)
class Fitted:
    parameters: np.ndarray
    loglik: float
    severities: np.ndarray  # each pattern's posterior mean on each factor


class GradedResponse:
    """P(level above k) = logistic(slope × severity − cut k), where each item follows one standard normal factor.

    `levels` has a column for each item, in which every level from 1 up occurs. `factors` numbers each item's from 0.
    The parameters are the slopes; then for each item its first cut and the logs of the gaps between cuts; and then
    what lies below the diagonal in a Cholesky factor of the correlations, before its rows are scaled to length 1.
    """

    def __init__(self, levels: np.ndarray, equal_slopes: bool = False, factors: Sequence[int] = ()) -> None:
        self.patterns, self.counts = np.unique(levels, axis=0, return_counts=True)
        self.factors = list(factors) or [0] * levels.shape[1]
        self.dimensions = max(self.factors) + 1
        self.grid = GRIDS[self.dimensions]
        self.points = np.stack(np.meshgrid(*[self.grid] * self.dimensions, indexing="ij"), axis=-1)
        self._slopes = 1 if equal_slopes else levels.shape[1]
        self._ends = self._slopes + np.cumsum(levels.max(axis=0) - 1)
        self._shown = [np.eye(column.max())[column - 1] for column in self.patterns.T]
        cuts = [2 * logit(np.cumsum(self.counts @ shown)[:-1] / len(levels)) for shown in self._shown]
        self._below = np.tril_indices(self.dimensions, -1)
        self.start = np.concatenate(
            [
                np.full(self._slopes, 2.0),
                *([own[0], *np.log(np.diff(own))] for own in cuts),
                np.full(len(self._below[0]), 0.6),
            ]
        )

    def items(self, parameters: np.ndarray) -> list[tuple[float, np.ndarray]]:
        own = np.split(parameters, [self._slopes, *self._ends])[1:-1]
        return [
            (parameters[d % self._slopes], np.cumsum([raw[0], *np.exp(raw[1:])])) for d, raw in enumerate(own)
        ]

    def correlations(self, parameters: np.ndarray) -> np.ndarray:
        root = np.eye(self.dimensions, dtype=parameters.dtype)
        root[self._below] = parameters[self._ends[-1] :]
        root /= np.sqrt((root**2).sum(axis=1, keepdims=True))
        return root @ root.T

    def prior(self, parameters: np.ndarray) -> np.ndarray:
        precision = np.linalg.inv(self.correlations(parameters))
        return softmax(-((self.points @ precision) * self.points).sum(axis=-1) / 2)

    def above(self, parameters: np.ndarray) -> list[np.ndarray]:
        """For each item, the chance of passing each cut at each point of its factor."""
        return [expit(slope * self.grid - cuts[:, None]) for slope, cuts in self.items(parameters)]

    def _posteriors(
        self, chances: list[np.ndarray], prior: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """The log-likelihood, each pattern's posterior on each factor, and the people expected at each point."""
        logs = np.zeros((self.dimensions, len(self.counts), len(self.grid)))
        for factor, shown, own in zip(self.factors, self._shown, chances, strict=True):
            logs[factor] += shown @ np.log(own)
        tops = logs.max(axis=2, keepdims=True)
        likelihoods, loglik = np.exp(logs - tops), float(tops.sum(axis=0)[:, 0] @ self.counts)
        posteriors, expected = np.empty_like(likelihoods), np.zeros(prior.shape)
        flat = prior.reshape(len(self.grid), -1)
        for start in range(0, len(self.counts), AT_ONCE):
            rows = slice(start, start + AT_ONCE)
            first, *others = likelihoods[:, rows]
            rest = np.ones((len(first), 1))
            for other in others:
                rest = (rest[:, :, None] * other[:, None, :]).reshape(len(first), -1)
            joint = first * (rest @ flat.T)
            marginal = np.maximum(joint.sum(axis=1, keepdims=True), 1e-300)
            loglik += self.counts[rows] @ np.log(marginal[:, 0])
            posteriors[0, rows] = joint / marginal
            over_rest = (((first / marginal) @ flat) * rest).reshape(len(first), *prior.shape[1:])
            for factor in range(1, self.dimensions):
                posteriors[factor, rows] = over_rest.sum(axis=tuple({*range(1, self.dimensions)} - {factor}))
            expected += ((first * self.counts[rows, None] / marginal).T @ rest).reshape(prior.shape)
        return loglik, posteriors, expected * prior

    def loss(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log-likelihood per person, and its gradient."""
        above, prior, people = self.above(parameters), self.prior(parameters), self.counts.sum()
        chances = list(map(of_each_level, above))
        loglik, posteriors, at_points = self._posteriors(chances, prior)
        gradient = np.zeros(len(parameters))
        for d, (shown, end) in enumerate(zip(self._shown, self._ends, strict=True)):
            expected = (shown.T * self.counts) @ posteriors[self.factors[d]] / chances[d]
            by_cut = np.diff(expected, axis=0) * above[d] * (1 - above[d])
            gradient[d % self._slopes] += by_cut.sum(axis=0) @ self.grid
            own = slice(end - len(by_cut), end)
            gradient[own] = -np.cumsum(by_cut.sum(axis=1)[::-1])[::-1] * np.append(
                1, np.exp(parameters[own][1:])
            )
        points = self.points.reshape(-1, self.dimensions)
        by_precision = -(points.T * (at_points - people * prior).ravel()) @ points / 2
        for place in range(self._ends[-1], len(parameters)):  # a tiny imaginary step gives exact derivatives
            stepped = parameters + 1e-20j * (np.arange(len(parameters)) == place)
            gradient[place] = (by_precision * np.linalg.inv(self.correlations(stepped)).imag).sum() * 1e20
        return -loglik / people, -gradient / people

    def fit(self, progress: Progress = unwatched) -> Fitted:
        limits = [(-STEEPEST, STEEPEST)] * self._slopes + [(-60, 60)] * (len(self.start) - self._slopes)
        rounds = itertools.count()
        found = minimize(
            self.loss,
            self.start,
            jac=True,
            method="L-BFGS-B",
            bounds=limits,
            options={
                "ftol": 1e-14,
                "gtol": 1e-7 if self.dimensions == 1 else 1e-6,
                "maxiter": 3000,
                "maxcor": 40,
            },
            callback=lambda _: progress(1 - np.exp(-next(rounds) / USUAL_EVALUATIONS), "Fitting the model"),
        )
        slopes = found.x[: self._slopes]
        if np.abs(found.jac).max() > 1e-4 or not 0.1 < slopes.min() <= slopes.max() < STEEPEST / 2:
            raise InputError(
                "The graded response model did not converge: some item is unrelated to the others, or repeats one."
            )
        loglik, posteriors, _ = self._posteriors(
            list(map(of_each_level, self.above(found.x))), self.prior(found.x)
        )
        return Fitted(found.x, loglik, (posteriors @ self.grid).T)


def of_each_level(above: np.ndarray) -> np.ndarray:
    return np.maximum(-np.diff(above, axis=0, prepend=1, append=0), 1e-300)

"""The parts that put choices on the QALY scale."""

from abc import abstractmethod

import numpy as np
from scipy.special import logsumexp

from analysis.estimation.parts import Derivatives, Part, summed_by

TYPICAL_DEAD = 3.0  # on the latent scale


class _RowPart(Part):
    """A part whose rows are independent."""

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return people[self.person]

    @abstractmethod
    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each row's log-likelihood and score, and the weighted Hessian."""

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        loglik, scores, hessian = self._rows(parameters, weights)
        return Derivatives(float(weights @ loglik), weights @ scores, hessian)

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        ones = np.ones(len(self.person))
        loglik, scores, _ = self._rows(parameters, ones)
        by_person = summed_by(self.person, people, np.arange(len(scores)), ones, scores)
        return np.bincount(self.person, loglik, people), by_person

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        _, scores, _ = self._rows(parameters, np.ones(len(self.person)))
        return scores, self.person


class RankedWithDead(_RowPart):
    """A rank-ordered logit of two states and dead: each is the best of those left with chance ∝ exp(−disutility).

    Dead's disutility is the parameter DEAD. `ranked` is (row, place from best, column), with dead's column last.
    """

    def __init__(self, ranked: np.ndarray, person: np.ndarray) -> None:
        self._ranked = ranked
        self.person = person
        self.own_names = ["DEAD"]
        # Only differences between the options of a row bear on the coefficients.
        against_the_best = (ranked - ranked[:, :1]).reshape(-1, ranked.shape[2])
        self.design = np.unique(against_the_best[:, :-1], axis=0)

    def starting_values(self) -> dict[str, float]:
        return {"DEAD": TYPICAL_DEAD}

    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        loglik = np.zeros(len(weights))
        scores = np.zeros((len(weights), len(parameters)))
        hessian = np.zeros((len(parameters), len(parameters)))
        for best in (0, 1):  # the best of three, then the better of the other two
            remaining = self._ranked[:, best:]
            utility = -remaining @ parameters
            log_chances = utility - logsumexp(utility, axis=1, keepdims=True)
            chances = np.exp(log_chances)
            # A logit's score is the chosen option's columns less their expected value, and its Hessian their variance.
            centred = remaining - np.einsum("ra,rap->rp", chances, remaining)[:, None]
            loglik += log_chances[:, 0]
            scores -= centred[:, 0]
            spread = centred * np.sqrt(chances * weights[:, None])[..., None]
            spread = spread.reshape(-1, len(parameters))
            hessian -= spread.T @ spread
        return loglik, scores, hessian


class WorstStateMean(_RowPart):
    """The worst state's mean TTO disutility, estimated beside the choices so that its error carries through."""

    def __init__(self, disutility: np.ndarray, person: np.ndarray, columns: int) -> None:
        self._disutility = disutility
        self.person = person
        self.own_names = ["WORST_TTO"]
        self.design = np.zeros((0, columns))
        self._variance = max(float(disutility.var()), 1e-12)

    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A normal likelihood with a known variance, in the last parameter alone."""
        scores = np.zeros((len(weights), len(parameters)))
        hessian = np.zeros((len(parameters), len(parameters)))
        scores[:, -1] = (self._disutility - parameters[-1]) / self._variance
        hessian[-1, -1] = -weights.sum() / self._variance
        return -(scores[:, -1] ** 2) * self._variance / 2, scores, hessian

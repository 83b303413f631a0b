"""The parts that put choices on the QALY scale."""

import numpy as np
from scipy.special import logsumexp

from analysis.estimation.parts import Derivatives, summed_by


class _RowPart:
    person: np.ndarray

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return people[self.person]

    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each row's log-likelihood and score, and the weighted Hessian."""
        raise NotImplementedError

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        loglik, scores, hessian = self._rows(parameters, weights)
        return float(weights @ loglik), weights @ scores, hessian

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik, scores, _ = self._rows(parameters, ones := np.ones(len(self.person)))
        by_person = summed_by(self.person, people, np.arange(len(scores)), ones, scores)
        return np.bincount(self.person, loglik, people), by_person

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._rows(parameters, np.ones(len(self.person)))[1], self.person


class RankedWithDead(_RowPart):
    """A rank-ordered logit of two states and dead: each is the best of those left with chance ∝ exp(−disutility).

    Dead's disutility is the parameter DEAD. `ranked` is (row, place from best, column), with dead's column last.
    """

    def __init__(self, ranked: np.ndarray, person: np.ndarray) -> None:
        self._ranked, self.person, self.own_names = ranked, person, ["DEAD"]
        self.design = np.unique((ranked - ranked[:, :1]).reshape(-1, ranked.shape[2])[:, :-1], axis=0)

    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        loglik, scores, hessian = (
            np.zeros(len(weights)),
            np.zeros((len(weights), len(parameters))),
            np.zeros((len(parameters),) * 2),
        )
        for best in (0, 1):  # the best of three, then the better of the other two
            remaining = self._ranked[:, best:]
            utility = -remaining @ parameters
            log_shares = utility - logsumexp(utility, axis=1, keepdims=True)
            centred = remaining - np.einsum("ra,rap->rp", np.exp(log_shares), remaining)[:, None]
            loglik += log_shares[:, 0]
            scores -= centred[:, 0]
            spread = (centred * np.sqrt(np.exp(log_shares) * weights[:, None])[..., None]).reshape(
                -1, len(parameters)
            )
            hessian -= spread.T @ spread
        return loglik, scores, hessian


class WorstStateMean(_RowPart):
    """The worst state's mean TTO disutility, estimated beside the choices so that its error carries through."""

    def __init__(self, disutility: np.ndarray, person: np.ndarray, columns: int) -> None:
        self._disutility, self.person, self.own_names = disutility, person, ["WORST_TTO"]
        self.design = np.zeros((0, columns))
        self._variance = max(float(disutility.var()), 1e-12)

    def _rows(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        scores, hessian = np.zeros((len(weights), len(parameters))), np.zeros((len(parameters),) * 2)
        scores[:, -1] = (self._disutility - parameters[-1]) / self._variance
        hessian[-1, -1] = -weights.sum() / self._variance
        return -(scores[:, -1] ** 2) * self._variance / 2, scores, hessian

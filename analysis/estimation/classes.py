"""Latent classes of people, each with its own parameters."""

from typing import Any

import numpy as np

from analysis.estimation.likelihood import Likelihood
from analysis.estimation.parts import Derivatives
from analysis.estimation.sample import Sample


class LatentClasses(Likelihood):
    """A person's likelihood is Σ over the classes of its share × their likelihood in it.

    The parameters are each class's in turn, then the log odds of each later class against the first, and then any
    anchor's, which all classes share.
    """

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._one, self.count = Likelihood(sample), sample.model.classes
        own = len(self._one.names) - self.of_anchor
        self._odds = slice(self.count * own, self.count * own + self.count - 1)
        self.names = [
            *(f"CLASS{k + 1}_{name}" for k in range(self.count) for name in self._one.names[:own]),
            *(f"LNODDS_{k + 1}" for k in range(1, self.count)),
            *self._one.names[own:],
        ]
        self._of_class = [
            np.r_[k * own : (k + 1) * own, self._odds.stop : len(self.names)] for k in range(self.count)
        ]
        if self._one.constraints:
            (rows, least), every = self._one.constraints, np.eye(len(self.names))
            self.constraints = (
                np.vstack([rows @ every[at] for at in self._of_class]),
                np.tile(least, self.count),
            )

    @property
    def of_one_class(self) -> Likelihood:
        return self._one

    def _shares(self, parameters: np.ndarray) -> np.ndarray:
        odds = np.exp(np.append(0, parameters[self._odds]))
        return odds / odds.sum()

    def classes(self, parameters: np.ndarray) -> list[tuple[Any, np.ndarray]]:
        return [
            (share, parameters[at])
            for share, at in zip(self._shares(parameters), self._of_class, strict=True)
        ]

    def joined(self, classes: list[tuple[Any, np.ndarray]]) -> np.ndarray:
        """The reverse of `classes`."""
        parameters = np.empty(len(self.names))
        for at, (_, own) in zip(self._of_class, classes, strict=True):
            parameters[at] = own
        parameters[self._odds] = np.log([share / classes[0][0] for share, _ in classes[1:]])
        return parameters

    def start(self) -> np.ndarray:
        return self.joined([(1, self._one.start())] * self.count)

    def memberships(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each person's log-likelihood; by class and person, the chance that they are in it, and their score if so."""
        shares, people = self._shares(parameters), len(self.sample.weights)
        joint, scores = np.empty((self.count, people)), np.zeros((self.count, people, len(parameters)))
        for k, at in enumerate(self._of_class):
            joint[k], scores[k][:, at] = self._one.by_person(parameters[at])
        joint += np.log(shares)[:, None]
        scores[:, :, self._odds] = (np.eye(self.count) - shares)[:, None, 1:]
        loglik = np.logaddexp.reduce(joint)
        return loglik, np.exp(joint - loglik), scores

    def weigh(self, people: np.ndarray) -> list[np.ndarray]:
        return [people]

    def derivatives(self, parameters: np.ndarray, weights: list[np.ndarray]) -> Derivatives:
        (people,), (loglik, chances, scores) = weights, self.memberships(parameters)
        mean = np.einsum("ki,kip->ip", chances, scores)
        # Louis's identity: the mean Hessian over the classes, plus the variance of the score.
        centred = ((scores - mean) * np.sqrt(chances * people)[..., None]).reshape(-1, len(parameters))
        hessian, later = centred.T @ centred, self._shares(parameters)[1:]
        hessian[self._odds, self._odds] -= people.sum() * (np.diag(later) - np.outer(later, later))
        for chance, at in zip(chances, self._of_class, strict=True):
            hessian[np.ix_(at, at)] += self._one.derivatives(
                parameters[at], self._one.weigh(people * chance)
            )[2]
        return float(people @ loglik), people @ mean, hessian

    def by_person(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        loglik, chances, scores = self.memberships(parameters)
        return loglik, np.einsum("ki,kip->ip", chances, scores)

    def scores(self, parameters: np.ndarray, by_person: bool) -> tuple[np.ndarray, np.ndarray]:
        """A person's answers are not independent here, so the unit is always the person."""
        return self.by_person(parameters)[1], self.sample.weights

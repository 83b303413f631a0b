"""Choices with a random class: one class of people whose every choice is a coin toss."""

import math
from typing import NamedTuple

import numpy as np

from analysis.estimation.parts import Derivatives, OwnDesign, Part

RANDOM_SHARE = "RANDOM_SHARE"
FIRST_SHARE = 0.1  # where the search begins


class _Mixture(NamedTuple):
    """Each array has an entry for each person."""

    loglik: np.ndarray
    attends: np.ndarray  # the chance that they are outside the random class, given their choices
    share_score: np.ndarray  # the slope of their log-likelihood in the share


def _mixture(share: float, if_attentive: np.ndarray, if_random: np.ndarray) -> _Mixture:
    """From each person's log-likelihood in either class."""
    with np.errstate(divide="ignore"):  # the share may be 0
        loglik = np.logaddexp(np.log1p(-share) + if_attentive, np.log(share) + if_random)
    attentive_ratio = np.exp(if_attentive - loglik)
    random_ratio = np.exp(if_random - loglik)
    return _Mixture(loglik, (1 - share) * attentive_ratio, random_ratio - attentive_ratio)


def _scores(mixture: _Mixture, if_attentive: np.ndarray) -> np.ndarray:
    """From each person's scores if they are attentive. The share's column is last."""
    return np.column_stack([if_attentive * mixture.attends[:, None], mixture.share_score])


class RandomClassPart(Part):
    """A person's likelihood is (1 − share) × their likelihood in the `attentive` part + share × ½^(their choices).

    The attentive part may be any model of choices between two. The share follows that part's own parameters.
    """

    def __init__(self, attentive: Part) -> None:
        self._attentive = attentive
        self.design = attentive.design
        self.person = attentive.person
        self.own_names = [*attentive.own_names, RANDOM_SHARE]

    def starting_values(self) -> dict[str, float]:
        return self._attentive.starting_values() | {RANDOM_SHARE: FIRST_SHARE}

    def as_reported(self, own: np.ndarray) -> np.ndarray:
        return np.append(self._attentive.as_reported(own[:-1]), own[-1])

    def is_a_loss(self) -> np.ndarray:
        return np.append(self._attentive.is_a_loss(), False)

    def own_designs(self) -> list[OwnDesign]:
        return self._attentive.own_designs()

    def without_random_class(self) -> Part:
        return self._attentive

    def lack(self) -> str:
        if np.bincount(self.person).max() < 2:
            return "A random class needs people who made more than one choice."
        return self._attentive.lack()

    def _if_random(self, people: int) -> np.ndarray:
        """Each person's log-likelihood if they toss a coin."""
        return np.bincount(self.person, minlength=people) * math.log(0.5)

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik, scores = self._attentive.by_person(parameters[:-1], people)
        mixture = _mixture(parameters[-1], loglik, self._if_random(people))
        return mixture.loglik, _scores(mixture, scores)

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        share = parameters[-1]
        if_random = self._if_random(len(weights))

        def weight_if_attentive(people: np.ndarray, loglik: np.ndarray) -> np.ndarray:
            return weights[people] * _mixture(share, loglik, if_random[people]).attends

        attentive = self._attentive.by_person_with_hessian(parameters[:-1], len(weights), weight_if_attentive)
        mixture = _mixture(share, attentive.loglik, if_random)
        scores = _scores(mixture, attentive.scores)

        # For a person's likelihood L, (log L)'' = L''/L − score × score'. L is a straight line in the share.
        weighted = attentive.scores.T * (weights * mixture.attends)
        with_the_share = -weighted.sum(axis=1) / (1 - share)
        hessian = -(scores.T * weights) @ scores
        hessian[:-1, :-1] += attentive.hessian + weighted @ attentive.scores
        hessian[:-1, -1] += with_the_share
        hessian[-1, :-1] += with_the_share
        return Derivatives(float(weights @ mixture.loglik), weights @ scores, hessian)

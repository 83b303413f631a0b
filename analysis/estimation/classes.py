"""Latent classes of people, each with its own parameters."""

from typing import NamedTuple

import numpy as np

from analysis.estimation.likelihood import Found, Likelihood, PeopleClass
from analysis.estimation.newton import ROUGH, Constraints, NotConverged, Optimum
from analysis.estimation.parts import Derivatives
from analysis.estimation.sample import Sample
from groundwork.progress import Progress

# Of the Dirichlet that deals people out for a start. Below 1, a person goes mostly to one class.
CONCENTRATION = 0.2


class _Memberships(NamedTuple):
    loglik: np.ndarray  # by person
    chances: np.ndarray  # by class and person: that they are in it, given their answers
    scores: np.ndarray  # by class, person and parameter: their score if they are

    @property
    def mean_scores(self) -> np.ndarray:
        return np.einsum("ki,kip->ip", self.chances, self.scores)


class LatentClasses(Likelihood):
    """A person's likelihood is Σ over the classes of its share × their likelihood in it.

    The parameters are each class's in turn, then the log odds of each later class against the first, and then any
    anchor's, which all classes share.
    """

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._one = Likelihood(sample)
        self._model = sample.model
        self.count = sample.model.classes
        of_a_class = self._one.names[: self._one.parameter_count]
        of_the_anchor = self._one.names[self._one.parameter_count :]

        self.names = []
        own_places = []
        for number in range(1, self.count + 1):
            own_places.append(self._add([f"CLASS{number}_{name}" for name in of_a_class]))
        self._odds = self._add([f"LNODDS_{number}" for number in range(1, self.count)])
        shared_places = self._add(of_the_anchor)
        # For each class, the places of its parameters, in the order that `of_one_class` takes them.
        self._of_class = [np.r_[own, shared_places] for own in own_places]

        if self._one.constraints:
            rows, least = self._one.constraints
            identity = np.eye(len(self.names))
            for_each_class = [rows @ identity[places] for places in self._of_class]
            self.constraints = Constraints(np.vstack(for_each_class), np.tile(least, self.count))

    def _add(self, names: list[str]) -> slice:
        first = len(self.names)
        self.names += names
        return slice(first, len(self.names))

    @property
    def of_one_class(self) -> Likelihood:
        return self._one

    def _shares(self, parameters: np.ndarray) -> np.ndarray:
        odds = np.exp(np.append(0, parameters[self._odds]))
        return odds / odds.sum()

    def classes(self, parameters: np.ndarray) -> list[PeopleClass]:
        shares = self._shares(parameters)
        return [
            PeopleClass(share, parameters[places])
            for share, places in zip(shares, self._of_class, strict=True)
        ]

    def _joined(self, classes: list[PeopleClass]) -> np.ndarray:
        """The reverse of `classes`."""
        parameters = np.empty(len(self.names))
        for places, people_class in zip(self._of_class, classes, strict=True):
            parameters[places] = people_class.parameters
        first, *later = classes
        parameters[self._odds] = np.log([people_class.share / first.share for people_class in later])
        return parameters

    def start(self) -> np.ndarray:
        return self._joined([PeopleClass(1, self._one.start())] * self.count)

    def _memberships(self, parameters: np.ndarray) -> _Memberships:
        shares = self._shares(parameters)
        people = len(self.weights)
        # The log chance of being in the class and giving these answers.
        joint = np.empty((self.count, people))
        scores = np.zeros((self.count, people, len(parameters)))
        for k, places in enumerate(self._of_class):
            joint[k], scores[k][:, places] = self._one.by_person(parameters[places])
        joint += np.log(shares)[:, None]
        # The slope of log share[k] in the log odds of class j is 1 if j is k, less share[j].
        scores[:, :, self._odds] = (np.eye(self.count) - shares)[:, None, 1:]
        loglik = np.logaddexp.reduce(joint)
        return _Memberships(loglik, np.exp(joint - loglik), scores)

    def weigh(self, people: np.ndarray) -> list[np.ndarray]:
        return [people]

    def derivatives(self, parameters: np.ndarray, weights: list[np.ndarray]) -> Derivatives:
        (people,) = weights
        memberships = self._memberships(parameters)
        mean_scores = memberships.mean_scores
        # Louis's identity: the Hessian is the variance of the score over the classes, plus their mean Hessian.
        centred = (memberships.scores - mean_scores) * np.sqrt(memberships.chances * people)[..., None]
        centred = centred.reshape(-1, len(parameters))
        hessian = centred.T @ centred
        later_shares = self._shares(parameters)[1:]
        hessian[self._odds, self._odds] -= people.sum() * (
            np.diag(later_shares) - np.outer(later_shares, later_shares)
        )
        for chances, places in zip(memberships.chances, self._of_class, strict=True):
            of_class = self._one.derivatives(parameters[places], self._one.weigh(people * chances))
            hessian[np.ix_(places, places)] += of_class.hessian
        return Derivatives(float(people @ memberships.loglik), people @ mean_scores, hessian)

    def by_person(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        memberships = self._memberships(parameters)
        return memberships.loglik, memberships.mean_scores

    def scores(self, parameters: np.ndarray, by_person: bool) -> tuple[np.ndarray, np.ndarray]:
        """A person's answers are not independent here, so the unit is always the person."""
        return self._memberships(parameters).mean_scores, self.weights

    def search(self, progress: Progress) -> Found:
        """The best of many starts, with the largest class first."""
        rng = np.random.default_rng(self._model.seed)
        pooled = self._one.solve(self.weights, self._one.start()).parameters
        ends = [self._from_a_deal(number, pooled, rng, progress) for number in range(self._model.starts)]
        converged = [end for end in ends if end]
        if not converged:
            raise NotConverged(self.start(), np.ones(len(self.names)))
        best = max(converged, key=lambda end: end.loglik)
        largest_first = sorted(self.classes(best.parameters), key=lambda people_class: -people_class.share)
        optimum = self.solve(self.weights, self._joined(largest_first))
        logliks = tuple(self.loglik_of_answers(end) if end else np.nan for end in ends)
        return Found(optimum._replace(iterations=best.iterations), logliks)

    def _from_a_deal(
        self, number: int, pooled: np.ndarray, rng: np.random.Generator, progress: Progress
    ) -> Optimum | None:
        """Deal the people out at random, fit a class to each hand, and go on from there."""

        def on_step(steps: int) -> None:
            progress(number / self._model.starts, f"Start {number + 1} of {self._model.starts}")

        hands = rng.dirichlet(np.full(self.count, CONCENTRATION), len(self.weights)).T
        try:
            fitted = [self._one.solve(self.weights * hand, pooled, ROUGH) for hand in hands]
            start = self._joined([PeopleClass(1, optimum.parameters) for optimum in fitted])
            return self.solve(self.weights, start, on_step=on_step)
        except NotConverged:
            return None

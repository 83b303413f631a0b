"""The search for the optimum of a model with a random class, whose share must stay between 0 and 1."""

from dataclasses import replace

import numpy as np

from analysis.estimation.likelihood import BINDING, Found, Likelihood
from analysis.estimation.newton import ROUGH, TOLERANCE, OnStep, Optimum, maximise
from analysis.estimation.parts import Derivatives
from analysis.estimation.random_class import FIRST_SHARE, RANDOM_SHARE
from analysis.estimation.sample import Sample
from groundwork.progress import Progress

LOWEST_START = 0.002  # of the share. At 0 the slope in its root is 0 too, and the search would stay there


class WithRandomShare(Likelihood):
    """The parameters hold the share itself, but the search moves r, the square root of its odds.

    The share is r² / (1 + r²), so no step can leave its range. A share of 0 is then an optimum like any other,
    where the log of the odds would run off to −∞.
    """

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._place_of_share = self.names.index(RANDOM_SHARE)

    def held(self, parameters: np.ndarray) -> np.ndarray:
        held = super().held(parameters)
        if parameters[self._place_of_share] > 0:
            return held
        return np.vstack([held, np.eye(len(parameters))[self._place_of_share]])

    def _with_share(self, searched: np.ndarray) -> np.ndarray:
        """The parameters, from those that have the root in the share's place."""
        odds = searched[self._place_of_share] ** 2
        parameters = searched.copy()
        parameters[self._place_of_share] = odds / (1 + odds)
        return parameters

    def _slopes(self, searched: np.ndarray) -> np.ndarray:
        """Of each parameter, in what the search moves in its place."""
        root = searched[self._place_of_share]
        slopes = np.ones(len(searched))
        slopes[self._place_of_share] = 2 * root / (1 + root**2) ** 2
        return slopes

    def derivatives_in_the_root(self, searched: np.ndarray, weights: list[np.ndarray]) -> Derivatives:
        """By the chain rule."""
        place = self._place_of_share
        loglik, gradient, hessian = self.derivatives(self._with_share(searched), weights)
        slopes = self._slopes(searched)
        odds = searched[place] ** 2
        bend_of_share = (2 - 6 * odds) / (1 + odds) ** 3
        hessian = hessian * np.outer(slopes, slopes)
        hessian[place, place] += gradient[place] * bend_of_share
        return Derivatives(loglik, gradient * slopes, hessian)

    def solve(
        self,
        people: np.ndarray,
        start: np.ndarray,
        tolerance: float = TOLERANCE,
        on_step: OnStep | None = None,
    ) -> Optimum:
        place = self._place_of_share
        weights = self.weigh(people)
        first_share = max(start[place], LOWEST_START)
        start = start.copy()
        start[place] = np.sqrt(first_share / (1 - first_share))
        found = maximise(
            lambda searched: self.derivatives_in_the_root(searched, weights),
            start,
            self.constraints,
            tolerance,
            on_step,
        )
        parameters = self._with_share(found.parameters)
        if parameters[place] < BINDING:
            parameters[place] = 0  # it is `held` there, so its row of the Hessian is never used
            return found._replace(parameters=parameters)
        # The gradient is 0 here, so the slopes alone turn the Hessian back into that in the share.
        slopes = self._slopes(found.parameters)
        return found._replace(parameters=parameters, hessian=found.hessian / np.outer(slopes, slopes))

    def search(self, progress: Progress) -> Found:
        """From the model without the class, whose steps take a fraction of the time."""
        answers = [part.without_random_class() for part in self._sample.answers]
        without = Likelihood(replace(self._sample, answers=answers))
        rough = without.solve(self.weights, without.start(), ROUGH)
        start = np.insert(rough.parameters, self._place_of_share, FIRST_SHARE)
        return Found(self.solve(self.weights, start))

"""The sum of a sample's parts, as a function of the model's parameters."""

from typing import NamedTuple

import numpy as np

from analysis.estimation.newton import TOLERANCE, Constraints, OnStep, Optimum, constrained_step, maximise
from analysis.estimation.parts import Derivatives, Part
from analysis.estimation.sample import Sample
from analysis.estimation.starting import starting_values
from groundwork.progress import Progress

BINDING = 1e-7  # a constraint that is this close to its limit is taken to hold there


class Found(NamedTuple):
    optimum: Optimum
    starts: tuple[float, ...] = ()  # where each ended, if there were several; NaN if it did not converge


class PeopleClass(NamedTuple):
    share: float  # it is complex while the delta method takes derivatives
    parameters: np.ndarray  # as the likelihood `of_one_class` has them


class PlacedPart(NamedTuple):
    """A part, and where its parameters are."""

    part: Part
    own: slice  # of the likelihood's parameters
    inputs: np.ndarray  # of the expanded parameters: all the form's coefficients, and then its own
    block: tuple[np.ndarray, ...]  # the same, as rows and columns of a Hessian


class Likelihood:
    """log L = Σ over people of weight × (their log-likelihood in each of the sample's parts).

    The *parameters* are those of the form, and then each part's own. The parts take them *expanded*, with the
    coefficients of the form's columns in place of the form's parameters. In a linear form the two are the same.
    """

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self.form = sample.form
        self.weights = sample.weights  # of the people
        self.names = list(self.form.names)
        self.of_form = slice(0, len(self.form.names))
        self._of_parts = slice(self.of_form.stop, None)
        self._columns = len(self.form.columns)
        self.placed = [self._place(part) for part in sample.parts]
        self.anchor_count = len(sample.anchor.own_names) if sample.anchor else 0  # these come last
        self.constraints: Constraints | None = None
        if sample.model.monotone:
            rows, least = self.form.monotone()
            of_parts = np.zeros((len(rows), len(self.names) - self.of_form.stop))
            self.constraints = Constraints(np.hstack([rows, of_parts]), least)

    def _place(self, part: Part) -> PlacedPart:
        """Give its own parameters the next places."""
        own = slice(len(self.names), len(self.names) + len(part.own_names))
        self.names += part.own_names
        shift = self._columns - self.of_form.stop  # of a parameter's place, once they are expanded
        inputs = np.append(np.arange(self._columns), np.arange(own.start, own.stop) + shift)
        return PlacedPart(part, own, inputs, np.ix_(inputs, inputs))

    @property
    def parameter_count(self) -> int:
        """Without the anchor's, which only set the scale."""
        return len(self.names) - self.anchor_count

    def binding_constraints(self, parameters: np.ndarray) -> np.ndarray:
        if not self.constraints:
            return np.zeros((0, len(parameters)))
        rows, least = self.constraints
        return rows[rows @ parameters - least < BINDING]

    def held(self, parameters: np.ndarray) -> np.ndarray:
        """A row for each combination of the parameters that is at its limit. Analytic errors take these as known."""
        return self.binding_constraints(parameters)

    def robust_weights(self, parameters: np.ndarray) -> np.ndarray | None:
        return None

    @property
    def of_one_class(self) -> "Likelihood":
        return self

    def classes(self, parameters: np.ndarray) -> list[PeopleClass]:
        return [PeopleClass(1, parameters)]

    def _expanded(self, parameters: np.ndarray) -> np.ndarray:
        return np.concatenate([self.form.coefficients(parameters[self.of_form]), parameters[self._of_parts]])

    def _jacobian(self, parameters: np.ndarray) -> np.ndarray:
        """Of the expanded parameters in the parameters."""
        of_parts = len(parameters[self._of_parts])
        jacobian = np.zeros((self._columns + of_parts, len(parameters)))
        jacobian[: self._columns, self.of_form] = self.form.jacobian(parameters[self.of_form])
        jacobian[self._columns :, self._of_parts] = np.eye(of_parts)
        return jacobian

    def _in_the_parameters(self, scores: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """The chain rule, for scores in the expanded parameters."""
        if self.form.is_linear:
            return scores
        return scores @ self._jacobian(parameters)

    def weigh(self, people: np.ndarray) -> list[np.ndarray]:
        """Turn a weight for each person into what `derivatives` takes."""
        return [placed.part.weigh(people) for placed in self.placed]

    def derivatives(self, parameters: np.ndarray, weights: list[np.ndarray]) -> Derivatives:
        expanded = self._expanded(parameters)
        loglik = 0.0
        gradient = np.zeros(len(expanded))
        hessian = np.zeros((len(expanded), len(expanded)))
        for placed, weight in zip(self.placed, weights, strict=True):
            of_part = placed.part.derivatives(expanded[placed.inputs], weight)
            loglik += of_part.loglik
            gradient[placed.inputs] += of_part.gradient
            hessian[placed.block] += of_part.hessian
        if self.form.is_linear:
            return Derivatives(loglik, gradient, hessian)
        jacobian = self._jacobian(parameters)
        hessian = jacobian.T @ hessian @ jacobian
        hessian[self.of_form, self.of_form] += self.form.curvature(parameters[self.of_form], gradient)
        return Derivatives(loglik, gradient @ jacobian, hessian)

    def loglik_of_answers(self, optimum: Optimum) -> float:
        """Without the anchor's part."""
        anchor = self._sample.anchor
        if not anchor:
            return optimum.loglik
        # An anchor's likelihood does not depend on the coefficients, so any will do.
        inputs = np.append(np.zeros(self._columns), optimum.parameters[self.parameter_count :])
        return optimum.loglik - anchor.derivatives(inputs, anchor.weigh(self.weights)).loglik

    def by_person(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each person's log-likelihood and score, unweighted."""
        expanded = self._expanded(parameters)
        people = len(self.weights)
        loglik = np.zeros(people)
        scores = np.zeros((people, len(expanded)))
        for placed in self.placed:
            part_loglik, part_scores = placed.part.by_person(expanded[placed.inputs], people)
            loglik += part_loglik
            # Every part adds to the form's columns, and each has the later ones to itself.
            scores[:, : self._columns] += part_scores[:, : self._columns]
            scores[:, placed.inputs[self._columns :]] = part_scores[:, self._columns :]
        return loglik, self._in_the_parameters(scores, parameters)

    def scores(self, parameters: np.ndarray, by_person: bool) -> tuple[np.ndarray, np.ndarray]:
        """A row for each person or each independent unit, with its sampling weight."""
        if by_person:
            _, scores = self.by_person(parameters)
            return scores, self.weights
        expanded = self._expanded(parameters)
        blocks = []
        owners = []
        for placed in self.placed:
            part_scores, owner = placed.part.by_unit(expanded[placed.inputs])
            block = np.zeros((len(part_scores), len(expanded)))
            block[:, placed.inputs] = part_scores
            blocks.append(block)
            owners.append(owner)
        return self._in_the_parameters(np.vstack(blocks), parameters), self.weights[np.concatenate(owners)]

    def start(self) -> np.ndarray:
        start = starting_values(self._sample)
        if not self.constraints:
            return start
        rows, least = self.constraints
        # The nearest point just inside.
        return constrained_step(np.eye(len(start)), start, rows, least + 1e-6)

    def solve(
        self,
        people: np.ndarray,
        start: np.ndarray,
        tolerance: float = TOLERANCE,
        on_step: OnStep | None = None,
    ) -> Optimum:
        """The optimum from one start, with a weight for each of the `people`."""
        weights = self.weigh(people)
        return maximise(
            lambda parameters: self.derivatives(parameters, weights),
            start,
            self.constraints,
            tolerance,
            on_step,
        )

    def search(self, progress: Progress) -> Found:
        """The best optimum. A likelihood that has several overrides this."""
        return Found(self.solve(self.weights, self.start()))

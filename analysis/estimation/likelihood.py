"""The sum of a sample's parts, as a function of the model's parameters."""

from typing import Any

import numpy as np

from analysis.estimation.forms import Cale
from analysis.estimation.mapping import StateMeans
from analysis.estimation.newton import TOLERANCE, Constraints, OnStep, Optimum, constrained_step, maximise
from analysis.estimation.parts import Derivatives
from analysis.estimation.sample import Sample

STARTING_VALUES = {"LNTHETA": -1.8, "LNSIGMA_PERSON": -1.2, "DEAD": 3.0}
TYPICAL_WORST_DISUTILITY = 1.4
BINDING = 1e-7


class Likelihood:
    """log L = Σ over people of weight × (their log-likelihood in each of the sample's parts).

    The parts share the form's coefficients. The parameters are those of the form, and then each part's own.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, self.form = sample, sample.form
        self.names = list(self.form.names)
        self.of_form, self._columns = len(self.form.names), len(self.form.columns)
        self._places = []
        for part in sample.parts:
            first = self._columns + len(self.names) - self.of_form
            places = np.r_[: self._columns, first : first + len(part.own_names)]
            self._places.append((places, np.ix_(places, places)))
            self.names += part.own_names
        self.of_anchor = len(sample.anchor.own_names) if sample.anchor else 0  # they come last
        self.constraints: Constraints | None = None
        if sample.model.monotone:
            rows, least = self.form.monotone()
            self.constraints = (np.pad(rows, ((0, 0), (0, len(self.names) - self.of_form))), least)

    @property
    def parameter_count(self) -> int:
        return len(self.names) - self.of_anchor

    def binding_constraints(self, parameters: np.ndarray) -> np.ndarray:
        if not self.constraints:
            return np.zeros((0, len(parameters)))
        rows, least = self.constraints
        return rows[rows @ parameters - least < BINDING]

    def robust_weights(self, parameters: np.ndarray) -> np.ndarray | None:
        return None

    @property
    def of_one_class(self) -> "Likelihood":
        return self

    def classes(self, parameters: np.ndarray) -> list[tuple[Any, np.ndarray]]:
        """Each class of people's share, and its parameters as `of_one_class` has them."""
        return [(1, parameters)]

    def _expanded(self, parameters: np.ndarray) -> np.ndarray:
        return np.concatenate(
            [self.form.coefficients(parameters[: self.of_form]), parameters[self.of_form :]]
        )

    def _chain(self, parameters: np.ndarray) -> np.ndarray:
        own = len(parameters) - self.of_form
        chain = np.zeros((self._columns + own, len(parameters)))
        chain[: self._columns, : self.of_form] = self.form.jacobian(parameters[: self.of_form])
        chain[self._columns :, self.of_form :] = np.eye(own)
        return chain

    def weigh(self, people: np.ndarray) -> list[np.ndarray]:
        return [part.weigh(people) for part in self.sample.parts]

    def derivatives(self, parameters: np.ndarray, weights: list[np.ndarray]) -> Derivatives:
        expanded = self._expanded(parameters)
        loglik, gradient, hessian = 0.0, np.zeros(len(expanded)), np.zeros((len(expanded),) * 2)
        for part, (places, block), weight in zip(self.sample.parts, self._places, weights, strict=True):
            own = part.derivatives(expanded[places], weight)
            loglik += own[0]
            gradient[places] += own[1]
            hessian[block] += own[2]
        if not isinstance(self.form, Cale):
            return loglik, gradient, hessian
        chain = self._chain(parameters)
        hessian = chain.T @ hessian @ chain
        hessian[: self.of_form, : self.of_form] += self.form.curvature(gradient)
        return loglik, gradient @ chain, hessian

    def loglik_of_answers(self, optimum: Optimum) -> float:
        """Without the anchor's part."""
        if not (anchor := self.sample.anchor):
            return optimum.loglik
        own = np.append(np.zeros(self._columns), optimum.parameters[-self.of_anchor :])
        return optimum.loglik - anchor.derivatives(own, anchor.weigh(self.sample.weights))[0]

    def _chained(self, scores: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        return scores @ self._chain(parameters) if isinstance(self.form, Cale) else scores

    def by_person(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each person's log-likelihood and score, unweighted."""
        expanded, people = self._expanded(parameters), len(self.sample.weights)
        loglik, scores = np.zeros(people), np.zeros((people, len(expanded)))
        for part, (places, _) in zip(self.sample.parts, self._places, strict=True):
            own_loglik, own_scores = part.by_person(expanded[places], people)
            loglik += own_loglik
            scores[:, : self._columns] += own_scores[:, : self._columns]
            scores[:, places[self._columns :]] = own_scores[:, self._columns :]
        return loglik, self._chained(scores, parameters)

    def scores(self, parameters: np.ndarray, by_person: bool) -> tuple[np.ndarray, np.ndarray]:
        """A row for each person or each independent unit, with its sampling weight."""
        if by_person:
            return self.by_person(parameters)[1], self.sample.weights
        expanded, blocks, owners = self._expanded(parameters), [], []
        for part, (places, _) in zip(self.sample.parts, self._places, strict=True):
            own, owner = part.by_unit(expanded[places])
            blocks.append(np.zeros((len(own), len(expanded))))
            blocks[-1][:, places] = own
            owners.append(owner)
        return self._chained(np.vstack(blocks), parameters), self.sample.weights[np.concatenate(owners)]

    def start(self) -> np.ndarray:
        """Least squares on the cTTO answers, pulled gently towards a typical value set."""
        instrument, cells = self.form.instrument, self.sample.ctto
        typical = np.concatenate([np.arange(1, levels) / (levels - 1) for levels in instrument.levels])
        typical = (
            np.pad(typical, (0, len(self.form.extras))) * TYPICAL_WORST_DISUTILITY / len(instrument.levels)
        )
        values, coefficients = dict(STARTING_VALUES), typical
        if cells:
            low, high, weights = cells.answers.low, cells.answers.high, cells.weigh(self.sample.weights)
            middle = (np.where(np.isinf(low), high, low) + np.where(np.isinf(high), low, high)) / 2
            x, counts = cells.design[:, : self._columns], np.bincount(cells.cell_profile, weights)
            sums = np.bincount(cells.cell_profile, weights * middle)
            coefficients = np.linalg.solve((x.T * counts) @ x + np.eye(len(typical)), sums @ x + typical)
            variance = weights @ (middle - (x @ coefficients)[cells.cell_profile]) ** 2 / weights.sum()
            values["LNSIGMA"] = np.log(max(variance, 1e-4)) / 2
        start = np.append(
            self.form.nearest(coefficients), [values.get(name, 0.0) for name in self.names[self.of_form :]]
        )
        if isinstance(self.sample.anchor, StateMeans):
            start[-self.of_anchor :] = self.sample.anchor.start
        if not self.constraints:
            return start
        rows, least = self.constraints
        return constrained_step(np.eye(len(start)), start, rows, least + 1e-6)

    def solve(
        self,
        people: np.ndarray,
        start: np.ndarray,
        tolerance: float = TOLERANCE,
        on_step: OnStep | None = None,
    ) -> Optimum:
        weights = self.weigh(people)
        return maximise(
            lambda parameters: self.derivatives(parameters, weights),
            start,
            self.constraints,
            tolerance,
            on_step,
        )

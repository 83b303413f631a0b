"""Robust regression as Stata's rreg: drop gross outliers, then Huber and then biweight iterations."""

import numpy as np

from analysis.estimation.errors import D_M, DERIVATIVES
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged, OnStep, Optimum
from analysis.estimation.sample import Sample
from groundwork.errors import InputError

# These four are Stata's.
HUBER = 1.345  # in SDs; a larger residual gets less weight
HUBER_SETTLED = 0.05  # the biweights take over once no weight changes by more
BIWEIGHT_AT_TUNE_7 = 4.685
NORMAL_MAD = 0.6745  # the median absolute deviation of a standard normal
MOST_ITERATIONS = 1000


def _median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    half = running[-1] / 2
    # These differ where exactly half of the weight lies on each side.
    either_side = np.searchsorted(running, [half * (1 - 1e-12), half * (1 + 1e-12)])
    return float(values[order[either_side]].mean())


def _huber_weights(scaled: np.ndarray) -> np.ndarray:
    return HUBER / np.maximum(np.abs(scaled), HUBER)


class RobustRegression(Likelihood):
    """Solves Σ w(r/s) r x = 0, where r = 1 − value − x'β and s is the residuals' median absolute deviation / 0.6745.

    w is Tukey's biweight, which reaches 0 at 4.685 × tune / 7. Answers with a Cook's distance above 1 are dropped
    first. There is no likelihood, but these equations give the same kind of standard errors and refits.
    """

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        assert sample.ctto
        self._cells = sample.ctto
        self.names = list(self.form.names)  # the errors' SD is no parameter here
        self.placed = []
        self._y = self._cells.answers.low
        self._limit = BIWEIGHT_AT_TUNE_7 * sample.model.tune / 7

    def start(self) -> np.ndarray:
        return np.zeros(len(self.names))

    def _cross(self, weights: np.ndarray) -> np.ndarray:
        return (self._cells.design.T * np.bincount(self._cells.cell_profile, weights)) @ self._cells.design

    def _least_squares(self, weights: np.ndarray) -> np.ndarray:
        cross = self._cross(weights)
        sizes, vectors = np.linalg.eigh(cross)
        if sizes[0] < 1e-10 * sizes[-1]:
            raise NotConverged(self.start(), vectors[:, 0])
        return np.linalg.solve(
            cross, np.bincount(self._cells.cell_profile, weights * self._y) @ self._cells.design
        )

    def _residuals(self, coefficients: np.ndarray) -> np.ndarray:
        return self._y - (self._cells.design @ coefficients)[self._cells.cell_profile]

    def _scaled(self, coefficients: np.ndarray, counts: np.ndarray) -> np.ndarray:
        residuals = self._residuals(coefficients)
        spread = _median(np.abs(residuals - _median(residuals, counts)), counts) / NORMAL_MAD
        if spread < 1e-9:
            raise InputError(
                "Over half of the answers are fitted exactly, so robust regression has no scale."
            )
        return residuals / spread

    def _screened(self, people: np.ndarray) -> np.ndarray:
        """The cells' weights, without those whose Cook's distance is above 1."""
        counts = self._cells.weigh(people)
        x = self._cells.design
        coefficient_count = x.shape[1]
        squares = self._residuals(self._least_squares(counts)) ** 2
        leverage_of_profile = np.einsum("ij,ji->i", x, np.linalg.solve(self._cross(counts), x.T))
        leverage = leverage_of_profile[self._cells.cell_profile]
        variance = counts @ squares / (counts.sum() - coefficient_count)
        # Multiplied out, since a leverage can be 1.
        is_gross = squares * leverage > coefficient_count * variance * (1 - leverage) ** 2 + 1e-12
        return np.where(is_gross, 0, counts)

    def _biweights(self, scaled: np.ndarray) -> np.ndarray:
        return np.maximum(1 - (scaled / self._limit) ** 2, 0) ** 2

    def solve(
        self, people: np.ndarray, start: np.ndarray, tolerance: float = 1e-7, on_step: OnStep | None = None
    ) -> Optimum:
        counts = self._screened(people)
        coefficients = self._least_squares(counts)
        weights = np.ones(len(counts))
        is_huber = True
        for iteration in range(MOST_ITERATIONS):
            weights_before = weights
            coefficients_before = coefficients
            scaled = self._scaled(coefficients, counts)
            weights = _huber_weights(scaled) if is_huber else self._biweights(scaled)
            coefficients = self._least_squares(counts * weights)
            change = np.abs(weights - weights_before)[counts > 0].max()
            if is_huber:
                is_huber = change > HUBER_SETTLED
            elif change < tolerance:
                return Optimum(coefficients, np.nan, self._slope_of_equations(scaled, counts), iteration)
        raise NotConverged(coefficients, coefficients - coefficients_before)

    def _slope_of_equations(self, scaled: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """It takes the Hessian's place in the standard errors."""
        share = np.minimum((scaled / self._limit) ** 2, 1)
        return -self._cross(counts * (1 - share) * (1 - 5 * share))

    def _final_weights(self, coefficients: np.ndarray) -> np.ndarray:
        counts = self._screened(self.weights)
        return self._biweights(self._scaled(coefficients, counts)) * (counts > 0)

    def robust_weights(self, coefficients: np.ndarray) -> np.ndarray:
        return self._final_weights(coefficients)[self._cells.cell]

    def scores(self, parameters: np.ndarray, by_person: bool) -> tuple[np.ndarray, np.ndarray]:
        cells = np.zeros((DERIVATIVES, len(self._y)))
        cells[D_M] = self._final_weights(parameters) * self._residuals(parameters)
        if by_person:
            unit = self._cells.person
            weights = self.weights
        else:
            unit = np.arange(len(self._cells.person))
            weights = self.weights[self._cells.person]
        return self._cells.scores_from(cells, unit, len(weights))[:, self.of_form], weights

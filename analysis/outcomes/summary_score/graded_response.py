"""The graded response model, from which Janssen, Finch and Bonsel derive a summary score.

Each person has an unseen severity, called a factor, which is standard normal. An item is a question with ordered
levels, such as mobility. The more severe the person, the likelier they are to answer a high level:

    P(level above k) = logistic(slope × severity − cut k)

There may be up to three correlated factors, and each item then follows one of them. The model is fitted by marginal
maximum likelihood: since nobody's severity is known, the chance of their answers is averaged over a grid of severities.
People who gave the same answers share a *pattern*, which is worked out once.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit, softmax

from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

MOST_FACTORS = 3
# The severities on each factor, by the number of factors. Several factors need every combination, so fewer points.
GRIDS = {1: np.linspace(-6, 6, 121), 2: np.linspace(-5, 5, 51), 3: np.linspace(-4.5, 4.5, 37)}
PATTERNS_AT_ONCE = 1000  # to bound the memory
SMALLEST_CHANCE = 1e-300  # in place of 0, which has no logarithm
IMAGINARY_STEP = 1e-20

STARTING_SLOPE = 2.0
STARTING_CORRELATION_PARAMETER = 0.6  # a correlation of about a half
# The search stays within these, where nothing overflows.
SLOPE_LIMIT = 25
OTHER_PARAMETERS_LIMIT = 60
# A fit is refused beyond these. A flat item is unrelated to the others, and a very steep one repeats another.
FLATTEST_SLOPE = 0.1
STEEPEST_SLOPE = SLOPE_LIMIT / 2
LARGEST_FINAL_GRADIENT = 1e-4
USUAL_ITERATIONS = 100  # only paces the progress bar


@dataclass(frozen=True)
class Fitted:
    parameters: np.ndarray
    loglik: float
    severities: np.ndarray  # each pattern's posterior mean on each factor


class ItemCurve(NamedTuple):
    slope: float
    cuts: np.ndarray  # one between each two levels, rising


class _Posterior(NamedTuple):
    """What the answers say of people's severities, under given parameters."""

    loglik: float
    # By factor, pattern and grid point: the chance that the pattern's severity is there.
    by_factor: np.ndarray
    people_at_points: np.ndarray  # the number expected at each combination of the factors' grid points


class GradedResponse:
    """The model for one table of answers.

    `levels` has a row for each person and a column for each item, in which every level from 1 up occurs.
    `factors` gives each item's factor, numbered from 0. Without it, there is one factor.

    The optimiser sees one vector of parameters, in three blocks. They are written so that any vector is a valid model:

    1. The slopes: one for each item, or one for all.
    2. For each item, its first cut and then the logs of the gaps between its cuts, so that the cuts always rise.
    3. What lies below the diagonal in a Cholesky factor of the factors' correlations.
    """

    def __init__(self, levels: np.ndarray, equal_slopes: bool = False, factors: Sequence[int] = ()) -> None:
        item_count = levels.shape[1]
        self.patterns, self.counts = np.unique(levels, axis=0, return_counts=True)
        self.people = self.counts.sum()
        self.top_levels = levels.max(axis=0)
        self.factors = list(factors) if factors else [0] * item_count
        self.factor_count = max(self.factors) + 1
        self.grid = GRIDS[self.factor_count]
        # Every combination of the factors' grid points. The last axis holds a combination's severities.
        grids = [self.grid] * self.factor_count
        self._points = np.stack(np.meshgrid(*grids, indexing="ij"), axis=-1)
        # For each item, a table of patterns by levels, with a 1 at the level that was answered.
        self._answered = [np.eye(answers.max())[answers - 1] for answers in self.patterns.T]

        # Where each block is in the vector of parameters.
        self._slope_of_item = [0] * item_count if equal_slopes else list(range(item_count))
        self._slope_count = max(self._slope_of_item) + 1
        edges = self._slope_count + np.cumsum(np.append(0, self.top_levels - 1))
        self._cuts_of_item = [slice(start, end) for start, end in itertools.pairwise(edges)]
        self._first_correlation = edges[-1]
        self._below_diagonal = np.tril_indices(self.factor_count, -1)

        self.start = self._starting_parameters()

    def _starting_parameters(self) -> np.ndarray:
        """The cuts start about where they give each level its observed share."""
        blocks = [np.full(self._slope_count, STARTING_SLOPE)]
        for answered in self._answered:
            share_at_or_below = np.cumsum(self.counts @ answered)[:-1] / self.people
            cuts = STARTING_SLOPE * logit(share_at_or_below)
            blocks.append(np.append(cuts[0], np.log(np.diff(cuts))))
        blocks.append(np.full(len(self._below_diagonal[0]), STARTING_CORRELATION_PARAMETER))
        return np.concatenate(blocks)

    def items(self, parameters: np.ndarray) -> list[ItemCurve]:
        curves = []
        for slope_place, cut_places in zip(self._slope_of_item, self._cuts_of_item, strict=True):
            first_cut = parameters[cut_places][0]
            gaps = np.exp(parameters[cut_places][1:])
            curves.append(ItemCurve(parameters[slope_place], np.cumsum(np.append(first_cut, gaps))))
        return curves

    def correlations(self, parameters: np.ndarray) -> np.ndarray:
        """The factors' correlation matrix."""
        cholesky = np.eye(self.factor_count, dtype=parameters.dtype)
        cholesky[self._below_diagonal] = parameters[self._first_correlation :]
        # Rows of length 1 give every factor a variance of 1.
        cholesky /= np.sqrt((cholesky**2).sum(axis=1, keepdims=True))
        return cholesky @ cholesky.T

    def prior(self, parameters: np.ndarray) -> np.ndarray:
        """The share of people at each combination of grid points: the normal density, scaled to sum to 1."""
        precision = np.linalg.inv(self.correlations(parameters))
        squared_distance = ((self._points @ precision) * self._points).sum(axis=-1)
        return softmax(-squared_distance / 2)

    def chances_above(self, parameters: np.ndarray) -> list[np.ndarray]:
        """For each item, a table of cuts by grid points: the chance of an answer above that cut."""
        return [expit(item.slope * self.grid - item.cuts[:, None]) for item in self.items(parameters)]

    def _posterior(self, level_chances: list[np.ndarray], prior: np.ndarray) -> _Posterior:
        """Bayes' rule on the grid.

        A table of patterns by all combinations of points would be too large. But a pattern's likelihood is a product
        with one term for each factor, so the sums over the grid can be done as products of smaller matrices.
        """
        log_likelihoods = np.zeros((self.factor_count, len(self.patterns), len(self.grid)))
        for factor, answered, chances in zip(self.factors, self._answered, level_chances, strict=True):
            log_likelihoods[factor] += answered @ np.log(chances)
        # Each pattern's peak is taken out, so that `exp` cannot underflow, and is counted in `loglik` instead.
        peaks = log_likelihoods.max(axis=2, keepdims=True)
        likelihoods = np.exp(log_likelihoods - peaks)
        loglik = float(peaks.sum(axis=0)[:, 0] @ self.counts)

        # A row for each point of the first factor, and a column for each combination of the others' points.
        prior_table = prior.reshape(len(self.grid), -1)
        by_factor = np.empty_like(likelihoods)
        people_over_prior = np.zeros(prior_table.shape)
        for start in range(0, len(self.patterns), PATTERNS_AT_ONCE):
            rows = slice(start, start + PATTERNS_AT_ONCE)
            on_first = likelihoods[0, rows]
            on_others = _products(likelihoods[1:, rows])

            joint_with_first = on_first * (on_others @ prior_table.T)
            pattern_chances = np.maximum(joint_with_first.sum(axis=1, keepdims=True), SMALLEST_CHANCE)
            loglik += self.counts[rows] @ np.log(pattern_chances[:, 0])
            by_factor[0, rows] = joint_with_first / pattern_chances

            posterior_of_others = ((on_first / pattern_chances) @ prior_table) * on_others
            # Axis 0 holds the patterns, so axis 1 is factor 1, and axis 2 is factor 2.
            posterior_of_others = posterior_of_others.reshape(len(on_first), *prior.shape[1:])
            for factor in range(1, self.factor_count):
                by_factor[factor, rows] = margin(posterior_of_others, kept_axes=(0, factor))

            people_over_prior += (on_first * self.counts[rows, None] / pattern_chances).T @ on_others
        return _Posterior(loglik, by_factor, people_over_prior.reshape(prior.shape) * prior)

    def loss(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log-likelihood per person, and its gradient.

        The gradient is what it would be if the severities were known, averaged over their posterior.
        """
        prior = self.prior(parameters)
        chances_above = self.chances_above(parameters)
        level_chances = [chances_of_levels(above) for above in chances_above]
        posterior = self._posterior(level_chances, prior)

        gradient = np.zeros(len(parameters))
        for item, above in enumerate(chances_above):
            # The number of people who are expected to have answered each level from each grid point.
            people = (self._answered[item].T * self.counts) @ posterior.by_factor[self.factors[item]]
            # Raising the logit of a cut moves chance from the level below the cut to the level above it.
            by_logit = np.diff(people / level_chances[item], axis=0) * above * (1 - above)
            gradient[self._slope_of_item[item]] += by_logit.sum(axis=0) @ self.grid
            cut_places = self._cuts_of_item[item]
            gradient[cut_places] = _by_cut_parameters(-by_logit.sum(axis=1), parameters[cut_places])
        surplus = posterior.people_at_points - self.people * prior
        gradient[self._first_correlation :] = self._by_correlation_parameters(parameters, surplus)
        return -posterior.loglik / self.people, -gradient / self.people

    def _by_correlation_parameters(self, parameters: np.ndarray, surplus: np.ndarray) -> list[float]:
        """The gradient's last block. `surplus` is how many more people each point has than the prior expects."""
        points = self._points.reshape(-1, self.factor_count)
        by_precision = -(points.T * surplus.ravel()) @ points / 2
        gradient = []
        for place in range(self._first_correlation, len(parameters)):
            # The complex-step derivative: Im f(x + ih) / h is f′(x), without the rounding error of a difference.
            stepped = parameters.astype(complex)
            stepped[place] += IMAGINARY_STEP * 1j
            precision_change = np.linalg.inv(self.correlations(stepped)).imag
            gradient.append((by_precision * precision_change).sum() / IMAGINARY_STEP)
        return gradient

    def fit(self, progress: Progress = unwatched) -> Fitted:
        limits = np.full(len(self.start), OTHER_PARAMETERS_LIMIT)
        limits[: self._slope_count] = SLOPE_LIMIT
        gradient_tolerance = 1e-7 if self.factor_count == 1 else 1e-6
        iterations = itertools.count()

        def report_progress(_: np.ndarray) -> None:
            # The number of iterations is not known beforehand, so the bar slows as it fills.
            progress(1 - np.exp(-next(iterations) / USUAL_ITERATIONS), "Fitting the model")

        optimum = minimize(
            self.loss,
            self.start,
            jac=True,
            method="L-BFGS-B",
            bounds=[(-limit, limit) for limit in limits],
            options={"ftol": 1e-14, "gtol": gradient_tolerance, "maxiter": 3000, "maxcor": 40},
            callback=report_progress,
        )
        slopes = optimum.x[: self._slope_count]
        slopes_are_sound = slopes.min() > FLATTEST_SLOPE and slopes.max() < STEEPEST_SLOPE
        if np.abs(optimum.jac).max() > LARGEST_FINAL_GRADIENT or not slopes_are_sound:
            raise InputError(
                "The graded response model did not converge: some item is unrelated to the others, or repeats one."
            )
        level_chances = [chances_of_levels(above) for above in self.chances_above(optimum.x)]
        posterior = self._posterior(level_chances, self.prior(optimum.x))
        return Fitted(optimum.x, posterior.loglik, severities=(posterior.by_factor @ self.grid).T)


def chances_of_levels(chances_above: np.ndarray) -> np.ndarray:
    """An answer is at a level when it is above the cut below that level, and not above the next cut."""
    return np.maximum(-np.diff(chances_above, axis=0, prepend=1, append=0), SMALLEST_CHANCE)


def margin(table: np.ndarray, kept_axes: Sequence[int]) -> np.ndarray:
    """The sum over all the other axes."""
    return table.sum(axis=tuple(axis for axis in range(table.ndim) if axis not in kept_axes))


def _products(likelihoods: np.ndarray) -> np.ndarray:
    """Each pattern's likelihood at every combination of these factors' points. With no factors, it is 1."""
    pattern_count = likelihoods.shape[1]
    products = np.ones((pattern_count, 1))
    for on_factor in likelihoods:
        products = (products[:, :, None] * on_factor[:, None, :]).reshape(pattern_count, -1)
    return products


def _by_cut_parameters(by_cut: np.ndarray, cut_parameters: np.ndarray) -> np.ndarray:
    """The chain rule, from an item's cuts to its first cut and log gaps. Each of those moves all later cuts too."""
    from_here_on = np.cumsum(by_cut[::-1])[::-1]
    gaps = np.exp(cut_parameters[1:])
    return from_here_on * np.append(1, gaps)

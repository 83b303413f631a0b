"""Measures of how well a graded response model fits the answers.

Most patterns of answers are too rare for a chi-squared test of their counts. The limited-information statistic C2
tests a few *moments* instead: the share of people at each level of each item, and the mean product of each two items.
It sets the observed moments against those that the model implies. RMSEA and CFI follow from C2, and SRMSR is the root
mean square error of the items' correlations. Janssen, Finch and Bonsel report RMSEA and CFI from another estimator,
so theirs are not the same numbers.
"""

from itertools import combinations

import numpy as np
from scipy.optimize import approx_fprime
from scipy.special import chdtrc

from analysis.outcomes.summary_score.graded_response import GradedResponse, chances_of_levels, margin

SIMULATED_PEOPLE = 200_000  # who give the moments' covariance under the model
SIMULATED_AT_ONCE = 20_000  # to bound the memory
SEED = 1  # so that the same answers always get the same measures
DERIVATIVE_STEP = 1e-6


def fit_measures(model: GradedResponse, parameters: np.ndarray) -> dict[str, float]:
    """SRMSR alone, if the model has so many parameters that there is nothing left for C2 to test."""
    observed = model.counts @ _moment_terms(model.patterns, model.top_levels) / model.people
    implied = _implied_moments(parameters, model)
    observed_correlations = _item_correlations(observed, model.top_levels)
    correlation_errors = observed_correlations - _item_correlations(implied, model.top_levels)
    srmsr = float(np.sqrt(np.mean(correlation_errors**2)))

    df = len(implied) - len(parameters)
    if df <= 0:
        return {"srmsr": srmsr}
    c2 = _c2(model, parameters, observed, implied)
    # A true model's statistic is about its degrees of freedom, so only what exceeds them is misfit.
    misfit = max(c2 - df, 0)
    # CFI compares that with the misfit of a model in which the items are unrelated.
    c2_if_unrelated = model.people * observed_correlations @ observed_correlations
    misfit_if_unrelated = c2_if_unrelated - len(observed_correlations)
    return {
        "c2": c2,
        "df": df,
        "p": chdtrc(df, c2),
        "rmsea": np.sqrt(misfit / (df * (model.people - 1))),
        "cfi": 1 - misfit / max(misfit_if_unrelated, misfit, 1e-9),  # never 0 / 0
        "srmsr": srmsr,
    }


def _c2(model: GradedResponse, parameters: np.ndarray, observed: np.ndarray, implied: np.ndarray) -> float:
    """The squared length of the residual moments, measured against their covariance.

    Fitting has already shrunk the residuals in the directions in which the parameters can move the moments. Only the
    other directions are tested, and they are the last of the Jacobian's left singular vectors.
    """
    jacobian = approx_fprime(parameters, _implied_moments, DERIVATIVE_STEP, model)
    directions = np.linalg.svd(jacobian).U[:, len(parameters) :]
    residuals = directions.T @ (observed - implied)
    covariance = directions.T @ _simulated_covariance(model, parameters, implied) @ directions
    return model.people * residuals @ np.linalg.solve(covariance, residuals)


def _moment_terms(levels: np.ndarray, top_levels: np.ndarray) -> np.ndarray:
    """The columns whose means are the moments.

    For each row of answers: whether each item is at each level above 1, and then the product of each two items.
    """
    columns = []
    for item, top_level in enumerate(top_levels):
        columns += [levels[:, item] == level for level in range(2, top_level + 1)]
    for first, second in combinations(range(len(top_levels)), 2):
        columns.append(levels[:, first] * levels[:, second])
    return np.column_stack(columns).astype(float)


def _implied_moments(parameters: np.ndarray, model: GradedResponse) -> np.ndarray:
    """The means of `_moment_terms` under the model."""
    prior = model.prior(parameters)
    joint_priors = _priors_of_two_factors(prior)
    moments = []
    mean_levels = []  # of each item, at each point of its factor
    for above, factor in zip(model.chances_above(parameters), model.factors, strict=True):
        factors_prior = np.diag(joint_priors[factor, factor])
        moments.extend(chances_of_levels(above)[1:] @ factors_prior)
        mean_levels.append(1 + above.sum(axis=0))
    # At given severities two items are independent, so the mean of their product is the product of their means.
    for first, second in combinations(range(len(mean_levels)), 2):
        joint_prior = joint_priors[model.factors[first], model.factors[second]]
        moments.append(mean_levels[first] @ joint_prior @ mean_levels[second])
    return np.array(moments)


def _priors_of_two_factors(prior: np.ndarray) -> dict[tuple[int, int], np.ndarray]:
    """For each two factors, the share of people at each two points. A factor with itself has only a diagonal."""
    factors = range(prior.ndim)
    joint_priors = {(factor, factor): np.diag(margin(prior, kept_axes=[factor])) for factor in factors}
    for first, second in combinations(factors, 2):
        joint_priors[first, second] = margin(prior, kept_axes=[first, second])
        joint_priors[second, first] = joint_priors[first, second].T
    return joint_priors


def _simulated_covariance(model: GradedResponse, parameters: np.ndarray, implied: np.ndarray) -> np.ndarray:
    """The covariance of `_moment_terms`, among people who answer as the model says."""
    rng = np.random.default_rng(SEED)
    prior = model.prior(parameters)
    chances_above = model.chances_above(parameters)
    sum_of_products = np.zeros((len(implied), len(implied)))
    for _ in range(SIMULATED_PEOPLE // SIMULATED_AT_ONCE):
        combinations_drawn = rng.choice(prior.size, SIMULATED_AT_ONCE, p=prior.ravel())
        points_by_factor = np.unravel_index(combinations_drawn, prior.shape)
        levels = []
        for above, factor in zip(chances_above, model.factors, strict=True):
            passes_cut = rng.random(SIMULATED_AT_ONCE) < above[:, points_by_factor[factor]]
            levels.append(1 + passes_cut.sum(axis=0))
        centred = _moment_terms(np.column_stack(levels), model.top_levels) - implied
        sum_of_products += centred.T @ centred
    return sum_of_products / SIMULATED_PEOPLE


def _item_correlations(moments: np.ndarray, top_levels: np.ndarray) -> np.ndarray:
    """Pearson's correlation of each two items, from the moments."""
    *shares_by_item, mean_products = np.split(moments, np.cumsum(top_levels - 1))
    means = np.empty(len(top_levels))
    mean_squares = np.empty(len(top_levels))
    for item, shares in enumerate(shares_by_item):
        # The shares are of levels 2 and up. Everyone else is at level 1.
        levels = np.arange(2, top_levels[item] + 1)
        means[item] = 1 + shares @ (levels - 1)
        mean_squares[item] = 1 + shares @ (levels**2 - 1)
    sds = np.sqrt(mean_squares - means**2)
    first, second = np.triu_indices(len(top_levels), 1)
    return (mean_products - means[first] * means[second]) / (sds[first] * sds[second])

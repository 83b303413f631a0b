"""How well a graded response model gives back the items' margins and products, by the statistic C2."""

from itertools import combinations

import numpy as np
from scipy.optimize import approx_fprime
from scipy.special import chdtrc

from analysis.outcomes.summary_score.graded_response import GradedResponse, of_each_level

SIMULATED_PEOPLE = 200_000  # give the moments' covariance under the model
AT_ONCE = 20_000


def _statistics(levels: np.ndarray, highest: np.ndarray) -> np.ndarray:
    """For each row: whether each item is at each level above 1, and the product of each two items."""
    at_level = [levels[:, item] == level for item, top in enumerate(highest) for level in range(2, top + 1)]
    products = [levels[:, a] * levels[:, b] for a, b in combinations(range(len(highest)), 2)]
    return np.column_stack([*at_level, *products]).astype(float)


def _implied(parameters: np.ndarray, model: GradedResponse) -> np.ndarray:
    """The means of `_statistics`."""
    prior, above, axes = model.prior(parameters), model.above(parameters), set(range(model.dimensions))
    margins = [prior.sum(axis=tuple(axes - {factor})) for factor in range(model.dimensions)]
    joint = {(f, f): np.diag(margin) for f, margin in enumerate(margins)}
    for first, second in combinations(range(model.dimensions), 2):
        joint[first, second] = prior.sum(axis=tuple(axes - {first, second}))
        joint[second, first] = joint[first, second].T
    shares = [
        of_each_level(own)[1:] @ margins[factor] for own, factor in zip(above, model.factors, strict=True)
    ]
    means = [(1 + own.sum(axis=0), factor) for own, factor in zip(above, model.factors, strict=True)]
    return np.concatenate([*shares, [a @ joint[f, g] @ b for (a, f), (b, g) in combinations(means, 2)]])


def _covariance(model: GradedResponse, parameters: np.ndarray, means: np.ndarray) -> np.ndarray:
    rng, prior, above = np.random.default_rng(1), model.prior(parameters), model.above(parameters)
    total = np.zeros((len(means), len(means)))
    for _ in range(SIMULATED_PEOPLE // AT_ONCE):
        points = np.unravel_index(rng.choice(prior.size, AT_ONCE, p=prior.ravel()), prior.shape)
        levels = [
            1 + (rng.random(AT_ONCE) < own[:, points[factor]]).sum(axis=0)
            for own, factor in zip(above, model.factors, strict=True)
        ]
        centred = _statistics(np.column_stack(levels), model.patterns.max(axis=0)) - means
        total += centred.T @ centred
    return total / SIMULATED_PEOPLE


def _correlations(moments: np.ndarray, highest: np.ndarray) -> np.ndarray:
    """Between each two items, from the means of `_statistics`."""
    *shares, products = np.split(moments, np.cumsum(highest - 1))
    means = np.array([1 + own @ np.arange(1, len(own) + 1) for own in shares])
    sds = np.sqrt([1 + own @ (np.arange(2, len(own) + 2) ** 2 - 1) for own in shares] - means**2)
    a, b = np.triu_indices(len(highest), 1)
    return (products - means[a] * means[b]) / (sds[a] * sds[b])


def fit_measures(model: GradedResponse, parameters: np.ndarray) -> dict[str, float]:
    highest, people = model.patterns.max(axis=0), model.counts.sum()
    observed = model.counts @ _statistics(model.patterns, highest) / people
    implied = _implied(parameters, model)
    seen = _correlations(observed, highest)
    measures = {"srmsr": float(np.sqrt(np.mean((seen - _correlations(implied, highest)) ** 2)))}
    if (df := len(implied) - len(parameters)) <= 0:
        return measures
    # The residuals are taken in the directions that no change of the parameters can reach.
    beyond = np.linalg.svd(approx_fprime(parameters, _implied, 1e-6, model))[0][:, len(parameters) :]
    residuals = beyond.T @ (observed - implied)
    c2 = (
        people
        * residuals
        @ np.linalg.solve(beyond.T @ _covariance(model, parameters, implied) @ beyond, residuals)
    )
    excess, excess_if_unrelated = max(c2 - df, 0), people * seen @ seen - len(seen)
    return {
        "c2": c2,
        "df": df,
        "p": chdtrc(df, c2),
        "rmsea": np.sqrt(excess / (df * (people - 1))),
        "cfi": 1 - excess / max(excess_if_unrelated, excess, 1e-9),
    } | measures

"""Rake weights to a population's margins, and trim them."""

import math
from collections.abc import Sequence

import numpy as np

from fieldwork.sampling.population import UNKNOWN, Margin
from groundwork.errors import InputError, quoted

MOST_ROUNDS = 2000
CLOSE_ENOUGH = 1e-11


def _problems(margin: Margin) -> list[str]:
    if margin.problem:
        return [margin.problem]
    if (margin.place == UNKNOWN).all():
        return [f"Nobody's {margin.variable} is known, so it cannot be weighted to."]
    problems = []
    for category, share, people in zip(margin.categories, margin.shares, margin.totals(), strict=True):
        group = f"{margin.variable} {quoted(category)}"
        if share and not people:
            problems.append(f"Nobody with {group} has a usable interview. Join it with another category.")
        elif people and not share:
            problems.append(
                f"The population's share of {group} is 0, but the sample has {people:,} such people."
            )
    return problems


def rake(margins: Sequence[Margin]) -> np.ndarray:
    """With a mean of 1. Someone whose category is unknown is passed over by that margin, and follows the others."""
    problems = [problem for margin in margins for problem in _problems(margin)]
    if problems:
        raise InputError(*problems)
    weights = np.ones(len(margins[0].place))
    for _ in range(MOST_ROUNDS):
        largest_change = 0.0
        for margin in margins:
            totals = margin.totals(weights)
            known = margin.place >= 0
            factors = np.divide(margin.shares * totals.sum(), totals, np.ones(len(totals)), where=totals > 0)
            weights[known] *= factors[margin.place[known]]
            largest_change = max(largest_change, np.abs(factors - 1).max())
        if largest_change < CLOSE_ENOUGH:
            return weights
    raise InputError(
        "No weights meet all of these margins at once. They may contradict each other, or some mix of "
        "categories has nobody in the sample. Join small categories, or leave a variable out."
    )


def trimmed(weights: np.ndarray, lowest: float | None, highest: float | None) -> np.ndarray:
    """What is cut off is spread evenly over the weights that have not been cut, so the mean stays 1."""
    lowest = 0 if lowest is None else lowest
    highest = math.inf if highest is None else highest
    if not 0 <= lowest < 1 < highest:
        raise InputError(
            "Weights have a mean of 1, so the highest must be above 1, and the lowest from 0 to below 1."
        )
    was_cut = np.zeros(len(weights), dtype=bool)
    while (outside := (weights < lowest) | (weights > highest)).any():
        was_cut |= outside
        if was_cut.all():
            raise InputError("Those limits would cut every weight. Widen them.")
        within = weights.clip(lowest, highest)
        weights = within + ~was_cut * (weights - within).sum() / (~was_cut).sum()
    return weights


def design_effect(weights: np.ndarray) -> float:
    """Kish's: by this factor, unequal weights raise the variance of a mean."""
    return float(len(weights) * (weights**2).sum() / weights.sum() ** 2)
